//! The payments that give each [pure method](PureMethod) the most, up to a limit for each.
//!
//! With no audits, each method has one payment, and the greatest allowed ones are the answer. An
//! audited verdict has one payment for all its unaudited tasks, and one for each outcome that an
//! audit finds. The first is raised as far as any method needs and all allow, and the others then
//! take up the rest. Under floors and caps alone, no payments give any method more. In whole steps,
//! or where the rules leave payments to be [traded](super::traded), these are only some that cannot
//! be raised.

use crate::program::{Instance, PaymentSpace};
use papu_model::decimal;
use papu_model::judge::PureMethod;

/// `limits` has the most that each pure method may be paid. Payments keep no digit below `10^last`.
pub(super) fn payments(
    instance: &Instance,
    space: &PaymentSpace,
    limits: &[f64],
    last: i32,
) -> Vec<f64> {
    let (methods, allowed) = (instance.problem.pure_methods(), &space.allowed);
    let each = || methods.iter().copied().zip(limits.iter().copied());
    let mut caps = vec![f64::INFINITY; allowed.least.len()];
    each()
        .filter(|one| one.0.rate == 0.0)
        .for_each(|(method, limit)| caps[method.unaudited] = limit);
    let mixed = Vec::from_iter(each().filter(|one| one.0.rate > 0.0));
    let ceilings = space.greatest_within(&caps);
    if mixed.is_empty() {
        return ceilings;
    }
    let mut tier_of = vec![0; caps.len()];
    for (place, tier) in allowed.tiers.iter().enumerate() {
        tier.iter().for_each(|&w| tier_of[w] = place);
    }
    let mut needed = vec![f64::MIN; allowed.tiers.len()];
    for &(PureMethod { unaudited, audited, rate }, limit) in &mixed {
        let enough = (limit - rate * limit.min(ceilings[audited])) / (1.0 - rate);
        needed[tier_of[unaudited]] = needed[tier_of[unaudited]].max(enough);
    }
    let mut payments = allowed.least.clone();
    let tiers = 0..allowed.tiers.len();
    let first = tiers.clone().map(|tier| (tier, needed[tier])).filter(|pair| pair.1 > f64::MIN);
    for (tier, wanted) in first.chain(tiers.map(|tier| (tier, f64::INFINITY))) {
        let moves = |w: usize| tier_of[w] == tier || (allowed.monotone && tier_of[w] > tier);
        let most = mixed.iter().map(|&(method, limit)| highest(method, limit, &payments, moves));
        let most = most.fold(wanted.min(ceilings[allowed.tiers[tier][0]]), f64::min);
        let most = space.step_below(decimal::round_at(most, last));
        (0..payments.len()).filter(|&w| moves(w)).for_each(|w| payments[w] = payments[w].max(most));
    }
    space.nearest_allowed(payments)
}

/// The highest level to which the payments that move can be raised, with a method within its limit.
fn highest(method: PureMethod, limit: f64, payments: &[f64], moves: impl Fn(usize) -> bool) -> f64 {
    let parts = [(method.unaudited, 1.0 - method.rate), (method.audited, method.rate)];
    let alone = |[(own, share), (other, rest)]: [(usize, f64); 2]| {
        if moves(own) { (limit - rest * payments[other]) / share } else { f64::INFINITY }
    };
    let together =
        if moves(method.unaudited) && moves(method.audited) { limit } else { f64::INFINITY };
    alone(parts).min(alone([parts[1], parts[0]])).min(together)
}
