//! The payment vectors under which some scenarios take given actions.
//!
//! Each such choice is one inequality per other action. Few of them bind, so a row is added only
//! once it is violated.

use super::lattice;
use crate::evaluate::Space;
use crate::lp::vector::greatest_difference;
use crate::lp::{Checkpoint, Lp, Range, Verdict};
use crate::solve::task::{NEAR, Task};

/// A linear program over the coordinates and any further variables.
pub(in crate::solve) struct Cell<'a> {
    pub lp: Lp,
    duties: Duties<'a>,
}

struct Duties<'a> {
    space: &'a Space,
    /// An action, and the costs at which it must be a best response.
    list: Vec<(usize, &'a [f64])>,
    /// The rows so far: an index into `list`, and the other action.
    rows: Vec<(usize, usize)>,
    pays: Vec<f64>,
}

/// A state to go back to.
#[derive(Default)]
pub(in crate::solve) struct Mark {
    checkpoint: Checkpoint,
    duties: usize,
    rows: usize,
}

/// How a solve ended.
#[derive(Debug, Clone, Copy)]
pub(in crate::solve) enum Outcome {
    /// The least cost. The program holds its point.
    Least(f64),
    /// The cost is at least this, which is enough. It is infinite if the cell is empty.
    AtLeast(f64),
    Unknown,
}

impl<'a> Cell<'a> {
    pub fn new(task: &Task<'a>, extra: &[Range]) -> Self {
        let (space, pays) = (task.space, vec![0.0; task.instance.actions()]);
        let duties = Duties { space, list: Vec::new(), rows: Vec::new(), pays };
        Self { lp: space.program(extra).halted_by(task.clock.halt()), duties }
    }

    /// Makes an action a best response at these costs. `near` is the expected pays at a point close
    /// to the answer, and decides which rows are added at once.
    pub fn require(&mut self, action: usize, costs: &'a [f64], near: &[f64]) {
        self.duties.list.push((action, costs));
        self.duties.pays.copy_from_slice(near);
        let last = self.duties.list.len() - 1;
        _ = (0..3).all(|_| self.duties.add_worst_row(&mut self.lp, last));
    }

    /// Solves, or stops once the cost is proved to reach `enough`.
    pub fn solve(&mut self, enough: f64) -> Outcome {
        match self.duties.solve(&mut self.lp, enough) {
            Verdict::Optimal if self.lp.bound() >= enough => Outcome::AtLeast(self.lp.bound()),
            Verdict::Optimal => Outcome::Least(self.lp.bound()),
            Verdict::Infeasible => Outcome::AtLeast(f64::INFINITY),
            _ => Outcome::Unknown,
        }
    }

    /// The best point in whole steps that is found below `cutoff`, with its cost.
    pub fn solve_in_steps(&mut self, steps: &[f64], cutoff: f64) -> Option<(Vec<f64>, f64)> {
        lattice::minimize(&mut self.lp, steps, cutoff, |lp| self.duties.solve(lp, cutoff))
    }

    /// The coordinates of the last solve's point.
    pub fn point(&self) -> &[f64] {
        &self.lp.point()[..self.duties.space.dimension()]
    }

    /// The expected pays after [`Outcome::Least`].
    pub fn pays(&self) -> &[f64] {
        &self.duties.pays
    }

    pub fn save(&self, mark: &mut Mark) {
        self.lp.save(&mut mark.checkpoint);
        (mark.duties, mark.rows) = (self.duties.list.len(), self.duties.rows.len());
    }

    pub fn restore(&mut self, mark: &Mark) {
        self.lp.restore(&mark.checkpoint);
        self.duties.list.truncate(mark.duties);
        self.duties.rows.truncate(mark.rows);
    }
}

impl Duties<'_> {
    fn solve(&mut self, lp: &mut Lp, enough: f64) -> Verdict {
        loop {
            let verdict = lp.solve();
            if verdict != Verdict::Optimal || lp.bound() >= enough {
                return verdict;
            }
            self.space.write_pays(lp.point(), &mut self.pays);
            let mut added = false;
            for duty in 0..self.list.len() {
                added |= self.add_worst_row(lp, duty);
            }
            if !added {
                return verdict;
            }
        }
    }

    /// Adds the most violated row of a duty that is not there yet, if there is one.
    #[inline(always)]
    fn add_worst_row(&mut self, lp: &mut Lp, duty: usize) -> bool {
        let (action, costs) = self.list[duty];
        let mut bar = self.pays[action] - costs[action] + 0.01 * NEAR;
        if greatest_difference(&self.pays, costs) <= bar {
            return false;
        }
        let mut worst = None;
        for (other, (pay, cost)) in self.pays.iter().zip(costs).enumerate() {
            if pay - cost > bar && !self.rows.contains(&(duty, other)) {
                (worst, bar) = (Some(other), pay - cost);
            }
        }
        let Some(other) = worst else { return false };
        lp.add_row(Range::at_least(costs[action] - costs[other]), |row| {
            self.space.write_advantage(action, other, row);
        });
        self.rows.push((duty, other));
        true
    }
}
