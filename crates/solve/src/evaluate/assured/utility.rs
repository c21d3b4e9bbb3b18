//! The least, over the cost set, that the agent gets from its best action. Declining is left out,
//! so it may be below 0.

use std::collections::BTreeSet;
use std::ops::Range;

use dashu_ratio::RBig;

use crate::evaluate::{ConvexSet, PreparedSet};
use crate::program::{Agent, Instance, Offer, Offers};
use crate::run::Clock;
use papu_lp::vector::{argmax, greatest_difference};
use papu_model::decimal::exact;
use papu_model::tolerance::CLOSE_CALL;

/// How many of the scenarios that may be the worst are replayed in fractions.
const MOST_EXACT: usize = 32;

/// The scenario in which the agent gets the least. Its costs are scaled.
pub(crate) struct LeastUtility {
    pub technology: usize,
    pub costs: Vec<f64>,
}

/// The most that an agent can get by working, under stacked pays.
#[inline]
pub(crate) fn working_utility(agent: Agent, pays: &[f64]) -> f64 {
    let working = agent.costs.len() - 1;
    greatest_difference(&agent.own(pays)[..working], &agent.costs[..working])
}

impl LeastUtility {
    /// Under one payment vector.
    pub fn of(instance: &Instance, set: &PreparedSet, payments: &[f64], clock: &Clock) -> Self {
        let pays = instance.expected(payments);
        match set {
            PreparedSet::Convex(set) => {
                Self { technology: 0, costs: set.least_utility(&pays, clock).1 }
            }
            PreparedSet::Finite(all) => {
                let utility = |k: usize| working_utility(all.agent(k), &pays);
                let worst = argmax((0..all.len()).map(|k| -utility(k))).unwrap_or(0);
                let (technology, costs) = (all.agent(worst).technology.index, all.costs(worst));
                Self { technology, costs: costs.to_vec() }
            }
        }
    }
}

/// A proved lower bound in the user's units, beyond the outside option, if the agent has the best
/// of these draws. It is exact on a box, on a scaled set and on most lists.
pub(super) fn exact_least(
    offers: &Offers,
    draws: Range<usize>,
    set: &PreparedSet,
    clock: &Clock,
) -> RBig {
    let (first, instance) = (offers.under(0), offers.under(0).instance);
    let top = |offer: &Offer, a: usize| {
        offer.draws[draws.clone()].iter().fold(f64::MIN, |most, draw| draw.pays[a].max(most))
    };
    let actions = 0..instance.actions();
    let stacked = offers.all().flat_map(|offer| actions.clone().map(|a| top(offer, a)));
    let pays = Vec::from_iter(stacked);
    let slack = CLOSE_CALL * pays.iter().fold(1.0, |most, pay| pay.abs().max(most));
    let rounded = |utility: f64| exact((utility - slack) * instance.unit);
    let gain = |offer: &Offer, action: usize, cost: RBig| {
        let best = argmax(offer.draws[draws.clone()].iter().map(|draw| draw.pays[action]));
        offer.exact_pay(draws.start + best.unwrap_or(0), action)
            - cost
            - instance.exact_outside_option()
    };
    match set {
        PreparedSet::Convex(set) => {
            let at_corner = |part: &ConvexSet| {
                let highest = part.highest();
                let best =
                    argmax((0..instance.decline()).map(|a| pays[a] - highest[a])).unwrap_or(0);
                gain(first, best, part.region.exact_extent().1.swap_remove(best))
            };
            let at_corners = set.parts().iter().map(at_corner).min().unwrap_or_default();
            at_corners.max(rounded(set.least_utility(&pays, clock).0))
        }
        // With no time for a long list, an amount below 0 stands for an agent who may decline.
        PreparedSet::Finite(all)
            if draws.start > 0 && all.len() > MOST_EXACT && clock.expired() =>
        {
            exact(-instance.unit)
        }
        PreparedSet::Finite(all) => {
            let utilities =
                Vec::from_iter((0..all.len()).map(|k| working_utility(all.agent(k), &pays)));
            let least = utilities.iter().fold(f64::INFINITY, |least, one| one.min(least));
            // Each scenario that may be the worst gives at least what its best action does. Those
            // that have the same one at the same cost are replayed once.
            let best = |k: usize| {
                let agent = all.agent(k);
                let each = agent.own(&pays).iter().zip(agent.costs).map(|(pay, cost)| pay - cost);
                let action = argmax(each.take(instance.decline())).unwrap_or(0);
                (agent.technology.index, action, all.written[k][action].to_bits())
            };
            let near = (0..all.len()).filter(|&k| utilities[k] <= least + slack).map(best);
            let exactly = |(technology, action, cost): (usize, usize, u64)| {
                gain(offers.under(technology), action, exact(f64::from_bits(cost)))
            };
            let near = Some(BTreeSet::from_iter(near)).filter(|all| all.len() <= MOST_EXACT);
            near.and_then(|all| all.into_iter().map(exactly).min())
                .unwrap_or_else(|| rounded(least))
        }
    }
}
