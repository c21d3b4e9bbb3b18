//! The checks on a result that has a certificate.

use std::time::Duration;

use papu::{Contract, CostSet, Objective, Problem, Settings, Solution, Status};

use crate::fault::{Checked, ensure};
use crate::loss::Losses;
use crate::model::Model;
use crate::{best, form, sets, worst};

/// The time for a search whose contract need not be the best.
const BRIEF: Duration = Duration::from_millis(50);

/// Whether a certificate can cover a problem.
pub fn is_covered(problem: &Problem) -> bool {
    match problem.costs() {
        CostSet::Ball(ball) => [1.0, 2.0, f64::INFINITY].contains(&ball.p),
        _ => true,
    }
}

/// Solves with a certificate, and verifies the result as it is saved.
pub fn solve(problem: &Problem, settings: &Settings) -> Checked<Solution> {
    let found = papu::solve(problem, &settings.clone().with_certify(true))?;
    let checked = papu::verify(problem, &Solution::from_json(&found.to_json())?);
    ensure!(checked.verified, "a certificate does not verify", checked.failure);
    let ordered = found.value.lower <= found.value.upper;
    ensure!(ordered, "the certified bounds are out of order", found.value);
    Ok(found)
}

/// A result whose bounds the checker confirms to within its gap.
///
/// No certificate covers some balls. There the checker confirms the bound on the class from the
/// witness alone, and the reference replays the contract.
pub fn confirmed(problem: &Problem, settings: &Settings) -> Checked<Solution> {
    if is_covered(problem) {
        let found = solve(problem, settings)?;
        ensure!(
            found.uncertified.is_none(),
            "the checker confirms less",
            found.value,
            found.uncertified
        );
        return Ok(found);
    }
    let (found, model, objective) =
        (papu::solve(problem, settings)?, Model::new(problem), settings.objective);
    let stated = Losses::stated(objective, &model, found.value);
    worst::upper_bound(objective, problem, &model, &found.contract, stated)?;
    let scenarios = &found.witness.scenarios;
    let outside = scenarios.iter().find(|costs| !sets::contains(problem.costs(), costs));
    ensure!(outside.is_none(), "the witness leaves the set", outside);
    let listed = problem.clone().with_costs(CostSet::finite(scenarios.clone()))?;
    let proved = Losses::stated(objective, &model, solve(&listed, settings)?.value);
    let gap = model.share(settings.gap_for(&listed));
    ensure!(
        stated.lower <= proved.lower + gap,
        "the witness does not force the bound",
        stated,
        proved
    );
    Ok(found)
}

/// Checks that a certificate changes nothing but to widen the bounds.
pub fn agrees(problem: &Problem, plain: &Solution, certified: &Solution) -> Checked {
    let is_timed = |one: &Solution| one.status == Status::TimeLimit;
    if is_timed(plain) || is_timed(certified) {
        return Ok(());
    }
    let (own, proved) = (plain.value, certified.value);
    // Where `OPT` may jump, a search that must be certified does without the exact edges.
    let may_jump =
        !matches!(problem.costs(), CostSet::Finite(_)) && !problem.has_continuous_optimum();
    if may_jump && certified.status == Status::Approximate {
        let overlap = proved.lower <= own.upper && own.lower <= proved.upper;
        ensure!(overlap, "the certified bounds are apart from the search's", own, proved);
        return Ok(());
    }
    ensure!(plain.contract == certified.contract, "a certificate changes the contract");
    let is_within = proved.lower <= own.lower && own.upper <= proved.upper;
    ensure!(is_within, "the certified bounds are not around the search's", own, proved);
    let is_told = plain.status == certified.status || certified.uncertified == Some(own);
    ensure!(is_told, "a certificate changes the status and does not say why", own, proved);
    Ok(())
}

/// Checks all that a verified result promises. On a continuous set, the bound on the class is only
/// held against the contract that a new search finds.
pub fn is_true(problem: &Problem, settings: &Settings, found: &Solution) -> Checked {
    let (model, objective) = (Model::new(problem), settings.objective);
    // An item that is there twice does no harm.
    let menu = &found.contract.menu;
    let first = (0..menu.len()).filter(|&i| !menu[..i].contains(&menu[i]));
    form::check(&model, settings, &Contract::new(first.map(|i| menu[i].clone()).collect()))?;
    for (objective, bounds) in [(objective, found.value), (Objective::Regret, found.regret.into())]
    {
        let stated = Losses::stated(objective, &model, bounds);
        worst::upper_bound(objective, problem, &model, &found.contract, stated)?;
    }
    if matches!(problem.costs(), CostSet::Finite(_)) {
        let mut cut_short = found.clone();
        cut_short.status = Status::TimeLimit;
        return best::bounds(problem, settings, &cut_short);
    }
    let again = papu::solve(problem, &settings.clone().with_time_limit(BRIEF))?.value;
    let [stated, reached] = [found.value, again].map(|one| Losses::stated(objective, &model, one));
    ensure!(
        stated.widened(objective).lower <= reached.upper,
        "a contract beats lower",
        stated,
        reached
    );
    Ok(())
}
