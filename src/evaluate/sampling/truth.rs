//! A contract's worst loss over the cost set, under one drawn matrix of probabilities.
//!
//! Most draws only need to be shown to be below a *floor*, which the multipliers of earlier
//! programs often do with no solve.

use std::collections::HashMap;

use super::boxed::BoxSearch;
use crate::evaluate::Prices;
use crate::evaluate::convex::{self, ConvexSet};
use crate::evaluate::prices::Duals;
use crate::model::costs::Shape;
use crate::model::costs::region::Region;
use crate::program::{Agent, Instance, Offer};
use crate::run::Clock;
use crate::tolerance::ROUNDING_TIE;
use crate::{Contract, Problem};

/// The work on a box, and on any other continuous set, as a number of scenarios that take as long.
const BOX_WORK: usize = 4;
const CONVEX_WORK: usize = 200;
/// Scenarios between looks at the clock.
const CLOCK_EVERY: usize = 64;

/// The cost set, in the form that all the truths share.
pub(super) enum Costs<'a> {
    Listed(&'a [Vec<f64>]),
    /// A region, with the least and the greatest costs if it is a box.
    Convex(Region, Option<(Vec<f64>, Vec<f64>)>),
}

impl<'a> Costs<'a> {
    pub fn of(problem: &'a Problem) -> Self {
        match problem.costs().kind().shape() {
            Shape::Listed(scenarios) => Self::Listed(scenarios),
            Shape::Convex(region) => {
                let ends = region.as_box();
                Self::Convex(region, ends)
            }
        }
    }

    pub fn work(&self) -> usize {
        match self {
            Self::Listed(scenarios) => scenarios.len(),
            Self::Convex(_, Some(_)) => BOX_WORK,
            Self::Convex(_, None) => CONVEX_WORK,
        }
    }
}

/// One possible truth, with what has been learned about its `OPT`.
pub(crate) struct Truth<'a> {
    pub(super) instance: Instance<'a>,
    costs: &'a Costs<'a>,
    duals: Duals,
    /// An upper bound on `OPT` for each listed scenario that has been priced.
    optima: HashMap<usize, f64>,
}

impl<'a> Truth<'a> {
    pub(super) fn new(instance: Instance<'a>, costs: &'a Costs<'a>) -> Self {
        Self { duals: Duals::new(instance.actions()), instance, costs, optima: HashMap::new() }
    }

    /// An upper bound on the contract's worst loss. It is that loss itself if it is above `floor`
    /// and time does not run out. Amounts are in the user's units.
    pub fn loss(&mut self, contract: &Contract, floor: f64, clock: &Clock) -> f64 {
        let Self { instance, costs, duals, optima } = self;
        let (technology, floor) = (instance.technology(), floor / instance.unit);
        let offer = Offer::new(instance, technology, contract);
        let mut prices = Prices::resume(instance, technology, std::mem::take(duals), clock);
        let plain = offer.draws.iter().all(|draw| draw.probability == 1.0);
        let loss = match costs {
            Costs::Listed(all) => over_list(&offer, all, optima, &mut prices, floor, clock),
            Costs::Convex(region, ends) => {
                let search =
                    ends.as_ref().filter(|_| plain).map(|ends| BoxSearch::new(&offer, ends));
                search
                    .and_then(|search| search.worst_loss(&mut prices, floor, clock))
                    .unwrap_or_else(|| {
                        let set = ConvexSet::new(instance, region.clone());
                        convex::worst_loss(&offer, &set, &mut prices, floor, clock) / instance.unit
                    })
            }
        };
        *duals = prices.duals;
        loss.max(instance.objective.least()) * instance.unit
    }
}

/// The scaled bound on a list. `OPT` is found only where the first-best surplus leaves it in doubt.
fn over_list(
    offer: &Offer,
    scenarios: &[Vec<f64>],
    optima: &mut HashMap<usize, f64>,
    prices: &mut Prices,
    floor: f64,
    clock: &Clock,
) -> f64 {
    let (instance, technology) = (offer.instance, offer.technology);
    let loss = |optimum: f64, profit: f64| instance.objective.at(optimum).of(profit);
    let (mut worst, mut doubtful) = (f64::NEG_INFINITY, Vec::new());
    for (k, written) in scenarios.iter().enumerate() {
        let costs = technology.scaled_costs(written);
        if k > 0 && k.is_multiple_of(CLOCK_EVERY) && clock.expired() {
            let most = technology.rewards.iter().fold(0.0, |most, reward| reward.max(most));
            return loss(most, offer.least_profit_anywhere());
        }
        let profit = offer.at(&costs).profit(offer.instance.narrowed(ROUNDING_TIE));
        let crude = loss(Agent::exact(technology, &costs).surplus(), profit);
        if crude <= floor.max(worst) {
            worst = worst.max(crude);
        } else if let Some(&optimum) = optima.get(&k) {
            worst = worst.max(loss(optimum, profit));
        } else {
            doubtful.push((crude, k, profit));
        }
    }
    doubtful.sort_by(|one, other| other.0.total_cmp(&one.0));
    for (place, (bound, k, profit)) in (1usize..).zip(doubtful) {
        if bound <= worst || (place.is_multiple_of(CLOCK_EVERY) && clock.expired()) {
            return worst.max(bound);
        }
        let optimum = prices.optimum(&technology.scaled_costs(&scenarios[k]), &scenarios[k]).high;
        optima.insert(k, optimum);
        worst = worst.max(loss(optimum, profit));
    }
    worst
}
