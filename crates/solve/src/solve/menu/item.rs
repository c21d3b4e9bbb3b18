//! The payment vector that pays one action the most, under a ceiling on every action's pay.

use super::strategy::Reason;
use crate::program::most_tempting;
use crate::solve::task::Task;
use papu_lp::vector::inner;
use papu_lp::{Lp, Range, Verdict};
use papu_model::tolerance::CEILING_STEP;

/// The most table entries in the programs that are kept warm.
const MOST_KEPT: usize = 4_000_000;
/// The most pays that are kept, if every action were to have an item.
const MOST_PAYS: usize = 100_000_000;

/// The menu item for one action.
#[derive(Default)]
pub(super) struct Item {
    lp: Option<Lp>,
    /// The action of each of the program's last rows.
    rows: Vec<usize>,
    pub point: Vec<f64>,
    pays: Vec<f64>,
}

impl Item {
    /// Whether the last point is under the ceilings, and reaches the action's own.
    pub fn fits(&self, action: usize, ceilings: &[f64]) -> bool {
        self.pays.get(action).is_some_and(|pay| pay + CEILING_STEP >= ceilings[action])
            && self.pays.iter().zip(ceilings).all(|(pay, ceiling)| *pay <= ceiling + CEILING_STEP)
    }

    /// The most that the action can be paid, and why, unless the program could not be solved.
    pub fn fit(&mut self, task: &Task, action: usize, ceilings: &[f64]) -> Option<(f64, Reason)> {
        let (space, instance) = (task.space, task.instance);
        let keep = ceilings.len() * instance.actions() * space.dimension() <= MOST_KEPT;
        (keep && !instance.has_types() || !task.clock.expired()).then_some(())?;
        let mut lp = self.lp.take().unwrap_or_else(|| self.program(task, action));
        let first = lp.rows() - self.rows.len();
        (first..)
            .zip(&self.rows)
            .for_each(|(row, &a)| lp.set_row(row, Range::at_most(ceilings[a])));
        let mut add_violated = |lp: &mut Lp| {
            let excesses = task.pay.excesses(lp.point(), ceilings);
            let other = most_tempting(excesses, 0.5 * CEILING_STEP, |a| !self.rows.contains(&a));
            if let Some(other) = other {
                lp.add_row(Range::at_most(ceilings[other]), |row| {
                    row.copy_from_slice(task.pay.row(other))
                });
                self.rows.push(other);
            }
            other.is_some()
        };
        let mut solve = |lp: &mut Lp| {
            lp.solve_lazily(f64::INFINITY, |lp| instance.has_types() && add_violated(lp))
        };
        (solve(&mut lp) == Verdict::Optimal).then_some(())?;
        let (mut most, mut reason) = (-lp.bound(), Reason::None);
        self.point = lp.point().to_vec();
        if let Some(allowed) = space.replacement(&mut lp, solve) {
            (most, self.point) = (inner(task.pay.row(action), &allowed), allowed);
        } else if most < ceilings[action] {
            let weights = (first..).zip(&self.rows).map(|(row, &a)| (a, -lp.dual(row)));
            let weights = Vec::from_iter(weights.filter(|w| w.1 > 0.0));
            let constant = weights.iter().fold(most, |rest, &(a, y)| rest - y * ceilings[a]);
            reason = Reason::Dual(constant, weights);
        }
        if ceilings.len() * ceilings.len() <= MOST_PAYS {
            self.pays = task.pay.pays(&self.point);
        }
        self.lp = keep.then_some(lp);
        Some((most, reason))
    }

    /// Maximizes an action's pay. Its last rows are the pays of that technology's actions. Those of
    /// the others are added as they are violated.
    fn program(&mut self, task: &Task, action: usize) -> Lp {
        let mut lp = task.space.program(&[]).halted_by(task.clock.halt());
        let first = action - action % task.instance.actions();
        self.rows = (first..first + task.instance.decline()).collect();
        for &other in &self.rows {
            lp.add_row(Range::FREE, |row| row.copy_from_slice(task.pay.row(other)));
        }
        lp.set_cost(|cost| cost.iter_mut().zip(task.pay.row(action)).for_each(|(c, p)| *c = -p));
        lp
    }
}
