//! The payment vector that pays one action the most, under a ceiling on every action's pay.

use super::strategy::Reason;
use crate::lp::vector::inner;
use crate::lp::{Lp, Range, Verdict};
use crate::solve::task::Task;
use crate::tolerance::CEILING_STEP;

/// The most table entries in the programs that are kept warm.
const MOST_KEPT: usize = 4_000_000;

/// The menu item for one action.
#[derive(Default)]
pub(super) struct Item {
    lp: Option<Lp>,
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
        let (space, decline) = (task.space, task.instance.decline());
        let keep = decline * decline * space.dimension() <= MOST_KEPT;
        (keep || !task.clock.expired()).then_some(())?;
        let mut lp = self.lp.take().unwrap_or_else(|| program(task, action));
        let first = lp.rows() - decline;
        (0..decline).for_each(|a| lp.set_row(first + a, Range::at_most(ceilings[a])));
        (lp.solve() == Verdict::Optimal).then_some(())?;
        let (mut most, mut reason) = (-lp.bound(), Reason::None);
        self.point = lp.point().to_vec();
        if let Some(allowed) = space.replacement(&mut lp) {
            (most, self.point) = (inner(task.pay.row(action), &allowed), allowed);
        } else if most < ceilings[action] {
            let weights = (0..decline).map(|a| (a, -lp.dual(first + a))).filter(|w| w.1 > 0.0);
            let weights: Vec<(usize, f64)> = weights.collect();
            let constant = weights.iter().fold(most, |rest, &(a, y)| rest - y * ceilings[a]);
            reason = Reason::Dual(constant, weights);
        }
        self.pays = task.pay.pays(&self.point);
        self.lp = keep.then_some(lp);
        Some((most, reason))
    }
}

/// Maximizes an action's pay. Its last rows are the pays of all the actions.
fn program(task: &Task, action: usize) -> Lp {
    let mut lp = task.space.program(&[]).halted_by(task.clock.halt());
    for other in 0..task.instance.decline() {
        lp.add_row(Range::FREE, |row| row.copy_from_slice(task.pay.row(other)));
    }
    lp.set_cost(|cost| cost.iter_mut().zip(task.pay.row(action)).for_each(|(c, p)| *c = -p));
    lp
}
