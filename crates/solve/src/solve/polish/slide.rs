//! A tie that no move can break must hold in the decimals themselves. Rounding seldom finds such
//! decimals, but a few steps along the tie often do.

use super::context::Context;
use crate::Contract;
use papu_lp::vector::inner;
use papu_model::decimal;
use papu_model::tolerance::TIE_TO_BREAK;

/// The digits of the unit that the payments get.
const DIGITS: i32 = 7;
/// The most steps of the last digit that one payment takes, to either side.
const MOST_STEPS: i32 = 120;
/// The most ties that are followed.
const MOST_TIES: usize = 6;
/// A payment that is within this share of its last digit is a decimal of that length.
const DIGIT_SHARE: f64 = 1e-4;

/// Contracts near a single one that keep one of its ties exactly, by a change of two payments.
pub(super) fn candidates(context: &Context, raw: &Contract) -> Vec<Contract> {
    let Some(payments) = raw.payments().filter(|_| !context.fixed_payments) else {
        return Vec::new();
    };
    let last = decimal::magnitude(context.instance.unit) - DIGITS;
    let short = Vec::from_iter(payments.iter().map(|&payment| decimal::round_at(payment, last)));
    let (digit, outcomes, mut found) = (decimal::shifted(1.0, last), 0..short.len(), Vec::new());
    for row in ties(context, payments) {
        let lead = decimal::round_at(inner(&row, payments), last);
        let pairs = outcomes.clone().flat_map(|v| outcomes.clone().map(move |w| (v, w)));
        for (v, w) in pairs.filter(|&(v, w)| v != w && row[v] * row[w] != 0.0) {
            let slid = |steps: i32| {
                let mut slid = short.clone();
                slid[v] = decimal::round_at(slid[v] + f64::from(steps) * digit, last);
                let needed = slid[w] + (lead - inner(&row, &slid)) / row[w];
                slid[w] = decimal::round_at(needed, last);
                let is_exact = (needed - slid[w]).abs() < DIGIT_SHARE * digit;
                (is_exact && context.space.allowed.admits(&slid)).then_some(slid)
            };
            let nearest = |side: i32| (0..MOST_STEPS).find_map(|steps| slid(side * steps));
            found.extend([1, -1].into_iter().filter_map(nearest).map(Contract::deterministic));
        }
    }
    found
}

/// For each pair of actions that some scenario is torn between, how their probabilities differ.
fn ties(context: &Context, payments: &[f64]) -> Vec<Vec<f64>> {
    let (pays, mut ties) = (context.instance.expected(payments), Vec::new());
    for agent in (0..context.scenarios.len()).map(|k| context.scenarios.agent(k)) {
        let (pays, never) = (agent.own(&pays), vec![0.0; payments.len()]);
        let rows = Vec::from_iter(agent.technology.rows().chain([&never[..]]));
        let is_best = |&a: &usize| pays[a] - agent.costs[a] > agent.utility(pays) - TIE_TO_BREAK;
        for pair in Vec::from_iter((0..pays.len()).filter(is_best)).windows(2) {
            let row = Vec::from_iter(rows[pair[0]].iter().zip(rows[pair[1]]).map(|(p, q)| p - q));
            ties.extend((ties.len() < MOST_TIES && !ties.contains(&row)).then_some(row));
        }
    }
    ties
}
