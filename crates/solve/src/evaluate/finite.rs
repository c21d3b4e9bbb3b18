//! The worst case of an offer over a list of scenarios. Floating point bounds the loss in each, and
//! those that could be the worst are replayed in exact fractions.

use std::sync::LazyLock;

use dashu_ratio::RBig;

use super::exact_optimum::exact_optimum;
use super::{Assessment, Prices, Scenarios, average};
use crate::program::{Offers, Ties, exact};
use crate::run::{Clock, map_each};
use papu_lp::vector::{argmax, falling};
use papu_model::{Objective, decimal};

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
    order.sort_by_cached_key(|&k| falling(bounds[k]));
    let mut prices = Prices::new(instance, instance.technology(), clock);
    let (mut upper, mut complete) = (decimal::exact(instance.least_loss()), true);
    let mut replayed = Vec::new();
    for (rank, &k) in order.iter().enumerate() {
        let bound = decimal::exact(instance.upper_loss(bounds[k]));
        if rank > 0 && bound <= upper {
            break;
        }
        if rank > 0 && clock.expired() {
            (upper, complete) = (bound, false);
            break;
        }
        let (agent, written) = (scenarios.agent(k), &scenarios.written[k]);
        let profit = exact::profit(offers.to(agent), written, ties);
        let (known, objective) = (scenarios.optima[k], instance.objective);
        let optimum = match objective {
            _ if !objective.needs_optimum() => RBig::ZERO,
            // A loss of money is the greater share of `OPT`, the smaller that is.
            Objective::Ratio if profit < RBig::ZERO => decimal::exact(-instance.upper(-known.low)),
            _ if rank < MOST_EXACT || scenarios.loss(k).scale == 0.0 => {
                exact_optimum(prices.under(agent.technology), agent, written, clock)
            }
            _ => decimal::exact(instance.upper(known.high)),
        };
        replayed.push(objective.reached_loss(known, decimal::nearest(&profit) / instance.unit));
        upper = upper.max(objective.exact_loss(&optimum, &profit));
    }
    let worst = order[argmax(replayed).unwrap_or(0)];
    let (offer, costs) =
        (offers.to(scenarios.agent(worst)).offer, scenarios.written[worst].clone());
    let mut found = Assessment::new(offer, costs, ties, decimal::at_least(&upper), complete, clock);
    found.worst_case.index = scenarios.indices.get(worst).copied();
    if instance.averages() {
        let (reached, upper, complete) = average::loss(offers, scenarios, &bounds, ties, clock);
        found = Assessment { reached, upper, complete, ..found };
    }
    found
}

/// A scaled upper bound on each scenario's loss. Once time is up, the bounds are crude.
fn loss_bounds(offers: &Offers, scenarios: &Scenarios, ties: Ties, clock: &Clock) -> Vec<f64> {
    let least_ever = LazyLock::new(|| offers.least_profit_at_once());
    let bound = |k: usize, late: bool| {
        let decision = || offers.to(scenarios.agent(k));
        let profit = match ties {
            _ if late => *least_ever,
            Ties::Exact => decision().least_profit(),
            Ties::Within(tie) if scenarios.loss(k).scale == 0.0 => decision().profit(tie) - tie,
            Ties::Within(tie) => decision().profit(tie),
        };
        scenarios.instance.objective.most_loss(scenarios.optima[k], profit)
    };
    let length = (BATCH_WORK / offers.size()).max(1);
    let batch = |first: usize| -> Vec<f64> {
        let late = first > 0 && clock.expired();
        (first..scenarios.len().min(first + length)).map(|k| bound(k, late)).collect()
    };
    map_each((0..scenarios.len()).step_by(length).collect(), true, batch).concat()
}
