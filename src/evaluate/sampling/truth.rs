//! A contract's worst loss over the cost set, under one drawn matrix of probabilities.
//!
//! Most draws only need to be shown to be below a *floor*, which the multipliers of earlier
//! programs often do with no solve.

use std::collections::HashMap;

use super::boxed::{BoxSearch, ScaledBox};
use crate::evaluate::Prices;
use crate::evaluate::convex::{self, ConvexSet};
use crate::evaluate::prices::PriceMemory;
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
    memory: PriceMemory,
    /// The set, if it is a box.
    boxed: Option<ScaledBox>,
    /// An upper bound on `OPT` for each listed scenario that has been priced.
    optima: HashMap<usize, f64>,
}

impl<'a> Truth<'a> {
    pub(super) fn new(instance: Instance<'a>, costs: &'a Costs<'a>) -> Self {
        let boxed = match costs {
            Costs::Convex(_, Some(ends)) => Some(ScaledBox::new(&instance, ends)),
            _ => None,
        };
        let memory = PriceMemory::new(instance.actions());
        Self { instance, costs, memory, boxed, optima: HashMap::new() }
    }

    /// An upper bound on the contract's worst loss. It is that loss itself if it is above `floor`
    /// and time does not run out. Amounts are in the user's units.
    pub fn loss(&mut self, contract: &Contract, floor: f64, clock: &Clock) -> f64 {
        let Self { instance, memory, boxed, .. } = self;
        let (least, unit) = (instance.criterion.least(), instance.unit);
        let search = boxed.as_mut().and_then(|set| BoxSearch::new(instance, set, contract));
        let quick = search.and_then(|search| search.worst_loss(memory, floor / unit, clock));
        let loss = quick.unwrap_or_else(|| self.general_loss(contract, floor / unit, clock));
        // Only the worst truths are likely to need their programs again.
        if loss * unit <= floor {
            self.memory.drop_programs();
        }
        loss.max(least) * unit
    }

    /// The same for any offer on any set, with scaled amounts.
    fn general_loss(&mut self, contract: &Contract, floor: f64, clock: &Clock) -> f64 {
        let Self { instance, costs, memory, optima, .. } = self;
        let offer = Offer::new(instance, instance.technology(), contract);
        let mut prices = Prices::resume(instance, offer.technology, std::mem::take(memory), clock);
        let loss = match costs {
            Costs::Listed(all) => over_list(&offer, all, optima, &mut prices, floor, clock),
            Costs::Convex(region, _) => {
                let set = ConvexSet::new(instance, region.clone());
                convex::worst_loss(&offer, &set, &mut prices, floor, clock) / instance.unit
            }
        };
        *memory = prices.into_memory();
        loss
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
    let loss = |optimum: f64, profit: f64| instance.criterion.at(optimum).of(profit);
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
