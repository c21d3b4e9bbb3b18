//! Why a contract pays more for a worse outcome, and what payments that rise would cost.

use std::time::Duration;

use crate::run::Clock;
use crate::solve::solve_by;
use crate::{Contract, Method, Problem, Settings, Solution};
use papu_lp::vector::inner;
use papu_model::tolerance::USER_TIE;

/// The time for the search among rising payments.
const TIME: Duration = Duration::from_secs(1);

/// An outcome that pays more than a better one.
pub struct Fall {
    pub worse: usize,
    pub better: usize,
    /// The action that the agent takes at the central costs, and the nearest rival that the worse
    /// outcome tells it from better than the other does. Each comes with its chance of that outcome.
    pub sign: Option<[(usize, f64); 2]>,
}

/// The widest fall of a contract, if it has one that the rules do not force.
pub fn fall(problem: &Problem, contract: &Contract) -> Option<Fall> {
    let worth = problem.allowed().worth(&problem.likely_rewards());
    let (worse, better) = contract.fall(&worth)?;
    problem.allowed().rising(&worth, &worth)?;
    let sign = contract.payments().filter(|_| !problem.has_types()).and_then(|payments| {
        let rows = Vec::from_iter(problem.seen_chances());
        let (all, costs) = (0..rows.len(), problem.central_costs());
        let utility = |a: usize| inner(&rows[a], payments) - costs[a];
        let least = all.clone().map(utility).fold(f64::MIN, f64::max) - USER_TIE * problem.unit();
        let (plain, rewards) = (problem.as_plain(), problem.as_plain().rewards());
        let rewards = Vec::from_iter(plain.probabilities().map(|row| inner(row, &rewards)));
        let profit = |a: usize| rewards[a] - inner(&rows[a], payments);
        let best = all.clone().filter(|&a| utility(a) >= least);
        let taken = best.max_by(|&a, &b| profit(a).total_cmp(&profit(b)))?;
        let own = &rows[taken];
        let is_told = |&b: &usize| {
            own[worse] > rows[b][worse]
                && own[worse] * rows[b][better] > own[better] * rows[b][worse]
        };
        let rival = all.filter(is_told).max_by(|&a, &b| utility(a).total_cmp(&utility(b)))?;
        Some([taken, rival].map(|a| (a, rows[a][worse])))
    });
    Some(Fall { worse, better, sign })
}

/// If a contract falls, the best one that a brief search finds among those that rise. Unlike under
/// the rule `monotone`, `OPT` is as it was, so the two can be compared.
pub fn best_rising(
    problem: &Problem,
    contract: &Contract,
    settings: &Settings,
) -> Option<Solution> {
    fall(problem, contract).filter(|_| settings.method == Method::Certified)?;
    let mut search = settings.clone().with_time_limit(TIME.min(settings.time_limit));
    (search.is_rising, search.observer, search.probe.stages) = (true, None, None);
    let clock = Clock::start(&search);
    (!clock.expired()).then(|| solve_by(problem, &search, None, &clock).ok())?
}
