//! The bridge to Clarabel: the kernel's fallback, and programs with a norm in a constraint or
//! squares in the cost.
//!
//! Clarabel's status is taken only as a hint of what to check. "Almost solved" counts if the
//! answer passes the kernel's own checks, and "solved" does not if it fails them.

use clarabel::algebra::CscMatrix;
use clarabel::solver::{
    DefaultInfo, DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT,
};

use super::check::Answer;
use super::{Halt, Program, Range, Verdict};
use crate::tolerance::{CONE_ACCURACY, FALLBACK_ACCURACY, SQUARES_ACCURACY, STEP_ACCURACY};

/// The constraint `‖y‖p ≤ 1`, where `y[i] = offset + factor × x[column]` for each term.
#[derive(Debug, Clone)]
pub struct Norm {
    /// From 1 to infinity, both excluded.
    pub p: f64,
    /// For each entry of `y`: the column, the factor and the offset.
    pub terms: Vec<(usize, f64, f64)>,
}

/// A constant plus a weighted sum of some variables.
#[derive(Debug, Clone)]
pub struct Residual {
    /// Columns with their weights.
    pub terms: Vec<(usize, f64)>,
    /// Its value where they are all 0.
    pub constant: f64,
}

impl Residual {
    /// Its value at a point.
    pub fn at(&self, point: &[f64]) -> f64 {
        self.terms.iter().fold(self.constant, |sum, &(j, weight)| sum + weight * point[j])
    }
}

/// Clarabel's form: `b − A x` lies in the cones.
#[derive(Default)]
struct Form {
    rows: Vec<usize>,
    columns: Vec<usize>,
    entries: Vec<f64>,
    b: Vec<f64>,
    cones: Vec<SupportedConeT<f64>>,
    cost: Vec<f64>,
    /// Variables with weights. Half of each one's square, times its weight, is added to the cost.
    squared: Vec<(usize, f64)>,
    /// For each of the first inequalities: the program's row, and the sign of its multiplier.
    origins: Vec<(usize, f64)>,
}

impl Form {
    fn new(program: &Program) -> Self {
        let cost = program.cost[..program.columns.len()].to_vec();
        let mut form = Self { cost, ..Self::default() };
        let ends = |range: Range| {
            [(-1.0, -range.low), (1.0, range.high)].into_iter().filter(|(_, end)| end.is_finite())
        };
        for (i, &range) in program.rows.iter().enumerate() {
            for (sign, end) in ends(range) {
                form.push(program.row(i).iter().map(|entry| sign * entry).enumerate(), end);
                form.origins.push((i, -sign));
            }
        }
        for (j, &range) in program.columns.iter().enumerate() {
            ends(range).for_each(|(sign, end)| form.push([(j, sign)], end));
        }
        form.cones.push(SupportedConeT::NonnegativeConeT(form.b.len()));
        form
    }

    fn push(&mut self, row: impl IntoIterator<Item = (usize, f64)>, b: f64) {
        for (column, entry) in row.into_iter().filter(|&(_, entry)| entry != 0.0) {
            self.rows.push(self.b.len());
            self.columns.push(column);
            self.entries.push(entry);
        }
        self.b.push(b);
    }

    fn add_norm(&mut self, norm: &Norm) {
        if norm.p == 2.0 {
            self.push([], 1.0);
            for &(column, factor, offset) in &norm.terms {
                self.push([(column, -factor)], offset);
            }
            self.cones.push(SupportedConeT::SecondOrderConeT(norm.terms.len() + 1));
            return;
        }
        // New variables s with s[i]^(1/p) ≥ |y[i]| and Σ s ≤ 1.
        let first = self.cost.len();
        self.cost.resize(first + norm.terms.len(), 0.0);
        self.push((first..self.cost.len()).map(|share| (share, 1.0)), 1.0);
        self.cones.push(SupportedConeT::NonnegativeConeT(1));
        for (share, &(column, factor, offset)) in (first..).zip(&norm.terms) {
            self.push([(share, -1.0)], 0.0);
            self.push([], 1.0);
            self.push([(column, -factor)], offset);
            self.cones.push(SupportedConeT::PowerConeT(1.0 / norm.p));
        }
    }

    /// Adds Clarabel's multipliers to those of the program's scaled rows.
    fn add_multipliers(&self, duals: &[f64], rows: &mut [f64]) {
        for (&(row, sign), dual) in self.origins.iter().zip(duals) {
            rows[row] += sign * dual;
        }
    }

    /// The values of the program's own variables, if Clarabel takes them for the best.
    fn best_point(
        &self,
        program: &Program,
        tolerance: f64,
        halt: Option<Halt>,
    ) -> Option<Vec<f64>> {
        let (status, mut point, _) = self.solve(tolerance, halt)?;
        point.truncate(program.columns.len());
        matches!(status, SolverStatus::Solved | SolverStatus::AlmostSolved).then_some(point)
    }

    /// Returns the status, the point and the multipliers.
    fn solve(
        &self,
        tolerance: f64,
        halt: Option<Halt>,
    ) -> Option<(SolverStatus, Vec<f64>, Vec<f64>)> {
        let size = self.cost.len();
        let (rows, columns, entries) =
            (self.rows.clone(), self.columns.clone(), self.entries.clone());
        let matrix = CscMatrix::new_from_triplets(self.b.len(), size, rows, columns, entries);
        let settings = DefaultSettings {
            verbose: false,
            tol_gap_abs: tolerance,
            tol_gap_rel: tolerance,
            tol_feas: tolerance,
            tol_infeas_rel: tolerance,
            ..DefaultSettings::default()
        };
        let (diagonal, weights): (Vec<_>, Vec<_>) = self.squared.iter().copied().unzip();
        let squares = CscMatrix::new_from_triplets(size, size, diagonal.clone(), diagonal, weights);
        let mut solver =
            DefaultSolver::new(&squares, &self.cost, &matrix, &self.b, &self.cones, settings)
                .ok()?;
        if let Some(halt) = halt {
            solver.set_termination_callback(move |_: &DefaultInfo<f64>| halt());
        }
        solver.solve();
        Some((solver.solution.status, solver.solution.x, solver.solution.z))
    }
}

/// Solves a program with Clarabel, and checks the answer as the kernel's own would be.
pub(crate) fn fall_back(program: &Program, answer: &mut Answer, halt: Option<Halt>) -> Verdict {
    let form = Form::new(program);
    let Some((status, point, duals)) = form.solve(FALLBACK_ACCURACY, halt.clone()) else {
        return Verdict::Unsolved;
    };
    answer.clear(program);
    answer.point[..point.len()].copy_from_slice(&point);
    form.add_multipliers(&duals, &mut answer.duals);
    if matches!(status, SolverStatus::DualInfeasible | SolverStatus::AlmostDualInfeasible) {
        // Clarabel gives only the ray, and the program may still have no feasible point.
        let ray = answer.point.clone();
        let mut costless = program.clone();
        costless.cost.fill(0.0);
        if costless.cost == program.cost {
            return Verdict::Unsolved;
        }
        return match fall_back(&costless, answer, halt) {
            Verdict::Optimal if answer.proves_unbounded(program, &ray) => Verdict::Unbounded,
            Verdict::Infeasible => Verdict::Infeasible,
            _ => Verdict::Unsolved,
        };
    }
    if answer.proves_optimal(program) {
        Verdict::Optimal
    } else if answer.proves_infeasible(program) {
        Verdict::Infeasible
    } else {
        Verdict::Unsolved
    }
}

/// Clarabel's best point for a program with a norm constraint added. It is not checked: callers
/// use it to aim a cut, and take their bounds from the kernel.
pub fn guess(program: &Program, norm: &Norm, halt: Option<Halt>) -> Option<Vec<f64>> {
    let mut form = Form::new(program);
    form.add_norm(norm);
    form.best_point(program, CONE_ACCURACY, halt)
}

/// Clarabel's best point for a program with half the squares of some residuals added to its cost.
/// It is not checked either.
pub fn least_squares(program: &Program, sum: &[Residual], halt: Option<Halt>) -> Option<Vec<f64>> {
    let mut form = Form::new(program);
    for Residual { terms, constant } in sum {
        let own = form.cost.len();
        form.push(terms.iter().copied().chain([(own, -1.0)]), -constant);
        form.cost.push(0.0);
        form.squared.push((own, 1.0));
    }
    form.cones.push(SupportedConeT::ZeroConeT(sum.len()));
    // Where many points are best, it can stall short of the finer accuracy.
    [SQUARES_ACCURACY, CONE_ACCURACY]
        .into_iter()
        .find_map(|accuracy| form.best_point(program, accuracy, halt.clone()))
}

/// Clarabel's best point and each row's multiplier, for a program with half of each variable's square,
/// times its weight, added to the cost. They are not checked either.
pub fn quadratic(
    program: &Program,
    weights: &[f64],
    halt: Option<Halt>,
) -> Option<(Vec<f64>, Vec<f64>)> {
    let form =
        Form { squared: weights.iter().copied().enumerate().collect(), ..Form::new(program) };
    let numbers = [&form.entries, &form.b, &form.cost, weights];
    numbers.iter().all(|all| all.iter().all(|number| number.is_finite())).then_some(())?;
    let (status, point, duals) = form.solve(STEP_ACCURACY, halt)?;
    let mut multipliers = vec![0.0; program.rows.len()];
    form.add_multipliers(&duals, &mut multipliers);
    multipliers.iter_mut().zip(&program.scales).for_each(|(own, scale)| *own *= scale);
    matches!(status, SolverStatus::Solved | SolverStatus::AlmostSolved)
        .then_some((point, multipliers))
}
