//! The worst case of an offer over a list of scenarios. Floating point bounds the loss in each, and
//! those that could be the worst are replayed in exact fractions.

use super::exact_optimum::exact_optimum;
use super::{Assessment, Prices, Scenarios};
use crate::lp::vector::argmax;
use crate::model::decimal;
use crate::program::{Offer, Offers, Ties, exact};
use crate::run::{Clock, map_each};

/// How many of the worst scenarios have their `OPT` found in fractions.
const MOST_EXACT: usize = 12;
/// About how many pays one thread looks at in one go.
const BATCH_WORK: usize = 100_000;

pub(super) fn assess(
    offers: &Offers,
    scenarios: &Scenarios,
    ties: Ties,
    clock: &Clock,
) -> Assessment {
    let instance = scenarios.instance;
    let bounds = loss_bounds(offers, scenarios, ties, clock);
    let mut order: Vec<usize> = (0..scenarios.len()).collect();
    order.sort_by(|&k, &l| bounds[l].total_cmp(&bounds[k]));
    let mut prices = Prices::new(instance, instance.technology(), clock);
    let (mut upper, mut complete) = (decimal::exact(instance.least_loss()), true);
    let mut replayed = Vec::new();
    for (rank, &k) in order.iter().enumerate() {
        let bound = decimal::exact(instance.upper(bounds[k]));
        if rank > 0 && bound <= upper {
            break;
        }
        if rank > 0 && clock.expired() {
            (upper, complete) = (bound, false);
            break;
        }
        let (agent, written) = (scenarios.agent(k), &scenarios.written[k]);
        let profit = exact::profit(offers.to(agent), written, ties);
        let optimum = if rank < MOST_EXACT {
            exact_optimum(prices.under(agent.technology), agent, written, clock)
        } else {
            decimal::exact(instance.upper(scenarios.optima[k].high))
        };
        replayed.push(scenarios.loss(k).of(decimal::nearest(&profit) / instance.unit));
        upper = upper.max(instance.criterion.exact(&optimum, &profit));
    }
    let worst = order[argmax(replayed).unwrap_or(0)];
    let (offer, costs) =
        (offers.to(scenarios.agent(worst)).offer, scenarios.written[worst].clone());
    Assessment::new(offer, costs, ties, decimal::at_least(&upper), complete, clock)
}

/// A scaled upper bound on each scenario's loss. Once time is up, the bounds are crude.
fn loss_bounds(offers: &Offers, scenarios: &Scenarios, ties: Ties, clock: &Clock) -> Vec<f64> {
    let least_ever = offers.all().iter().map(Offer::least_profit_anywhere).fold(0.0, f64::min);
    let bound = |k: usize, late: bool| {
        let decision = offers.to(scenarios.agent(k));
        let profit = match ties {
            _ if late => least_ever,
            Ties::Exact => decision.least_profit(),
            Ties::Within(tie) => decision.profit(tie),
        };
        scenarios.instance.criterion.at(scenarios.optima[k].high).of(profit)
    };
    let length = (BATCH_WORK / offers.size()).max(1);
    let batch = |first: usize| -> Vec<f64> {
        let late = first > 0 && clock.expired();
        (first..scenarios.len().min(first + length)).map(|k| bound(k, late)).collect()
    };
    map_each((0..scenarios.len()).step_by(length).collect(), true, batch).concat()
}
