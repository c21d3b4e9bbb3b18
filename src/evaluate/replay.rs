//! The worst case of an offer over a list of scenarios.

use dashu::rational::RBig;

use super::exact;
use super::offer::Offer;
use super::prices::Prices;
use super::scenarios::Scenarios;
use super::{Assessment, Ties};
use crate::WorstCase;
use crate::lp::vector::argmax;
use crate::model::decimal;
use crate::run::{Clock, map_each};

/// How many of the worst scenarios have their best possible earnings found in fractions.
const MOST_EXACT: usize = 12;

/// A scaled upper bound on each scenario's regret.
fn ceilings(offer: &Offer, scenarios: &Scenarios, ties: Ties, clock: &Clock) -> Vec<f64> {
    let everything = (0..offer.draws.len())
        .flat_map(|draw| (0..offer.instance.actions()).map(move |a| (draw, a)));
    let least_ever = everything.map(|(draw, a)| offer.utility(draw, a)).fold(0.0, f64::min)
        * (1.0 + 1e-8)
        - 1e-8;
    let ceiling = |k: usize, late: bool| {
        scenarios.best[k].high
            - match ties {
                _ if late => least_ever,
                Ties::Exact => offer.least_utility(scenarios.costs(k)),
                Ties::Within(tie) => offer.pick(scenarios.costs(k), tie).1.principal,
            }
    };
    let length = (100_000 / (offer.draws.len() * offer.instance.actions())).max(1);
    let run = |first: usize| -> Vec<f64> {
        let late = first > 0 && clock.expired();
        (first..scenarios.len().min(first + length)).map(|k| ceiling(k, late)).collect()
    };
    map_each((0..scenarios.len()).step_by(length).collect(), true, run).concat()
}

/// Replays the offer in every scenario that could be the worst.
pub(super) fn assess(
    offer: &Offer,
    scenarios: &Scenarios,
    ties: Ties,
    clock: &Clock,
) -> Assessment {
    let instance = offer.instance;
    let ceilings = ceilings(offer, scenarios, ties, clock);
    let mut order: Vec<usize> = (0..scenarios.len()).collect();
    order.sort_by(|&k, &l| ceilings[l].total_cmp(&ceilings[k]));
    let mut prices = Prices::new(instance, clock);
    let (mut upper, mut complete) = (RBig::ZERO, true);
    let mut replayed = Vec::new();
    for (rank, &k) in order.iter().enumerate() {
        let ceiling = decimal::exact(instance.upper(ceilings[k]));
        if rank > 0 && ceiling <= upper {
            break;
        }
        if rank > 0 && clock.expired() {
            (upper, complete) = (ceiling, false);
            break;
        }
        let written = &scenarios.written[k];
        let utility = earnings(offer, written, ties);
        let best = if rank < MOST_EXACT {
            exact::best_possible(&mut prices, instance, written, clock)
        } else {
            decimal::exact(instance.upper(scenarios.best[k].high))
        };
        replayed.push(scenarios.best[k].low - decimal::nearest(&utility) / instance.unit);
        upper = upper.max(best - utility);
    }
    let worst = order[argmax(replayed).unwrap_or(0)];
    assessment(
        offer,
        scenarios.written[worst].clone(),
        ties,
        decimal::at_least(&upper),
        complete,
        clock,
    )
}

fn earnings(offer: &Offer, written: &[f64], ties: Ties) -> RBig {
    let instance = offer.instance;
    match ties {
        Ties::Exact => exact::utility(offer, written),
        Ties::Within(tie) => {
            let scaled = instance.scaled(written);
            let (item, _) = offer.pick(&scaled, tie);
            offer.items[item].clone().fold(RBig::ZERO, |sum, draw| {
                let action = offer.action(draw, &scaled, tie);
                let utility = instance.exact_reward(action) - offer.exact_pay(draw, action);
                sum + decimal::exact(offer.draws[draw].probability) * utility
            })
        }
    }
}

/// Completes an upper bound with the figures at the costs where the offer was found to do worst.
pub(super) fn assessment(
    offer: &Offer,
    costs: Vec<f64>,
    ties: Ties,
    upper: f64,
    complete: bool,
    clock: &Clock,
) -> Assessment {
    let instance = offer.instance;
    let utility = decimal::nearest(&earnings(offer, &costs, ties));
    let best =
        Prices::new(instance, &clock.with_grace()).best(&instance.scaled(&costs), &costs).low;
    let shown = decimal::round_at(best * instance.unit, decimal::magnitude(instance.unit) - 13);
    Assessment {
        reached: instance.lower(best - utility / instance.unit).min(upper),
        upper,
        complete,
        worst_case: WorstCase { costs, best_possible: shown.max(utility), utility },
        hurting: Vec::new(),
    }
}
