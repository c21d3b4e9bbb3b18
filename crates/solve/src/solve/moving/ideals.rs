//! What buying each action earns, as a concave function of the costs.
//!
//! An action's price is the greatest of some affine functions, one for each dual solution of its
//! program. The program is *elastic*: its incentive constraints may be broken for a penalty. So it
//! has such a function even where the action cannot be bought.

use std::sync::Arc;

use super::minimax::Slopes;
use crate::program::Instance;
use papu_lp::vector::argmax;
use papu_lp::{Lp, Range, Verdict};
use papu_model::tolerance::{CLOSE_CALL, VAST};

/// The functions that are remembered for each action.
const MOST_CUTS: usize = 12;

#[derive(Clone)]
pub(super) struct Ideals<'a> {
    instance: &'a Instance<'a>,
    programs: Vec<Option<Lp>>,
    /// For each action, lower bounds on its price less its reward. The last is the newest.
    cuts: Vec<Vec<Arc<Slopes>>>,
    /// The action and the costs of the last solve, and what it showed to be earned.
    last: (usize, Vec<f64>),
    earned: f64,
}

impl<'a> Ideals<'a> {
    pub fn new(instance: &'a Instance<'a>) -> Self {
        let count = instance.decline();
        let (programs, cuts) = (vec![None; count], vec![Vec::new(); count]);
        Self { instance, programs, cuts, last: Default::default(), earned: 0.0 }
    }

    /// What buying an action is sure to earn at these costs, or 0 if that is more.
    pub fn earned_at(&mut self, action: usize, costs: &[f64]) -> f64 {
        if self.last.0 != action || self.last.1 != costs {
            self.solve(action, costs, f64::INFINITY);
        }
        self.earned
    }

    /// A lower bound on an action's price less its reward that is above `value` at these costs.
    pub fn cut_above(&mut self, action: usize, costs: &[f64], value: f64) -> Option<Arc<Slopes>> {
        let cuts = &self.cuts[action];
        let deepest = argmax(cuts.iter().map(|cut| cut.at(costs))).map(|place| &cuts[place]);
        if let Some(cut) = deepest.filter(|cut| cut.at(costs) > value) {
            return Some(cut.clone());
        }
        let cut = Arc::new(self.solve(action, costs, value)?);
        let cuts = &mut self.cuts[action];
        cuts.drain(..(cuts.len() + 1).saturating_sub(MOST_CUTS));
        cuts.push(cut.clone());
        Some(cut)
    }

    /// The incentive constraints have a little to spare, so that rounding the costs cannot make the
    /// action one that no payments buy.
    fn solve(&mut self, action: usize, costs: &[f64], value: f64) -> Option<Slopes> {
        let (instance, technology) = (self.instance, self.instance.technology());
        let lp = self.programs[action].get_or_insert_with(|| program(instance, action));
        let (first, twins) = (lp.rows() - costs.len(), &technology.twins);
        let rivals = || (0..costs.len()).filter(|&other| twins[other] != twins[action]);
        for other in rivals() {
            lp.set_row(first + other, Range::at_least(costs[action] - costs[other] + CLOSE_CALL));
        }
        (self.last.0, self.earned) = (action, 0.0);
        costs.clone_into(&mut self.last.1);
        (lp.solve() == Verdict::Optimal).then_some(())?;
        let lost = lp.objective() - technology.rewards[action];
        if lp.point()[instance.space.dimension()] < 0.5 * CLOSE_CALL {
            self.earned = (-lost).max(0.0);
        }
        (lost > value).then_some(())?;
        let weights = rivals().map(|other| (other, -lp.dual(first + other)));
        let mut terms = Vec::from_iter(weights.filter(|term| term.1 < 0.0));
        terms.push((action, -terms.iter().map(|term| term.1).sum::<f64>()));
        let cut = Slopes { constant: 0.0, terms };
        Some(Slopes { constant: lost - cut.at(costs), ..cut })
    }
}

/// Minimizes an action's pay and the penalty. The last rows are its lead over each action.
fn program(instance: &Instance, action: usize) -> Lp {
    let (space, pay) = (&instance.space, instance.space.pay(instance.technology()));
    let (mut lp, broken) = (space.program(&[Range::POSITIVE]), space.dimension());
    for other in 0..instance.actions() {
        lp.add_row(Range::FREE, |row| {
            pay.write_lead(action, other, row);
            row[broken] = 1.0;
        });
    }
    lp.set_cost(|cost| {
        cost[..broken].copy_from_slice(pay.row(action));
        cost[broken] = VAST;
    });
    lp
}
