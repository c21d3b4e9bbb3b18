//! The figures of a report: a solution, and the studies that explain it.

use super::compare::CENTRAL_GUESS;
use super::earnings::{self, Earnings, Pair};
use super::sampling::{self, Prospect};
use super::{Comparison, Sweep, compare, sweep};
use crate::evaluate::{Simulation, evaluate};
use crate::model::Family;
use crate::run::{Clock, with_threads};
use crate::solve::{paper, solve_by};
use crate::{Class, Contract, Evaluation, Problem, Regret, Result, Settings, Solution, Status};

/// The share of the time limit for the solution.
const SOLVING: f64 = 0.7;
/// The share of the time limit for each study. One that is cut short still has true bounds.
const STUDYING: f64 = 1.0 / 12.0;
/// The share for the classes and their sizes.
const COMPARING: f64 = 1.0 / 8.0;
/// The share for what more trials are worth, which takes four searches.
const PROSPECTING: f64 = 0.25;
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
    /// If the problem has counts, the solution's losses in drawn truths.
    pub simulation: Option<Simulation>,
    pub prospects: Vec<Prospect>,
}

pub(crate) fn figures(problem: &Problem, settings: &Settings) -> Result<Figures> {
    with_threads(settings, || {
        let clock = Clock::start(settings);
        let solution = solve_by(problem, settings, &clock.share(SOLVING))?;
        let mut simulation =
            sampling::simulate_briefly(problem, &solution.contract, settings, true)?;
        // The solution's own figure may have had more time, and the page shows only one.
        simulation.iter_mut().zip(solution.sampling).for_each(|(brief, own)| brief.figure = own);
        let next_for = |share: f64| {
            let time_limit = settings.time_limit.mul_f64(share).min(clock.left());
            let (cancel, observer) = (settings.cancel.clone(), settings.observer.clone());
            let study = Settings {
                gap: settings.gap,
                seed: settings.seed,
                max_items: settings.max_items,
                max_draws: settings.max_draws,
                ..Settings::new(settings.class)
            };
            (!clock.expired()).then_some(Settings { time_limit, cancel, observer, ..study })
        };
        let next = || next_for(STUDYING);
        let confidence = settings.confidence;
        let guess = next().map(|study| central_guess(problem, &study)).transpose()?;
        let earnings = guess.as_ref().zip(next()).map(|((contract, found), study)| {
            let chosen = (&solution.contract, &solution.worst_case);
            let pair = Pair { chosen, guess: (contract, &found.worst_case) };
            earnings::trace(problem, pair, &Clock::start(&study))
        });
        let comparison =
            next_for(COMPARING).map(|study| compare(problem, &Settings { confidence, ..study }));
        let mut comparison = comparison.transpose()?;
        let gap = |family: Family, regret| {
            Settings { class: family.class, ..settings.clone() }.gap_at(problem, regret)
        };
        for row in comparison.iter_mut().flat_map(|found| &mut found.rows) {
            match (row.name.parse(), &guess) {
                (Ok(class), _) if confidence.is_none() => {
                    let found = (&mut row.regret, &mut row.contract, &mut row.status);
                    take_better_bounds(settings.family_of(class), found, &solution, gap);
                }
                (Ok(class), _) if class == solution.class && settings.round.is_none() => {
                    (row.regret, row.sampling) = (solution.regret, solution.sampling);
                    (row.contract, row.status) = (solution.contract.clone(), solution.status);
                }
                // The page gives the guess's regret twice, and it must be one figure.
                (_, Some((contract, found)))
                    if row.name == CENTRAL_GUESS && confidence.is_none() =>
                {
                    (row.regret, row.contract) = (found.regret, contract.clone());
                }
                _ => {}
            }
        }
        for row in comparison.iter_mut().flat_map(|found| &mut found.sizes) {
            let family = row.family();
            take_better_bounds(
                family,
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
            take_better_bounds(solution.family(), found, &solution, gap);
        }
        let prospects = next_for(PROSPECTING).filter(|_| problem.has_counts()).map(|study| {
            let study = Settings { confidence, round: settings.round, ..study };
            sampling::prospects(problem, &study, &solution)
        });
        let prospects = prospects.transpose()?.unwrap_or_default();
        Ok(Figures { solution, guess, earnings, comparison, sweep, simulation, prospects })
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
    family: Family,
    (regret, contract, status): (&mut Regret, &mut Contract, &mut Status),
    solution: &Solution,
    gap: impl Fn(Family, f64) -> f64,
) {
    if solution.family().contains(family) {
        regret.lower = regret.lower.max(solution.regret.lower);
    }
    let narrower = gap(solution.family(), regret.upper).min(gap(family, regret.upper));
    let enough = regret.upper.max(regret.lower + narrower);
    if family.contains(solution.family()) && solution.regret.upper <= enough {
        (regret.upper, *contract) = (solution.regret.upper, solution.contract.clone());
    }
    regret.lower = regret.lower.min(regret.upper);
    if regret.upper - regret.lower <= gap(family, regret.upper) {
        *status = Status::Optimal;
    }
}
