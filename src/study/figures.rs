//! The figures of a report: a solution, and the studies that explain it.

use super::earnings::{self, Earnings, Pair};
use super::{Comparison, Sweep, compare, sweep};
use crate::evaluate::evaluate;
use crate::run::{Clock, with_threads};
use crate::solve::{paper, solve_by};
use crate::{Class, Contract, Evaluation, Problem, Regret, Result, Settings, Solution, Status};

/// The share of the time limit for the solution.
const SOLVING: f64 = 0.7;
/// The share of the time limit for each study. One that is cut short still has true bounds.
const STUDYING: f64 = 1.0 / 12.0;
const SWEEP_STEPS: usize = 10;

/// A study is missing if the run ended before it.
pub(crate) struct Figures {
    pub solution: Solution,
    /// The contract that is best for the central costs, and its regret.
    pub guess: Option<(Contract, Evaluation)>,
    pub earnings: Option<Earnings>,
    pub comparison: Option<Comparison>,
    /// Also missing if the cost set is one point.
    pub sweep: Option<Sweep>,
}

pub(crate) fn figures(problem: &Problem, settings: &Settings) -> Result<Figures> {
    with_threads(settings, || {
        let clock = Clock::start(settings);
        let solution = solve_by(problem, settings, &clock.share(SOLVING))?;
        let next = || {
            let time_limit = settings.time_limit.mul_f64(STUDYING).min(clock.left());
            let (cancel, observer) = (settings.cancel.clone(), settings.observer.clone());
            let study = Settings { gap: settings.gap, ..Settings::new(settings.class) };
            (!clock.expired()).then_some(Settings { time_limit, cancel, observer, ..study })
        };
        let guess = next().map(|study| central_guess(problem, &study)).transpose()?;
        let earnings = guess.as_ref().zip(next()).map(|((contract, found), study)| {
            let chosen = (&solution.contract, &solution.worst_case);
            let pair = Pair { chosen, guess: (contract, &found.worst_case) };
            earnings::trace(problem, pair, &Clock::start(&study))
        });
        let mut comparison = next().map(|study| compare(problem, &study)).transpose()?;
        let gap = |class, regret| Settings { class, ..settings.clone() }.gap_at(problem, regret);
        for row in comparison.iter_mut().flat_map(|found| &mut found.rows) {
            let Ok(class) = row.name.parse() else { continue };
            take_better_bounds(
                class,
                (&mut row.regret, &mut row.contract, &mut row.status),
                &solution,
                gap,
            );
        }
        let mut sweep = next()
            .filter(|_| problem.costs().only_costs().is_none())
            .map(|study| sweep(problem, &study, SWEEP_STEPS, None))
            .transpose()?;
        if let Some(whole) = sweep.as_mut().and_then(|sweep| sweep.points.last_mut()) {
            let found = (&mut whole.regret, &mut whole.contract, &mut whole.status);
            take_better_bounds(solution.class, found, &solution, gap);
        }
        Ok(Figures { solution, guess, earnings, comparison, sweep })
    })
}

fn central_guess(problem: &Problem, settings: &Settings) -> Result<(Contract, Evaluation)> {
    let single = Settings { class: Class::Deterministic, ..settings.clone() };
    let clock = Clock::start(settings);
    let contract = paper::central(problem, &single, &clock.share(0.5))?.contract;
    let (found, _) = evaluate(problem, &contract, &single.with_time_limit(clock.left()))?;
    Ok((contract, found))
}

/// The solution had more time than a study, so its contract or its bound may be better. Within its
/// gap it also takes the place of the study's contract, so that the page shows one answer.
fn take_better_bounds(
    class: Class,
    (regret, contract, status): (&mut Regret, &mut Contract, &mut Status),
    solution: &Solution,
    gap: impl Fn(Class, f64) -> f64,
) {
    if solution.class.contains(class) {
        regret.lower = regret.lower.max(solution.regret.lower);
    }
    let narrower = gap(solution.class, regret.upper).min(gap(class, regret.upper));
    let enough = regret.upper.max(regret.lower + narrower);
    if class.contains(solution.class) && solution.regret.upper <= enough {
        (regret.upper, *contract) = (solution.regret.upper, solution.contract.clone());
    }
    regret.lower = regret.lower.min(regret.upper);
    if regret.upper - regret.lower <= gap(class, regret.upper) {
        *status = Status::Optimal;
    }
}
