//! The dual and primal simplex methods, with Harris's two-pass ratio test.
//!
//! Ties are the subject of these programs, so they are degenerate. A solve that takes unusually
//! many pivots changes to Bland's rule, which cannot cycle.
//!
//! Harris, "Pivot selection methods of the Devex LP code", Mathematical Programming 5, 1973. Bland,
//! "New finite pivoting rules for the simplex method", Mathematics of Operations Research 2, 1977.

use super::program::{Program, Range};
use super::tableau::Tableau;
use super::vector::{dot, greater, lesser};
use crate::tolerance::{DUAL_FEASIBILITY, FAR, OPERATION_ROUNDING, PIVOT, PRIMAL_FEASIBILITY};

/// Cost shifting multiplies a reduced cost by this, which makes it small and turns its sign.
const COST_SHIFT: f64 = -1e-3;
/// On tables wider than this, steepest-edge pricing repays its cost.
const STEEPEST_EDGE_WIDTH: usize = 16;
/// How often the dual and the primal method may take turns.
const MOST_TURNS: usize = 4;

/// What the simplex method claims, before it is checked.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Claim {
    Optimal,
    /// This basic variable cannot reach its range.
    Infeasible(usize),
    /// This nonbasic variable improves the cost without end.
    Unbounded(usize),
    Stalled,
}

/// Counts pivots, and says when to change rule or give up.
struct Budget<'a> {
    used: usize,
    patience: usize,
    halted: Option<&'a dyn Fn() -> bool>,
}

impl Budget<'_> {
    #[inline(always)]
    fn spent(&mut self) -> bool {
        self.used += 1;
        self.used > 8 * self.patience || self.halted.is_some_and(|halted| halted())
    }

    #[inline(always)]
    fn blands_rule(&self) -> bool {
        self.used > self.patience
    }
}

#[inline(always)]
fn violation(range: Range, value: f64) -> f64 {
    let excess = range.excess(value);
    if excess > PRIMAL_FEASIBILITY * greater(value.abs(), 1.0) { excess } else { 0.0 }
}

impl Tableau {
    /// Solves from the present basis. `halted` is asked before each pivot.
    #[inline(always)]
    pub fn optimize(&mut self, program: &Program, halted: Option<&dyn Fn() -> bool>) -> Claim {
        let patience = 30 + 3 * (self.basic.len() + self.nonbasic.len());
        let mut budget = Budget { used: 0, patience, halted };
        for (value, slot) in self.nonbasic_values.iter_mut().zip(&self.nonbasic) {
            *value = slot.range.nearest(*value);
        }
        self.update_values();
        // The primal method can leave a variable a little outside its range, which the dual one
        // mends.
        for _ in 0..MOST_TURNS {
            if !self.is_feasible() {
                let shifted = self.make_dual_feasible();
                let claim = self.dual(&mut budget);
                if shifted {
                    self.price(program);
                }
                if !matches!(claim, Claim::Optimal) {
                    return claim;
                }
            }
            let before = budget.used;
            let claim = self.primal(&mut budget);
            if !matches!(claim, Claim::Optimal) || budget.used == before || self.is_feasible() {
                return claim;
            }
        }
        Claim::Optimal
    }

    #[inline(always)]
    fn is_feasible(&self) -> bool {
        self.basic.iter().zip(&self.basic_values).all(|(slot, &v)| violation(slot.range, v) == 0.0)
    }

    /// The end of its range that would lower the cost, if nonbasic variable `j` is not there.
    #[inline(always)]
    fn better_end(&self, j: usize) -> Option<f64> {
        let (range, value, cost) =
            (self.nonbasic[j].range, self.nonbasic_values[j], self.reduced[j]);
        if cost < -DUAL_FEASIBILITY && value < range.high {
            Some(range.high)
        } else if cost > DUAL_FEASIBILITY && value > range.low {
            Some(range.low)
        } else {
            None
        }
    }

    /// Moves each nonbasic variable to its cheaper end, or changes its cost where that end is
    /// infinite. Returns whether any cost was changed.
    #[inline(always)]
    fn make_dual_feasible(&mut self) -> bool {
        let (mut moved, mut shifted) = (false, false);
        for j in 0..self.nonbasic.len() {
            match self.better_end(j) {
                Some(end) if end.abs() < FAR => (self.nonbasic_values[j], moved) = (end, true),
                Some(_) => {
                    // Small unequal costs, not zeros, keep the dual method from stalling.
                    let (range, value) = (self.nonbasic[j].range, self.nonbasic_values[j]);
                    let at_end = value == range.low || value == range.high;
                    self.reduced[j] *= if at_end { COST_SHIFT } else { 0.0 };
                    shifted = true;
                }
                None => {}
            }
        }
        if moved {
            self.update_values();
        }
        shifted
    }

    #[inline(always)]
    fn leaving_row(&self, bland: bool) -> Option<usize> {
        let mut best: Option<usize> = None;
        let mut most = 0.0;
        for (i, (slot, &value)) in self.basic.iter().zip(&self.basic_values).enumerate() {
            let mut score = violation(slot.range, value);
            if score == 0.0 {
                continue;
            }
            if self.stride > STEEPEST_EDGE_WIDTH {
                score *= score / (1.0 + dot(self.row(i), self.row(i)));
            }
            let first = || best.is_none_or(|b| slot.variable < self.basic[b].variable);
            if if bland { first() } else { score > most } {
                (best, most) = (Some(i), score);
            }
        }
        best
    }

    #[inline(always)]
    fn dual(&mut self, budget: &mut Budget) -> Claim {
        while let Some(row) = self.leaving_row(budget.blands_rule()) {
            if budget.spent() {
                return Claim::Stalled;
            }
            let target = self.basic[row].range.nearest(self.basic_values[row]);
            let sign = if target > self.basic_values[row] { 1.0 } else { -1.0 };
            let count = self.nonbasic.len();
            let (entries, values) = (&self.row(row)[..count], &self.nonbasic_values[..count]);
            let reduced = &self.reduced[..count];
            // For a variable that can move the row toward its range: its cost and its effect.
            let candidate = |j: usize| {
                let (effect, range) = (sign * entries[j], self.nonbasic[j].range);
                if effect > PIVOT && values[j] < range.high {
                    Some((greater(reduced[j], 0.0), effect))
                } else if effect < -PIVOT && values[j] > range.low {
                    Some((greater(-reduced[j], 0.0), -effect))
                } else {
                    None
                }
            };
            let mut limit = f64::INFINITY;
            for j in 0..count {
                if let Some((cost, effect)) = candidate(j) {
                    limit = lesser((cost + 0.5 * DUAL_FEASIBILITY) / effect, limit);
                }
            }
            let mut best: Option<(usize, f64)> = None;
            for j in 0..count {
                let Some((cost, effect)) = candidate(j) else { continue };
                let preferred = |(b, most): (usize, f64)| {
                    if budget.blands_rule() {
                        self.nonbasic[j].variable < self.nonbasic[b].variable
                    } else {
                        effect > most
                    }
                };
                if cost <= limit * effect && best.is_none_or(preferred) {
                    best = Some((j, effect));
                }
            }
            let Some((column, _)) = best else { return Claim::Infeasible(row) };
            self.pivot(row, column, target);
        }
        Claim::Optimal
    }

    #[inline(always)]
    fn entering_column(&self, bland: bool) -> Option<(usize, f64)> {
        let mut best: Option<(usize, f64)> = None;
        for j in 0..self.nonbasic.len() {
            let Some(end) = self.better_end(j) else { continue };
            let preferred = |(b, _): (usize, f64)| {
                if bland {
                    self.nonbasic[j].variable < self.nonbasic[b].variable
                } else {
                    self.reduced[j].abs() > self.reduced[b].abs()
                }
            };
            if best.is_none_or(preferred) {
                best = Some((j, end));
            }
        }
        best
    }

    #[inline(always)]
    fn primal(&mut self, budget: &mut Budget) -> Claim {
        while let Some((column, end)) = self.entering_column(budget.blands_rule()) {
            if budget.spent() {
                return Claim::Stalled;
            }
            let sign = if self.reduced[column] < 0.0 { 1.0 } else { -1.0 };
            // For a basic variable that the move pushes to an end: its room, speed and that end.
            let candidate = |i: usize| {
                let rate = sign * self.table[i * self.stride + column];
                let (range, value) = (self.basic[i].range, self.basic_values[i]);
                if rate > PIVOT && range.high < f64::INFINITY {
                    Some((greater(range.high - value, 0.0), rate, range.high))
                } else if rate < -PIVOT && range.low > f64::NEG_INFINITY {
                    Some((greater(value - range.low, 0.0), -rate, range.low))
                } else {
                    None
                }
            };
            let mut limit = f64::INFINITY;
            for i in 0..self.basic.len() {
                if let Some((room, rate, _)) = candidate(i) {
                    limit = lesser(
                        (room * (1.0 + OPERATION_ROUNDING) + 0.5 * PRIMAL_FEASIBILITY) / rate,
                        limit,
                    );
                }
            }
            if (end - self.nonbasic_values[column]).abs() <= limit {
                if end.is_infinite() {
                    return Claim::Unbounded(column);
                }
                self.nonbasic_values[column] = end;
                self.update_values();
                continue;
            }
            let mut best: Option<(usize, f64, f64)> = None;
            for i in 0..self.basic.len() {
                let Some((room, rate, target)) = candidate(i) else { continue };
                let preferred = |(b, most, _): (usize, f64, f64)| {
                    if budget.blands_rule() {
                        self.basic[i].variable < self.basic[b].variable
                    } else {
                        rate > most
                    }
                };
                if room <= limit * rate && best.is_none_or(preferred) {
                    best = Some((i, rate, target));
                }
            }
            let Some((row, _, target)) = best else { return Claim::Stalled };
            self.pivot(row, column, target);
        }
        Claim::Optimal
    }
}
