//! The checks on a result that has a certificate.

use papu::{CostSet, Problem, Settings, Solution, Status};

use super::fault::{Checked, ensure};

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

/// Checks that a certificate changes nothing but to widen the bounds.
pub fn agrees(plain: &Solution, certified: &Solution) -> Checked {
    let is_timed = |one: &Solution| one.status == Status::TimeLimit;
    if is_timed(plain) || is_timed(certified) {
        return Ok(());
    }
    ensure!(plain.contract == certified.contract, "a certificate changes the contract");
    let (own, proved) = (plain.value, certified.value);
    let is_within = proved.lower <= own.lower && own.upper <= proved.upper;
    ensure!(is_within, "the certified bounds are not around the search's", own, proved);
    let is_told = plain.status == certified.status || certified.uncertified == Some(own);
    ensure!(is_told, "a certificate changes the status and does not say why", own, proved);
    Ok(())
}
