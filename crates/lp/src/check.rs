//! Checks of an answer against a program's original data, whichever solver gave it: weak duality
//! for an optimum, a Farkas ray for infeasibility, and an improving ray for unboundedness.

use super::program::{Program, Range};
use super::vector::{add_scaled, dot, greater};
use crate::tolerance::{CANCELLATION, FAR, LP_CHECK, SUM_ROUNDING, ZERO};

/// A point, row multipliers, and what the checks found.
#[derive(Debug, Clone, Default)]
pub(crate) struct Answer {
    /// Padded to the program's stride.
    pub point: Vec<f64>,
    /// One per scaled row: above 0 where its low end binds, below 0 where its high end does.
    pub duals: Vec<f64>,
    pub objective: f64,
    pub bound: f64,
    residual: Vec<f64>,
}

/// The end of a range at which `factor × value` is least.
#[inline(always)]
fn cheaper_end(factor: f64, range: Range) -> f64 {
    if factor > 0.0 { range.low } else { range.high }
}

impl Answer {
    #[inline(always)]
    pub fn clear(&mut self, program: &Program) {
        self.point.clear();
        self.point.resize(program.stride, 0.0);
        self.duals.clear();
        self.duals.reserve(program.rows.capacity());
        self.duals.resize(program.rows.len(), 0.0);
    }

    /// Moves the point into the variables' ranges, and checks it against every row.
    #[inline(always)]
    fn is_feasible(&mut self, program: &Program) -> bool {
        for (value, range) in self.point.iter_mut().zip(&program.columns) {
            *value = range.nearest(*value);
        }
        program.matrix.chunks_exact(program.stride).zip(&program.rows).all(|(row, range)| {
            let excess = range.excess(dot(row, &self.point));
            let size = || row.iter().zip(&self.point).map(|(a, x)| (a * x).abs()).sum::<f64>();
            excess <= LP_CHECK || excess <= LP_CHECK * size()
        })
    }

    /// Takes the weighted rows from `residual`. Returns the least that their values can sum to,
    /// and the size of that sum's terms.
    #[inline(always)]
    fn combine_rows(&mut self, program: &Program) -> (f64, f64) {
        let (mut least, mut size) = (0.0, 0.0);
        for (i, (dual, &range)) in self.duals.iter_mut().zip(&program.rows).enumerate() {
            if *dual != 0.0 {
                let end = cheaper_end(*dual, range);
                if end.is_finite() {
                    add_scaled(&mut self.residual, -*dual, program.row(i));
                    least += *dual * end;
                    size += (*dual * end).abs();
                } else {
                    *dual = 0.0;
                }
            }
        }
        (least, size)
    }

    /// Whether a column's tiny reduced cost is a real slope that must be counted all the way to
    /// `end`. It is if it comes from tiny entries and not from large ones that cancel, and the end
    /// is so far that it adds up. `own` is the column's cost.
    #[inline(always)]
    fn is_real_slope(&self, program: &Program, column: usize, own: f64, end: f64) -> bool {
        end.is_finite() && end.abs() > FAR && {
            let rows = self.duals.iter().enumerate().filter(|(_, dual)| dual.abs() > ZERO);
            let terms = rows.map(|(i, dual)| dual * program.row(i)[column]);
            let (rest, size) = terms.fold((own, own.abs()), |sum, t| (sum.0 - t, sum.1 + t.abs()));
            rest.abs() > CANCELLATION * size
        }
    }

    /// Checks that the point is feasible and that the multipliers prove it best.
    #[inline(always)]
    pub fn proves_optimal(&mut self, program: &Program) -> bool {
        if !self.is_feasible(program) {
            return false;
        }
        self.objective = dot(&program.cost, &self.point);
        self.residual.clone_from(&program.cost);
        let (mut bound, _) = self.combine_rows(program);
        let columns = self.residual.iter().zip(&program.columns).zip(&self.point);
        for (j, ((&cost, &range), &value)) in columns.enumerate() {
            // A reduced cost that is only a rounding error would ruin the bound if it were charged
            // over a long or endless range. It is charged over the variable's own size instead.
            let (end, reach) = (cheaper_end(cost, range), greater(value.abs(), 1.0));
            if cost.abs() <= LP_CHECK
                && (end - value).abs() > reach
                && !self.is_real_slope(program, j, program.cost[j], end)
            {
                bound += cost * value - cost.abs() * reach;
            } else {
                bound += cost * end;
            }
        }
        self.bound = bound.min(self.objective);
        (self.objective - bound).abs() <= LP_CHECK * greater(self.objective.abs(), 1.0)
    }

    /// Checks that the multipliers are a Farkas ray: rows whose weighted sum nothing can meet.
    #[inline(always)]
    pub fn proves_infeasible(&mut self, program: &Program) -> bool {
        self.residual.clear();
        self.residual.resize(program.stride, 0.0);
        let (mut least, mut size) = self.combine_rows(program);
        let weight = self.duals.iter().fold(0.0, |most, dual| greater(dual.abs(), most));
        for (j, (&factor, &range)) in self.residual.iter().zip(&program.columns).enumerate() {
            let end = cheaper_end(factor, range);
            if end.abs() > FAR
                && factor.abs() <= LP_CHECK * weight
                && !self.is_real_slope(program, j, 0.0, end)
            {
                least -= factor.abs() * greater(FAR, range.nearest(0.0).abs());
            } else {
                least += factor * end;
                size += (factor * end).abs();
            }
        }
        least > SUM_ROUNDING * size
    }

    /// Checks that the point is feasible and that the cost falls without end along `ray`.
    pub fn proves_unbounded(&mut self, program: &Program, ray: &[f64]) -> bool {
        let slack = LP_CHECK * ray.iter().fold(0.0, |most, step| greater(step.abs(), most));
        let stays = |step: f64, range: &Range| {
            (step <= slack || range.high == f64::INFINITY)
                && (step >= -slack || range.low == f64::NEG_INFINITY)
        };
        self.is_feasible(program)
            && dot(&program.cost, ray) < -slack
            && ray.iter().zip(&program.columns).all(|(&step, range)| stays(step, range))
            && (0..).zip(&program.rows).all(|(i, range)| stays(dot(program.row(i), ray), range))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Minimize x + y with x + 2y ≥ 2: the best point is (0, 1), with multiplier 1/2.
    fn answer(point: [f64; 2], dual: f64) -> (Program, Answer) {
        let mut program = Program::new(vec![Range::POSITIVE; 2]);
        program.cost[..2].fill(1.0);
        program.push_row(Range::at_least(2.0), |row| row.copy_from_slice(&[1.0, 2.0]));
        let mut answer = Answer::default();
        answer.clear(&program);
        answer.point[..2].copy_from_slice(&point);
        answer.duals[0] = dual;
        (program, answer)
    }

    #[test]
    fn only_the_right_answer_passes() {
        for (point, dual, right) in [
            ([0.0, 1.0], 0.5, true),
            ([0.0, 0.999_999], 0.499_999_5, false),
            ([2.0, 0.0], 1.0, false),
            ([2.0, 0.0], 0.5, false),
            ([0.0, 1.0], f64::NAN, false),
        ] {
            let (program, mut answer) = answer(point, dual);
            assert_eq!(answer.proves_optimal(&program), right, "{point:?} {dual}");
            assert!(!answer.proves_infeasible(&program));
            assert!(!answer.proves_unbounded(&program, &[-1.0, 0.5, 0.0, 0.0]));
        }
    }

    #[test]
    fn a_tiny_cost_counts_at_a_vast_value() {
        let (mut program, mut answer) = answer([1e50, 0.0], 0.0);
        program.cost[0] = 1e-40;
        assert!(!answer.proves_optimal(&program));
    }
}
