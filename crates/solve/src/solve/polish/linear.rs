//! A linear contract in short decimals.
//!
//! The share is a short decimal, or else the largest payment is, as under a cap. The other payments
//! may then have no exact decimal, and as a last resort they are the nearest ones.

use dashu_ratio::RBig;

use super::context::Context;
use super::replay::Replay;
use crate::Contract;
use crate::program::PaymentSpace;
use papu_model::decimal;

/// The most digits of a share that are tried.
const MOST_SHARE_DIGITS: i32 = 12;

/// The first contract near `raw` that meets the goal, or else the best, with its share. Unless
/// `allow_ties`, it is one last digit away from `raw`.
pub(super) fn polish(
    context: &Context,
    raw: &Contract,
    goal: f64,
    allow_ties: bool,
) -> (Contract, f64) {
    let (mut replay, terms) = (Replay::new(context), &context.space.allowed);
    let mut best = (f64::INFINITY, Contract::deterministic(terms.least.clone()), 0.0);
    for (contract, share) in candidates(context, raw, allow_ties) {
        if !(0.0..=1.0).contains(&share) || contract.check(context.instance.problem).is_err() {
            continue;
        }
        let loss = replay.loss(&contract, best.0);
        if loss <= goal {
            return (contract, share);
        } else if loss < best.0 {
            best = (loss, contract, share);
        }
    }
    (best.1, best.2)
}

/// Contracts with their shares, from the fewest digits to the most.
fn candidates(
    context: &Context,
    raw: &Contract,
    allow_ties: bool,
) -> impl Iterator<Item = (Contract, f64)> {
    let (least, direction) =
        (&context.space.allowed.least, &context.space.basis.coordinates[0].direction);
    let top = direction.iter().fold(0.0, |most, entry| entry.1.max(most));
    let above_least =
        raw.draws().flat_map(|draw| draw.payments.iter().zip(least).map(|(p, l)| p - l));
    let paid = above_least.fold(0.0, f64::max);
    let nudges = if allow_ties { &[0.0, 1.0, -1.0][..] } else { &[1.0, -1.0] };
    let tries =
        (0..=MOST_SHARE_DIGITS).flat_map(move |d| nudges.iter().map(move |nudge| (d, nudge)));
    let tries =
        [false, true].into_iter().flat_map(move |rough| tries.clone().map(move |t| (rough, t)));
    tries.filter(move |_| top > 0.0).flat_map(move |(rough, (digits, nudge))| {
        let near = |value: f64, exponent: i32| {
            decimal::exact(decimal::shifted(decimal::steps(value, exponent) + nudge, exponent))
        };
        let short_share =
            (!rough).then(|| paying(context.space, near(paid / top, -digits), true)).flatten();
        let ratio = near(paid, decimal::magnitude(top) - digits) / decimal::exact(top);
        short_share.into_iter().chain(paying(context.space, ratio, rough))
    })
}

/// The contract that pays a share. Unless `rough`, every payment must be exact.
pub(in crate::solve) fn paying(
    space: &PaymentSpace,
    share: RBig,
    rough: bool,
) -> Option<(Contract, f64)> {
    let mut payments = space.allowed.least.clone();
    for &(w, reward) in &space.basis.coordinates[0].direction {
        let exact = &share * decimal::exact(reward) + decimal::exact(payments[w]);
        payments[w] =
            Some(decimal::nearest(&exact)).filter(|&p| rough || decimal::exact(p) == exact)?;
    }
    Some((Contract::deterministic(payments), decimal::nearest(&share)))
}
