//! A contract's loss over the cost set, under one draw of the probabilities.
//!
//! Most draws only need to be shown to be below a *floor*, which the multipliers of earlier
//! programs often do with no solve.

use std::borrow::Cow;
use std::collections::HashMap;
use std::iter::repeat;

use super::boxed::{BoxSearch, ScaledBox};
use crate::evaluate::Prices;
use crate::evaluate::convex::{self, ConvexSet};
use crate::evaluate::prices::PriceMemory;
use crate::program::{Agent, Instance, Offers};
use crate::run::Clock;
use crate::{Contract, Objective};
use papu_lp::Range;
use papu_lp::vector::falling;
use papu_model::costs::region::Region;
use papu_model::costs::{FiniteCosts, Shape};
use papu_model::tolerance::ROUNDING_TIE;

/// The work on a box, as a number of scenarios that take as long.
const BOX_WORK: usize = 4;
/// The same for each convex part of any other continuous set.
const CONVEX_WORK: usize = 200;
/// Scenarios between looks at the clock.
const CLOCK_EVERY: usize = 64;

/// The cost set, in the form that all the truths share.
pub(super) enum Costs<'a> {
    /// Cost vectors, with weights that sum to 1.
    Listed(Cow<'a, [Vec<f64>]>, Vec<f64>),
    /// A region, with the least and the greatest costs if it is a box.
    Convex(Region, Option<(Vec<f64>, Vec<f64>)>),
}

impl<'a> Costs<'a> {
    pub fn of(instance: &Instance<'a>) -> Self {
        let costs = instance.problem.costs();
        let weights = costs.listed().map_or(vec![1.0], FiniteCosts::shares);
        match instance.problem.shape() {
            Shape::Listed(scenarios) => Self::Listed(scenarios.into(), weights),
            Shape::Convex(region) if instance.averages() => {
                Self::Listed(vec![region.center].into(), weights)
            }
            Shape::Convex(region) => {
                let ends = region.as_box();
                Self::Convex(region, ends)
            }
        }
    }

    pub fn work(&self) -> usize {
        match self {
            Self::Listed(scenarios, _) => scenarios.len(),
            Self::Convex(_, Some(_)) => BOX_WORK,
            Self::Convex(region, None) => CONVEX_WORK * region.parts().len(),
        }
    }
}

/// One possible truth, with what has been learned about its `OPT`.
pub struct Truth<'a> {
    pub(super) instance: Instance<'a>,
    costs: &'a Costs<'a>,
    memory: PriceMemory,
    /// The set, if it is a box.
    boxed: Option<ScaledBox>,
    /// Bounds on `OPT` for each listed scenario that has been priced.
    optima: HashMap<usize, Range>,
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
        let (least, unit) = (instance.objective.least_loss(), instance.loss_unit);
        let search = boxed.as_mut().and_then(|set| BoxSearch::new(instance, set, contract));
        let quick = search.and_then(|search| search.worst_loss(memory, floor / unit, clock));
        // The search of a box knows no least `OPT`, nor whether one is exactly 0.
        let quick = quick.filter(|&loss| loss < 0.0 || self.instance.objective != Objective::Ratio);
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
        let (offers, technology) = (Offers::new(instance, contract), instance.technology());
        let mut prices = Prices::resume(instance, technology, std::mem::take(memory), clock);
        let loss = match costs {
            Costs::Listed(all, weights) if instance.averages() => {
                average_loss(&offers, all, weights, clock)
            }
            Costs::Listed(all, _) => worst_loss(&offers, all, optima, &mut prices, floor, clock),
            Costs::Convex(region, _) => {
                let (set, offer) =
                    (ConvexSet::new(instance, region.clone(), clock), offers.under(0));
                convex::worst_loss(offer, &set, &mut prices, floor, clock) / instance.loss_unit
            }
        };
        prices.under(technology);
        *memory = prices.into_memory();
        loss
    }
}

/// Each scenario's scaled costs and what the offer earns there, until time runs out.
fn profits<'a>(
    offers: &'a Offers,
    scenarios: &'a [Vec<f64>],
    clock: &'a Clock,
) -> impl Iterator<Item = (Vec<f64>, f64)> {
    let instance = offers.under(0).instance;
    let in_time = |&k: &usize| k == 0 || !k.is_multiple_of(CLOCK_EVERY) || !clock.expired();
    (0..scenarios.len()).take_while(in_time).map(move |k| {
        let offer = offers.under(instance.technology_of(k).index);
        let costs = offer.technology.scaled_costs(&scenarios[k]);
        let profit = offer.at(&costs).profit(instance.narrowed(ROUNDING_TIE));
        (costs, profit)
    })
}

/// The scaled bound on the average loss.
fn average_loss(offers: &Offers, scenarios: &[Vec<f64>], weights: &[f64], clock: &Clock) -> f64 {
    let least = offers.least_profit_anywhere();
    let profits = profits(offers, scenarios, clock).map(|pair| pair.1).chain(repeat(least));
    -weights.iter().zip(profits).map(|(weight, profit)| weight * profit).sum::<f64>()
}

/// The scaled bound on the worst loss. `OPT` is found only where the first-best surplus leaves it
/// in doubt.
fn worst_loss(
    offers: &Offers,
    scenarios: &[Vec<f64>],
    optima: &mut HashMap<usize, Range>,
    prices: &mut Prices,
    floor: f64,
    clock: &Clock,
) -> f64 {
    let instance = offers.under(0).instance;
    let loss = |optimum: Range, profit: f64| match instance.objective {
        // Nothing is earned where nothing can be.
        Objective::Ratio if optimum.high <= 0.0 && profit.abs() <= ROUNDING_TIE => -1.0,
        objective => objective.most_loss(optimum, profit),
    };
    let (mut worst, mut doubtful, mut seen) = (f64::NEG_INFINITY, Vec::new(), 0);
    for (k, (costs, profit)) in profits(offers, scenarios, clock).enumerate() {
        let surplus = Agent::exact(instance.technology_of(k), &costs).surplus();
        let crude = loss(Range::new(0.0, surplus), profit);
        if crude <= floor.max(worst) || !instance.objective.needs_optimum() {
            worst = worst.max(crude);
        } else if let Some(&optimum) = optima.get(&k) {
            worst = worst.max(loss(optimum, profit));
        } else {
            doubtful.push((crude, k, profit));
        }
        seen += 1;
    }
    if seen < scenarios.len() {
        let most = instance.rewards.iter().fold(0.0, |most, reward| reward.max(most));
        return loss(Range::new(0.0, most), offers.least_profit_anywhere());
    }
    doubtful.sort_by_cached_key(|one| falling(one.0));
    for (place, (bound, k, profit)) in (1usize..).zip(doubtful) {
        if bound <= worst || (place.is_multiple_of(CLOCK_EVERY) && clock.expired()) {
            return worst.max(bound);
        }
        let (technology, written) = (instance.technology_of(k), &scenarios[k]);
        let optimum = prices.under(technology).optimum(&technology.scaled_costs(written), written);
        optima.insert(k, optimum);
        worst = worst.max(loss(optimum, profit));
    }
    worst
}
