//! What buying each action earns, as a concave function of the costs.
//!
//! An action's price is the greatest of some affine functions, one for each dual solution of its
//! program. The program is *elastic*: its incentive constraints may be broken for a penalty. So it
//! has such a function even where the action cannot be bought. The costs at which it can are a convex
//! piece of the set, whose edges come from the least amount by which the constraints must be broken.

use std::sync::Arc;

use super::minimax::Slopes;
use crate::program::Instance;
use papu_lp::vector::argmax;
use papu_lp::{Lp, Range, Verdict};
use papu_model::tolerance::{CLOSE_CALL, VAST};

/// The functions that are remembered for each action.
const MOST_CUTS: usize = 12;
/// A constraint that is broken by less than this still has something to spare.
const LEAST_BREAK: f64 = 0.5 * CLOSE_CALL;

#[derive(Clone)]
pub(super) struct Ideals<'a> {
    instance: &'a Instance<'a>,
    programs: Vec<Option<Lp>>,
    /// For each action, lower bounds on its price less its reward. The last is the newest.
    cuts: Vec<Vec<Arc<Slopes>>>,
    /// The action and the costs of the last solve, and what it showed to be earned.
    last: (usize, Vec<f64>),
    earned: f64,
    /// Whether that solve had to break a constraint.
    is_broken: bool,
}

impl<'a> Ideals<'a> {
    pub fn new(instance: &'a Instance<'a>) -> Self {
        let count = instance.decline();
        let (programs, cuts) = (vec![None; count], vec![Vec::new(); count]);
        Self { instance, programs, cuts, last: Default::default(), earned: 0.0, is_broken: false }
    }

    /// What buying an action is sure to earn at these costs, or 0 if that is more.
    pub fn earned_at(&mut self, action: usize, costs: &[f64]) -> f64 {
        if self.last.0 != action || self.last.1 != costs {
            self.solve(action, costs);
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
        let lost = self.solve(action, costs).filter(|&lost| lost > value)?;
        let cut = Arc::new(self.tangent(lost));
        let cuts = &mut self.cuts[action];
        cuts.drain(..(cuts.len() + 1).saturating_sub(MOST_CUTS));
        cuts.push(cut.clone());
        Some(cut)
    }

    /// If the last solve's action cannot be bought at its costs: a function that is above 0 there,
    /// but nowhere that it can be bought.
    pub fn past_edge(&mut self) -> Option<Slopes> {
        let (action, instance) = (self.last.0, self.instance);
        let lp = self.programs[action].as_mut().filter(|_| self.is_broken)?;
        lp.set_cost(|cost| cost[instance.space.dimension()] = 1.0);
        let broken = (lp.solve() == Verdict::Optimal).then(|| lp.objective());
        let edge = broken.filter(|&broken| broken > LEAST_BREAK).map(|broken| self.tangent(broken));
        set_price_cost(self.programs[action].as_mut()?, instance, action);
        edge
    }

    /// The price less the reward. The incentive constraints have a little to spare, so that
    /// rounding the costs cannot make the action one that no payments buy.
    fn solve(&mut self, action: usize, costs: &[f64]) -> Option<f64> {
        let (instance, technology) = (self.instance, self.instance.technology());
        let lp = self.programs[action].get_or_insert_with(|| program(instance, action));
        let first = lp.rows() - costs.len();
        for other in rivals(instance, action) {
            lp.set_row(first + other, Range::at_least(costs[action] - costs[other] + CLOSE_CALL));
        }
        (self.last.0, self.earned, self.is_broken) = (action, 0.0, false);
        costs.clone_into(&mut self.last.1);
        (lp.solve() == Verdict::Optimal).then_some(())?;
        let lost = lp.objective() - technology.rewards[action];
        self.is_broken = lp.point()[instance.space.dimension()] > LEAST_BREAK;
        self.earned = if self.is_broken { 0.0 } else { (-lost).max(0.0) };
        Some(lost)
    }

    /// The function of the costs that the last solve's duals give, and that has this value there.
    fn tangent(&self, value: f64) -> Slopes {
        let (action, costs) = (self.last.0, &self.last.1);
        let lp = self.programs[action].as_ref().expect("the last action has a program");
        let first = lp.rows() - costs.len();
        let weights = rivals(self.instance, action).map(|other| (other, -lp.dual(first + other)));
        let mut terms = Vec::from_iter(weights.filter(|term| term.1 < 0.0));
        terms.push((action, -terms.iter().map(|term| term.1).sum::<f64>()));
        let cut = Slopes { constant: 0.0, terms };
        Slopes { constant: value - cut.at(costs), ..cut }
    }
}

/// The actions whose probabilities differ from this one's.
fn rivals(instance: &Instance, action: usize) -> impl Iterator<Item = usize> {
    let twins = &instance.technology().twins;
    (0..twins.len()).filter(move |&other| twins[other] != twins[action])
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
    set_price_cost(&mut lp, instance, action);
    lp
}

fn set_price_cost(lp: &mut Lp, instance: &Instance, action: usize) {
    let pay = instance.space.pay(instance.technology()).row(action);
    lp.set_cost(|cost| {
        cost[..pay.len()].copy_from_slice(pay);
        cost[pay.len()] = VAST;
    });
}
