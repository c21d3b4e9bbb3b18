//! The mixes of numbers that are refused: a tiny probability beside a prohibitive cost, beside
//! another type's ordinary one, or as the only way around the caps.
//!
//! A [`PaymentSpace`](super::PaymentSpace) scales each outcome by the action most likely to reach
//! it. If no payment tempts that action, a huge one on the outcome can be the best way to buy
//! another action that almost never reaches it. The kernel does not see so small a slope, and
//! would give wrong bounds.

use super::{Chances, Instance};
use crate::{Error, Problem, Result};
use papu_lp::vector::argmax;
use papu_model::tolerance::PIVOT;
use papu_model::{Matrix, Objective, decimal, require};

/// Payments of up to this many times the unit are always safe.
const ORDINARY: f64 = 100.0;

/// The instance, if it has this objective and can be trusted all over the problem's cost set.
pub(crate) fn checked_instance(problem: &Problem, objective: Objective) -> Result<Instance<'_>> {
    crate::run::check_objective(problem, objective)?;
    checked_with(problem, objective, problem.matrices(), || problem.extent().1)
}

/// The instance that has only the actions' own probabilities, if it can be trusted at costs up to
/// `highest`.
pub(crate) fn checked_instance_up_to(
    problem: &Problem,
    highest: impl Fn() -> Vec<f64>,
) -> Result<Instance<'_>> {
    checked_with(problem, Objective::Regret, [problem.matrix()], highest)
}

/// The `highest` costs can take many programs to find, so they are asked for only if some slope is
/// too small to see.
fn checked_with<'a>(
    problem: &'a Problem,
    objective: Objective,
    matrices: impl IntoIterator<Item = &'a Matrix>,
    highest: impl Fn() -> Vec<f64>,
) -> Result<Instance<'a>> {
    problem.agent().check_risk_neutral()?;
    let matrices = Vec::from_iter(matrices);
    let checked = |unit: f64| {
        let chances = matrices.iter().map(|matrix| Chances::of(matrix));
        let instance = Instance::in_unit(problem, objective, chances, unit);
        check(&instance, &highest).map(|()| instance)
    };
    // A cost that is prohibitive beside a small unit may be ordinary beside the largest reward.
    checked(problem.unit()).or_else(|refusal| match problem.scale() {
        scale if scale > problem.unit() => checked(scale),
        _ => Err(refusal),
    })
}

fn check(instance: &Instance, highest: impl Fn() -> Vec<f64>) -> Result<()> {
    let (space, problem) = (&instance.space, instance.problem);
    let (actions, all) = (problem.actions(), 0..instance.rewards.len());
    let (pay, most_pay) = (space.stacked_pay(), instance.most_useful_pay());
    let unseen = |slope: f64| 0.0 < slope && slope < PIVOT;
    if !all.clone().flat_map(|a| pay.row(a)).copied().any(unseen) {
        return Ok(());
    }
    let highest = highest();
    let costs = instance.technologies.iter().flat_map(|one| one.scaled_costs(&highest));
    let (costs, name) = (Vec::from_iter(costs), |a: usize| &actions[a % instance.actions()].name);
    for (j, coordinate) in space.basis.coordinates.iter().enumerate() {
        let likeliest = argmax(all.clone().map(|a| pay.row(a)[j])).unwrap_or(0);
        let outcome = || &problem.outcomes()[coordinate.direction[0].0].name;
        require!(
            !(unseen(pay.row(likeliest)[j]) && space.ranges[j].high.is_infinite())
                || space.allows_flat_bonus(),
            "outcome \"{}\" all but never happens, and has no cap while others have. The best \
             contract could then pay a fortune on it, which is past the limit on amounts. Make its \
             probabilities 0, or give it a max_payment",
            outcome()
        );
        // Among some actions, one that a fortune on this coordinate could buy unseen.
        let bought_by_fortune = |among: std::ops::Range<usize>, most: f64| {
            let slope = |a: usize| pay.row(a)[j];
            // Past this, some action leaves the agent more than any reward is worth.
            let useful = among.clone().map(|a| (most_pay + costs[a]) / slope(a));
            let reach = useful.fold(space.ranges[j].high.min(most), f64::min);
            // A slope that all actions share does nothing that a flat bonus could not.
            let working = among.clone().filter(|&a| !instance.is_decline(a)).map(slope);
            let shared = if space.allows_flat_bonus() { working.fold(1.0, f64::min) } else { 0.0 };
            let matters = |&a: &usize| unseen(slope(a)) && (slope(a) - shared) * reach > PIVOT;
            among.filter(|_| reach > most_pay + ORDINARY).find(matters)
        };
        if let Some(rare) = bought_by_fortune(all.clone(), most_pay + costs[likeliest]) {
            return Err(Error::Input(format!(
                "outcome \"{}\" is over a billion times less likely under action \"{}\" than \
                 under action \"{}\", whose cost can be prohibitive. The best contract could \
                 then pay a fortune on it, which is past the limit of floating point. Remove the \
                 prohibitive action, make the tiny probability 0, or set max_payment to {:?} or \
                 less",
                outcome(),
                name(rare),
                name(likeliest),
                decimal::product(ORDINARY, instance.unit)
            )));
        }
        // A type's `OPT` is for that type alone, so no other type holds its payments down.
        for technology in instance.technologies.iter().filter(|_| instance.has_types()) {
            let own = technology.first()..technology.first() + instance.actions();
            if let Some(rare) = bought_by_fortune(own, f64::INFINITY) {
                let count = problem.costs().listed().map_or(0, |set| set.scenarios.len());
                let has_it = |&k: &usize| problem.matrix_place(k) == technology.index;
                let scenario = problem.stated_place((0..count).find(has_it).unwrap_or(0));
                return Err(Error::Input(format!(
                    "outcome \"{}\" is over a billion times less likely under action \"{}\" in \
                     scenario {} than it can be in another. The best contract for that scenario \
                     could then pay a fortune on it, which is past the limit of floating point. \
                     Make the tiny probability 0, or set max_payment to {:?} or less",
                    outcome(),
                    name(rare),
                    scenario + 1,
                    decimal::product(ORDINARY, instance.unit)
                )));
            }
        }
    }
    Ok(())
}
