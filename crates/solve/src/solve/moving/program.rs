//! The program of a node. All scenarios that are fixed to one action share that action's rows.

use std::sync::Arc;

use super::node::Taken;
use crate::branching::Backtrack;
use crate::program::Minimum;
use crate::solve::deterministic::NodeProgram;
use crate::solve::task::Task;
use papu_lp::vector::argmax;
use papu_lp::{Checkpoint, Lp, Range};
use papu_model::Objective;
use papu_model::tolerance::ROW_VIOLATION;

pub(super) struct Program<'a> {
    task: &'a Task<'a>,
    pub lp: Lp,
    taken: Vec<Arc<Taken>>,
    /// For each of the last rows, its action, and the other one if it is an incentive constraint.
    rows: Vec<(usize, Option<usize>)>,
    /// The pays at the last point.
    pub pays: Vec<f64>,
}

impl<'a> Program<'a> {
    pub fn new(task: &'a Task<'a>) -> Self {
        let lp =
            task.space.program(&[Range::at_least(task.least_loss())]).halted_by(task.clock.halt());
        let pays = vec![0.0; task.instance.actions()];
        Self { task, lp, taken: Vec::new(), rows: Vec::new(), pays }
    }

    /// Requires what is `taken`, of which the entries from `first_new` on have changed. An
    /// incentive constraint gets a row only once it is violated.
    pub fn require(&mut self, taken: &Vec<Arc<Taken>>, first_new: usize) {
        self.taken.clone_from(taken);
        let (task, first) = (self.task, self.lp.rows() - self.rows.len());
        for Taken { action, optimum, leads } in taken[first_new..].iter().map(Arc::as_ref) {
            let loss = task.instance.objective.loss_at(*optimum);
            let most = Range::at_most(loss.most_pay(task.rewards[*action], 0.0));
            for (row, (_, other)) in (first..).zip(&self.rows).filter(|pair| pair.1.0 == *action) {
                self.lp.set_row(row, other.map_or(most, |other| Range::at_least(leads[other])));
            }
            // A ratio has `OPT` in the row itself, so each of its values takes a new one.
            if task.instance.objective == Objective::Ratio || !self.rows.contains(&(*action, None))
            {
                self.rows.push((*action, None));
                self.lp.add_row(most, |row| {
                    task.pay.add_pay(row, 1.0, (0, *action));
                    row[task.space.dimension()] = -loss.scale;
                });
            }
        }
    }
}

impl NodeProgram for Program<'_> {
    fn lp(&mut self) -> &mut Lp {
        &mut self.lp
    }

    fn minimize(&mut self, cutoff: f64) -> Minimum {
        let Self { task, lp, taken, rows, pays } = self;
        let verdict = lp.solve_lazily(cutoff, |lp| {
            task.pay.write_pays(lp.point(), pays);
            let before = rows.len();
            for Taken { action, leads, .. } in taken.iter().map(Arc::as_ref) {
                if let Some(j) = argmax(pays.iter().zip(leads).map(|(pay, lead)| pay + lead))
                    && pays[j] + leads[j] > pays[*action] + ROW_VIOLATION
                    && !rows.contains(&(*action, Some(j)))
                {
                    let write = |row: &mut [f64]| task.pay.write_lead(*action, j, row);
                    lp.add_row(Range::at_least(leads[j]), write);
                    rows.push((*action, Some(j)));
                }
            }
            rows.len() > before
        });
        Minimum::of(verdict, lp, cutoff)
    }

    fn write_top_pays(&self, _: &Task, pays: &mut [f64]) {
        pays.copy_from_slice(&self.pays[..pays.len()]);
    }
}

impl Backtrack for Program<'_> {
    type Snapshot = (Checkpoint, usize);

    fn save(&self, (checkpoint, rows): &mut Self::Snapshot) {
        self.lp.save(checkpoint);
        *rows = self.rows.len();
    }

    fn restore(&mut self, (checkpoint, rows): &Self::Snapshot) {
        self.lp.restore(checkpoint);
        self.rows.truncate(*rows);
    }
}
