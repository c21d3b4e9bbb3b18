//! The agent's response and the best possible earnings, in exact fractions of the user's units.

use dashu::rational::RBig;

use super::instance::Instance;
use super::offer::Offer;
use super::prices::Prices;
use super::space::Coordinates;
use crate::lp::exact::{ExactRow, Exactly, minimize};
use crate::model::decimal::exact;
use crate::run::Clock;

/// Programs with more rows than this are not solved in fractions, which would take too long.
pub(super) const MOST_EXACT_ROWS: usize = 24;

/// What the principal earns from an offer at costs as written, with no tolerance. Floating point
/// only rules out the choices that are not close.
pub(crate) fn utility(offer: &Offer, written: &[f64]) -> RBig {
    let costs = offer.instance.scaled(written);
    // The pair (agent, principal) is ordered as the agent chooses.
    let action_gains = |draw: usize, action: usize| {
        let pay = offer.exact_pay(draw, action);
        (
            pay - exact(written.get(action).copied().unwrap_or(0.0)),
            offer.instance.exact_reward(action) - pay,
        )
    };
    let item_gains = |item: usize| {
        offer.items[item].clone().fold((RBig::ZERO, RBig::ZERO), |(agent, principal), draw| {
            let actions = offer.possible_actions(draw, &costs);
            let best = actions.map(|action| action_gains(draw, action)).max().unwrap_or_default();
            let probability = exact(offer.draws[draw].probability);
            (agent + &probability * best.0, principal + probability * best.1)
        })
    };
    offer.possible_items(&costs).into_iter().map(item_gains).max().unwrap_or_default().1
}

/// An action's expected pay per unit of each payment, or of each raise under monotone payments.
pub(super) fn pay_row(instance: &Instance, action: usize) -> Vec<RBig> {
    let mut row = instance.exact_row(action).to_vec();
    if instance.space.coordinates == Coordinates::Raises {
        (1..row.len()).rev().for_each(|w| row[w - 1] = &row[w - 1] + &row[w]);
    }
    row
}

/// How much more `action` is paid than `other`, as terms over the first variables.
pub(super) fn advantage(instance: &Instance, action: usize, other: usize) -> Vec<(usize, RBig)> {
    let pairs = pay_row(instance, action).into_iter().zip(pay_row(instance, other));
    pairs.map(|(own, other)| own - other).enumerate().collect()
}

/// The cap on payments, as rows over the first variables.
pub(super) fn rule_rows(instance: &Instance) -> Vec<ExactRow> {
    let Some(cap) = instance.space.cap else { return Vec::new() };
    let row = |columns: std::ops::Range<usize>| ExactRow {
        terms: columns.map(|column| (column, RBig::NEG_ONE)).collect(),
        at_least: -exact(cap),
    };
    let dimension = instance.space.dimension();
    match instance.space.coordinates {
        Coordinates::Raises => vec![row(0..dimension)],
        _ => (0..dimension).map(|w| row(w..w + 1)).collect(),
    }
}

/// Whether payments that obey the rules buy an action at costs as written. If the clock expires
/// first, the answer is no.
pub(super) fn buys(instance: &Instance, action: usize, written: &[f64], clock: &Clock) -> bool {
    let cost = |action: usize| exact(written.get(action).copied().unwrap_or(0.0));
    let mut rows = rule_rows(instance);
    rows.extend((0..instance.actions()).map(|other| ExactRow {
        terms: advantage(instance, action, other),
        at_least: cost(action) - cost(other),
    }));
    matches!(minimize(&pay_row(instance, action), &rows, &|| clock.expired()), Exactly::Least(_))
}

/// An upper bound on the best possible earnings at costs as written. It is exact unless a program
/// is too large or the clock expires: each action that could be the best is priced in fractions,
/// on the rows that bind in floating point.
pub(crate) fn best_possible(
    prices: &mut Prices,
    instance: &Instance,
    written: &[f64],
    clock: &Clock,
) -> RBig {
    let costs = instance.scaled(written);
    let cost = |action: usize| exact(written.get(action).copied().unwrap_or(0.0));
    let near = prices.best(&costs, written).low - 1e-9;
    // The actions that are passed over earn less than this.
    let mut most = exact(instance.upper(near)).max(RBig::ZERO);
    for action in 0..instance.decline() {
        let extra = |other: usize| costs[action] - costs[other];
        let mut ceiling = instance.rewards[action] - prices.floor(action, extra);
        if ceiling >= near && !clock.expired() {
            ceiling = instance.rewards[action] - prices.price(action, extra).low;
        }
        if ceiling < near {
            continue;
        }
        let binding = |(lp, first): (&crate::lp::Lp, usize)| -> Vec<usize> {
            (0..costs.len()).filter(|other| lp.dual(first + other) != 0.0).collect()
        };
        let mut others = prices.last(action).map(binding).unwrap_or_default();
        if !instance.problem.rules().is_empty() && costs.len() <= MOST_EXACT_ROWS {
            others = (0..costs.len()).collect();
        }
        let mut bound = exact(instance.upper(ceiling));
        if others.len() <= MOST_EXACT_ROWS && !clock.expired() {
            let mut rows = rule_rows(instance);
            rows.extend(others.into_iter().map(|other| ExactRow {
                terms: advantage(instance, action, other),
                at_least: cost(action) - cost(other),
            }));
            bound = match minimize(&pay_row(instance, action), &rows, &|| clock.expired()) {
                Exactly::Least(price) => (instance.exact_reward(action) - price).min(bound),
                Exactly::Infeasible => RBig::ZERO,
                Exactly::Halted => bound,
            };
        }
        most = most.max(bound);
    }
    most
}
