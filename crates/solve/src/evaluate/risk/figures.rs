//! The figures of a result: those of each purchase, the best action, and the first best.

use super::Utility;
use super::payments::DIGITS;
use super::program::{Program, weighted};
use super::start::Refusal;
use crate::Problem;
use crate::evaluate::{ActionPrice, FirstBest, Optimum, Purchase, Unbuyable};
use papu_lp::vector::{argmax, inner};
use papu_model::decimal;
use papu_model::tolerance::SUM_ROUNDING;

/// The digits of the pay that a variance and a risk premium are given to.
const DERIVED_DIGITS: i32 = 10;

/// What is found for one action.
pub(super) struct Priced {
    /// The payments and the expected pay if the action is seen.
    pub first_best: Option<(Vec<f64>, f64)>,
    pub purchase: Result<Purchase, Refusal>,
}

/// An amount to so many digits of a size.
pub(super) fn shortened(amount: f64, size: f64, digits: i32) -> f64 {
    decimal::round_at(amount, decimal::magnitude(size) + 1 - digits) + 0.0
}

/// The same, and never above the amount.
fn shortened_down(amount: f64, size: f64) -> f64 {
    let step = decimal::shifted(1.0, decimal::magnitude(size) + 1 - DIGITS);
    let near = shortened(amount, size, DIGITS);
    if near <= amount { near } else { shortened(near - step, size, DIGITS).min(amount) }
}

pub(super) fn purchase(program: &Program, payments: Vec<f64>, bound: f64) -> Purchase {
    let (curve, pays) = (program.market.curve, program.by_tier(&payments));
    let mean =
        |of: &dyn Fn(f64) -> f64| weighted(&program.chances, pays.iter().map(|&pay| of(pay)));
    let (pay, size) = (program.expected(&payments), mean(&f64::abs));
    let is_sure = program.spread(&pays) == 0.0;
    let variance = if is_sure { 0.0 } else { mean(&|own| (own - pay).powi(2)) };
    let premium =
        if is_sure { 0.0 } else { (pay - curve.pay(mean(&|own| curve.of(own)))).max(0.0) };
    let expected = shortened(pay, size, DIGITS);
    Purchase {
        payments,
        expected,
        variance: Some(shortened(variance, variance, DERIVED_DIGITS)),
        risk_premium: Some(shortened(premium, size, DERIVED_DIGITS)),
        lower: Some(shortened_down(bound, size).min(expected)),
    }
}

pub(super) fn optimum(
    net: &Problem,
    utility: Utility,
    priced: Vec<Priced>,
) -> (Optimum, Vec<Unbuyable>) {
    let by_outcome = net.rewards();
    let rewards = Vec::from_iter(net.probabilities().map(|row| inner(row, &by_outcome)));
    let (name, unit) = (|a: usize| net.actions()[a].name.clone(), net.scale());
    // The best action at these pays, if any is worth its pay, and what it earns.
    let best = |pay: &dyn Fn(&Priced) -> Option<f64>| {
        let profit = |(one, reward)| pay(one).map_or(f64::MIN, |pay: f64| reward - pay);
        let profits = Vec::from_iter(priced.iter().zip(&rewards).map(profit));
        let action =
            argmax(profits.iter().copied()).filter(|&a| profits[a] >= -SUM_ROUNDING * unit);
        (action, action.map_or(0.0, |a| profits[a].max(0.0)))
    };
    let short = |profit: f64| shortened(profit, unit, DIGITS + 1);
    let (action, profit) = best(&|one| Some(one.purchase.as_ref().ok()?.expected));
    let (seen, seen_profit) = best(&|one| Some(one.first_best.as_ref()?.1));
    let least =
        |one: &Priced| one.purchase.as_ref().map_or_else(|no| Some(no.least_pay), |p| p.lower);
    let error = (net.outcomes().len() as f64 * f64::EPSILON + SUM_ROUNDING) * unit;
    let most = best(&|one| Some(least(one)? - error)).1;
    let nothing = || net.allowed().least.clone();
    let first_best = FirstBest {
        utility: short(seen_profit),
        action: seen.map(name),
        payments: seen.and_then(|a| priced[a].first_best.clone()).map_or_else(nothing, |one| one.0),
    };
    let bought = action.and_then(|a| priced[a].purchase.as_ref().ok());
    let mut found = Optimum {
        utility: short(profit),
        action: action.map(name),
        payments: bought.map_or_else(nothing, |bought| bought.payments.clone()),
        utility_function: Some(utility),
        risk_premium: Some(bought.and_then(|bought| bought.risk_premium).unwrap_or(0.0)),
        upper: Some((0.0 - shortened_down(-most, unit)).max(short(profit))),
        first_best: Some(first_best),
        ..Optimum::of_nothing()
    };
    let mut unbuyable = Vec::new();
    for (action, Priced { first_best, purchase }) in priced.into_iter().enumerate() {
        let min_pay = purchase.map_err(|no| unbuyable.push(Unbuyable { action, cause: no.cause }));
        found.actions.push(ActionPrice {
            min_pay: min_pay.ok(),
            first_best_pay: first_best.map(|one| one.1),
            ..ActionPrice::unpriced(name(action))
        });
    }
    (found, unbuyable)
}
