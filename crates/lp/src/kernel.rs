//! A linear program that is changed and solved again, from its last basis.

use super::check::Answer;
use super::face::FacePoint;
use super::program::{Program, Range};
use super::simplex::Claim;
use super::tableau::{Place, Tableau, Variable};
use super::tally::Tally;
use super::vector::{add_scaled_any, dispatch, inner};
use super::{Halt, Verdict, conic};

/// Tables with fewer entries than this solve too fast to be worth halting.
const HALTABLE: usize = 10_000;

thread_local! {
    /// For tests: makes every answer of this thread's kernels count as having failed its check.
    pub static FORCE_FALLBACK: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}

/// Minimizes a linear cost over variables and rows that each lie in a range.
#[derive(Clone)]
pub struct Lp {
    program: Program,
    tableau: Tableau,
    answer: Answer,
    /// Whether the reduced costs match the program's costs.
    priced: bool,
    halt: Option<Halt>,
    tally: Tally,
}

/// A basis, with the rows and ranges that it belongs to.
#[derive(Debug, Clone, Default)]
pub struct Checkpoint {
    tableau: Tableau,
    rows: Vec<Range>,
    columns: Vec<Range>,
}

impl Lp {
    /// A program with these variables, no rows and no cost.
    pub fn new(columns: Vec<Range>) -> Self {
        let program = Program::new(columns);
        let mut tableau = Tableau::with_room(program.stride);
        tableau.reset(&program);
        let (answer, tally) = Default::default();
        Self { program, tableau, answer, priced: true, halt: None, tally }
    }

    /// Starts again as a new program with these variables, in the memory that it has.
    pub fn renew(&mut self, columns: impl IntoIterator<Item = Range>) {
        self.program.renew(columns);
        self.tableau.reset(&self.program);
        self.answer.point.clear();
        self.priced = true;
    }

    /// Lets `halt` end long solves, with [`Verdict::Unsolved`].
    #[must_use]
    pub fn halted_by(self, halt: Halt) -> Self {
        Self { halt: Some(halt), ..self }
    }

    /// The original data.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.program.rows.len()
    }

    /// The number of variables.
    pub fn columns(&self) -> usize {
        self.program.columns.len()
    }

    /// Adds a row of zeros that `write` fills in, and returns its index.
    pub fn add_row(&mut self, range: Range, write: impl FnOnce(&mut [f64])) -> usize {
        self.program.push_row(range, write);
        self.push_last_row();
        self.rows() - 1
    }

    fn push_last_row(&mut self) {
        dispatch(
            #[inline(always)]
            || self.tableau.push_row(&self.program),
        );
    }

    /// Adds a variable whose entry in each row is `entry(row)`, and returns its index.
    pub fn add_column(&mut self, range: Range, cost: f64, entry: impl Fn(usize) -> f64) -> usize {
        self.program.push_column(range, cost, entry);
        self.tableau.push_column(&self.program);
        self.priced = false;
        self.columns() - 1
    }

    /// Removes the rows for which `unwanted` holds, of those that do not bind, and keeps the basis.
    /// Returns for each old row whether it stays. The last answer's duals are void.
    pub fn drop_rows(&mut self, unwanted: impl Fn(usize) -> bool) -> Vec<bool> {
        let stays =
            |(row, place): (usize, &Place)| matches!(place, Place::Nonbasic(_)) || !unwanted(row);
        let kept: Vec<bool> = self.tableau.row_places.iter().enumerate().map(stays).collect();
        self.program.retain(&kept);
        self.tableau.retain(&kept);
        self.answer.duals.clear();
        kept
    }

    /// Changes the range of a row.
    #[inline]
    pub fn set_row(&mut self, row: usize, range: Range) {
        let range = range.times(self.program.scales[row]);
        self.program.rows[row] = range;
        self.tableau.set_range(Variable::Row(row as u32), range);
    }

    /// Changes the range of a variable.
    pub fn set_column(&mut self, column: usize, range: Range) {
        self.program.columns[column] = range;
        self.tableau.set_range(Variable::Column(column as u32), range);
    }

    /// The range of a variable.
    pub fn column(&self, column: usize) -> Range {
        self.program.columns[column]
    }

    /// Replaces the costs by zeros that `write` fills in.
    pub fn set_cost(&mut self, write: impl FnOnce(&mut [f64])) {
        let columns = self.columns();
        self.program.cost.fill(0.0);
        write(&mut self.program.cost[..columns]);
        self.priced = false;
    }

    /// Saves the basis, the number of rows and every range.
    pub fn save(&self, checkpoint: &mut Checkpoint) {
        checkpoint.tableau.copy_from(&self.tableau);
        checkpoint.rows.clone_from(&self.program.rows);
        checkpoint.columns.clone_from(&self.program.columns);
    }

    /// Goes back to a checkpoint, dropping the rows added since. The costs stay as they are now.
    /// No variable may have been added since, and no older checkpoint restored.
    pub fn restore(&mut self, checkpoint: &Checkpoint) {
        self.program.truncate(checkpoint.rows.len());
        self.program.rows.copy_from_slice(&checkpoint.rows);
        self.program.columns.copy_from_slice(&checkpoint.columns);
        self.tableau.copy_from(&checkpoint.tableau);
        self.priced = false;
    }

    /// Clears the rounding errors that pivots have left in the basis.
    pub fn refactorize(&mut self) {
        self.tableau.refactorize(&self.program, &|| self.halt.as_ref().is_some_and(|halt| halt()));
    }

    /// Solves the program as it now stands, and checks the answer.
    pub fn solve(&mut self) -> Verdict {
        self.tally.solves += 1;
        if self.program.rows.iter().chain(&self.program.columns).any(|r| r.low > r.high) {
            return Verdict::Infeasible;
        }
        for attempt in 0..3 {
            match attempt {
                0 => {}
                1 => self.refactorize(),
                _ => self.tableau.reset(&self.program),
            }
            if FORCE_FALLBACK.get() {
                break;
            }
            let verdict = dispatch(
                #[inline(always)]
                || self.attempt(),
            );
            if verdict != Verdict::Unsolved || self.halt.as_ref().is_some_and(|halt| halt()) {
                return verdict;
            }
        }
        self.tally.fallbacks += 1;
        self.tableau.reset(&self.program);
        conic::fall_back(&self.program, &mut self.answer, self.halt.clone())
    }

    /// Row generation, also known as lazy constraints. After each solve, `separate` adds rows that
    /// the point violates and says whether it added any. It stops early, perhaps at a point that
    /// violates some, once the cost is proved to reach `cutoff`.
    #[inline(always)]
    pub fn solve_lazily(
        &mut self,
        cutoff: f64,
        mut separate: impl FnMut(&mut Self) -> bool,
    ) -> Verdict {
        loop {
            let verdict = self.solve();
            if verdict != Verdict::Optimal || self.bound() >= cutoff || !separate(self) {
                return verdict;
            }
        }
    }

    #[inline(always)]
    fn attempt(&mut self) -> Verdict {
        let (program, tableau, answer) = (&self.program, &mut self.tableau, &mut self.answer);
        if !std::mem::replace(&mut self.priced, true) {
            tableau.price(program);
        }
        let halt = self.halt.as_deref().filter(|_| tableau.table.len() >= HALTABLE);
        let claim = tableau.optimize(program, halt.map(|halt| halt as &dyn Fn() -> bool));
        answer.clear(program);
        for (value, place) in answer.point.iter_mut().zip(&tableau.column_places) {
            *value = match *place {
                Place::Basic(i) => tableau.basic_values[i as usize],
                Place::Nonbasic(j) => tableau.nonbasic_values[j as usize],
            };
        }
        let mut read_duals = |entries: &[f64], sign: f64| {
            for (slot, entry) in tableau.nonbasic.iter().zip(entries) {
                if let Variable::Row(i) = slot.variable {
                    answer.duals[i as usize] = sign * entry;
                }
            }
        };
        let (proved, verdict) = match claim {
            Claim::Optimal => {
                read_duals(&tableau.reduced, 1.0);
                (answer.proves_optimal(program), Verdict::Optimal)
            }
            Claim::Infeasible(row) => {
                let slot = tableau.basic[row];
                let sign = if tableau.basic_values[row] < slot.range.low { 1.0 } else { -1.0 };
                read_duals(tableau.row(row), -sign);
                if let Variable::Row(i) = slot.variable {
                    answer.duals[i as usize] = sign;
                }
                (answer.proves_infeasible(program), Verdict::Infeasible)
            }
            Claim::Unbounded(column) => {
                (answer.proves_unbounded(program, &ray(tableau, column)), Verdict::Unbounded)
            }
            Claim::Stalled => (false, Verdict::Unsolved),
        };
        if proved { verdict } else { Verdict::Unsolved }
    }

    /// The best point, after [`Verdict::Optimal`].
    pub fn point(&self) -> &[f64] {
        &self.answer.point[..self.columns().min(self.answer.point.len())]
    }

    /// After [`Verdict::Optimal`], where the optimum may be if some rows are tangents of a
    /// Euclidean ball that the variables must stay in.
    pub fn face_point(
        &self,
        ball: &conic::Norm,
        is_tangent: impl Fn(usize) -> bool,
    ) -> Option<FacePoint> {
        self.tableau.face_point(ball, is_tangent)
    }

    /// The cost of the best point.
    pub fn objective(&self) -> f64 {
        self.answer.objective
    }

    /// The cost of any point.
    pub fn cost_at(&self, point: &[f64]) -> f64 {
        inner(&self.program.cost, point)
    }

    /// The lower bound on the cost that the duals prove. It is never above the objective.
    pub fn bound(&self) -> f64 {
        self.answer.bound
    }

    /// A row's multiplier: above 0 where its low end binds, below 0 where its high end does. After
    /// [`Verdict::Infeasible`], the rows with a multiplier are the ones that conflict.
    pub fn dual(&self, row: usize) -> f64 {
        self.answer.duals.get(row).map_or(0.0, |dual| dual * self.program.scales[row])
    }

    /// The sum of some rows, each times its multiplier.
    pub fn weighted_rows(&self, counts: impl Fn(usize) -> bool) -> Vec<f64> {
        let mut sum = vec![0.0; self.program.stride];
        for (row, &dual) in self.answer.duals.iter().enumerate().filter(|pair| counts(pair.0)) {
            add_scaled_any(&mut sum, dual, self.program.row(row));
        }
        sum
    }
}

/// How the program's variables change as a nonbasic variable moves toward its cheaper end.
fn ray(tableau: &Tableau, column: usize) -> Vec<f64> {
    let sign = -tableau.reduced[column].signum();
    let mut ray = vec![0.0; tableau.stride];
    for (step, place) in ray.iter_mut().zip(&tableau.column_places) {
        *step = match *place {
            Place::Basic(i) => sign * tableau.row(i as usize)[column],
            Place::Nonbasic(j) if j as usize == column => sign,
            Place::Nonbasic(_) => 0.0,
        };
    }
    ray
}
