//! The mixes of numbers that are refused: a tiny probability beside a prohibitive cost, or as the
//! only way around the caps.
//!
//! A [`PaymentSpace`](super::PaymentSpace) scales each outcome by the action most likely to reach
//! it. If no payment tempts that action, a huge one on the outcome can be the best way to buy
//! another action that almost never reaches it. The kernel does not see so small a slope, and
//! would give wrong bounds.

use super::{Chances, Instance};
use crate::error::require;
use crate::lp::vector::argmax;
use crate::model::{Criterion, decimal};
use crate::tolerance::PIVOT;
use crate::{Error, Problem, Result};

/// Payments of up to this many times the unit are always safe.
const ORDINARY: f64 = 100.0;

/// The instance, if it can be trusted all over the problem's cost set.
pub(crate) fn checked_instance(problem: &Problem) -> Result<Instance<'_>> {
    checked_instance_up_to(problem, || problem.costs().kind().extent().1)
}

/// The instance, if it can be trusted at costs up to `highest`. Those can take many programs to
/// find, so they are asked for only if some slope is too small to see.
pub(crate) fn checked_instance_up_to(
    problem: &Problem,
    highest: impl Fn() -> Vec<f64>,
) -> Result<Instance<'_>> {
    // A cost that is prohibitive beside a small unit may be ordinary beside the largest reward.
    checked(Instance::new(problem), &highest).or_else(|refusal| match problem.scale() {
        scale if scale > problem.unit() => checked(
            Instance::in_unit(problem, Criterion::REGRET, [Chances::of(problem)], scale),
            &highest,
        ),
        _ => Err(refusal),
    })
}

fn checked<'a>(instance: Instance<'a>, highest: impl Fn() -> Vec<f64>) -> Result<Instance<'a>> {
    let (space, problem) = (&instance.space, instance.problem);
    let actions = problem.actions();
    let (pay, most_pay) = (space.pay(instance.technology()), instance.most_useful_pay());
    let unseen = |slope: f64| 0.0 < slope && slope < PIVOT;
    if !(0..actions.len()).flat_map(|a| pay.row(a)).copied().any(unseen) {
        return Ok(instance);
    }
    let costs = instance.technology().scaled_costs(&highest());
    for (j, coordinate) in space.basis.coordinates.iter().enumerate() {
        let slopes = (0..actions.len()).map(|a| pay.row(a)[j]);
        let likeliest = argmax(slopes.clone()).unwrap_or(0);
        let outcome = || &problem.outcomes()[coordinate.direction[0].0].name;
        require!(
            !(unseen(pay.row(likeliest)[j]) && space.ranges[j].high.is_infinite())
                || space.allows_flat_bonus(),
            "outcome \"{}\" all but never happens, and has no cap while others have. The best \
             contract could then pay a fortune on it, which is past the limit on amounts. Make its \
             probabilities 0, or give it a max_payment",
            outcome()
        );
        // Past this, some action leaves the agent more than any reward is worth.
        let useful = slopes.clone().zip(&costs).map(|(slope, cost)| (most_pay + cost) / slope);
        let reach = useful.fold(space.ranges[j].high.min(most_pay + costs[likeliest]), f64::min);
        // A slope that all actions share does nothing that a flat bonus could not.
        let shared =
            if space.allows_flat_bonus() { slopes.clone().fold(1.0, f64::min) } else { 0.0 };
        let matters = |slope: f64| unseen(slope) && (slope - shared) * reach > PIVOT;
        if let Some(rare) = slopes.clone().position(matters).filter(|_| reach > most_pay + ORDINARY)
        {
            return Err(Error::Input(format!(
                "outcome \"{}\" is over a billion times less likely under action \"{}\" than \
                 under action \"{}\", whose cost can be prohibitive. The best contract could \
                 then pay a fortune on it, which is past the limit of floating point. Remove the \
                 prohibitive action, make the tiny probability 0, or set max_payment to {:?} or \
                 less",
                outcome(),
                actions[rare].name,
                actions[likeliest].name,
                decimal::product(ORDINARY, instance.unit)
            )));
        }
    }
    Ok(instance)
}
