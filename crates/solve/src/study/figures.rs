//! The figures of a report: a solution, and the studies that explain it.

use super::compare::CENTRAL_GUESS;
use super::earnings::{self, Earnings, Pair};
use super::objectives::{self, ObjectiveComparison};
use super::sampling::{self, Prospect};
use super::{Comparison, Sweep, Verification, compare, sweep, verification};
use crate::evaluate::{Simulation, evaluate};
use crate::run::{Clock, with_threads};
use crate::solve::request::Certifier;
use crate::solve::{paper, solve_by};
use crate::{
    Class, Contract, Error, Evaluation, Objective, Problem, Regret, Result, Settings, Solution,
    Status, Value,
};
use papu_model::Family;

/// The share of the time limit for the solution.
const SOLVING: f64 = 0.7;
/// The share of the time limit for each study. One that is cut short still has true bounds.
const STUDYING: f64 = 1.0 / 12.0;
/// The share for the classes and their sizes.
const COMPARING: f64 = 1.0 / 8.0;
/// The share for what more trials are worth, which takes four searches.
const PROSPECTING: f64 = 0.25;
/// The steps of the sweep.
const SWEEP_STEPS: usize = 10;

/// A study is missing if the run ended before it.
pub struct Figures {
    pub solution: Solution,
    /// If the solution has a certificate. It fails only if the run was interrupted.
    pub verification: Option<Verification>,
    /// The contract that is best for the central costs, and its value.
    pub guess: Option<(Contract, Evaluation)>,
    pub earnings: Option<Earnings>,
    pub comparison: Option<Comparison>,
    /// Also missing unless the [objectives may differ](objectives_may_differ).
    pub objectives: Option<ObjectiveComparison>,
    /// Also missing if the cost set is one point.
    pub sweep: Option<Sweep>,
    /// If the problem has counts, the solution's values in drawn truths.
    pub simulation: Option<Simulation>,
    pub prospects: Vec<Prospect>,
}

/// With known costs and chances, one contract is the best by every objective.
pub fn objectives_may_differ(problem: &Problem, settings: &Settings) -> bool {
    problem.costs().only_costs().is_none() || problem.has_types() || settings.confidence.is_some()
}

pub fn figures(
    problem: &Problem,
    settings: &Settings,
    certifier: Option<&dyn Certifier>,
) -> Result<Figures> {
    with_threads(settings, || {
        let clock = Clock::start(settings);
        let solution = solve_by(problem, settings, certifier, &clock.share(SOLVING))?;
        let mut figures = Figures::of(problem, settings, solution)?;
        // A certificate has time of its own, and must not use up that of the studies.
        let studies = match settings.certify {
            true => Studies::after(problem, settings, &clock),
            false => Studies { problem, settings, clock },
        };
        studies.explain(&mut figures)?;
        studies.compare(&mut figures)?;
        Ok(figures)
    })
}

impl Figures {
    /// A solution and the check of its certificate, with no study yet.
    pub fn of(problem: &Problem, settings: &Settings, solution: Solution) -> Result<Self> {
        Ok(Self {
            verification: verified(problem, &solution, settings)?,
            solution,
            guess: None,
            earnings: None,
            comparison: None,
            objectives: None,
            sweep: None,
            simulation: None,
            prospects: Vec::new(),
        })
    }
}

/// The studies of one report, which share a clock.
pub struct Studies<'a> {
    problem: &'a Problem,
    settings: &'a Settings,
    clock: Clock,
}

impl<'a> Studies<'a> {
    /// With what a search left on its clock, and at least their usual share of the time limit.
    pub fn after(problem: &'a Problem, settings: &'a Settings, search: &Clock) -> Self {
        let left = search.left().max(settings.time_limit.mul_f64(1.0 - SOLVING));
        Self { problem, settings, clock: Clock::start(&settings.clone().with_time_limit(left)) }
    }

    /// The settings for a study with this share of the time limit, unless the run has ended.
    fn next(&self, share: f64) -> Option<Settings> {
        let Settings { class, objective, gap, seed, max_items, max_draws, .. } = *self.settings;
        let time_limit = self.settings.time_limit.mul_f64(share).min(self.clock.left());
        let (cancel, observer) = (self.settings.cancel.clone(), self.settings.observer.clone());
        let study = Settings { objective, gap, seed, max_items, max_draws, ..Settings::new(class) };
        (!self.clock.expired()).then_some(Settings { time_limit, cancel, observer, ..study })
    }

    /// The quick studies, of the solution's own contract: its sampling error and its earnings.
    pub fn explain(&self, figures: &mut Figures) -> Result<()> {
        let (problem, settings, solution) = (self.problem, self.settings, &figures.solution);
        figures.simulation =
            sampling::simulate_briefly(problem, &solution.contract, settings, true)?;
        // The solution's own figure may have had more time, and the page shows only one.
        let briefs = figures.simulation.iter_mut();
        briefs.zip(solution.sampling).for_each(|(brief, own)| brief.figure = own);
        let guess = self.next(STUDYING).map(|study| central_guess(problem, &study));
        figures.guess = guess.transpose()?;
        let guess = figures.guess.as_ref().zip(self.next(STUDYING));
        figures.earnings = guess.map(|((contract, found), study)| {
            let chosen = (&solution.contract, &solution.worst_case);
            let pair = Pair { chosen, guess: (contract, &found.worst_case) };
            earnings::trace(problem, settings.objective, pair, &Clock::start(&study))
        });
        Ok(())
    }

    /// The slow studies, which search for other contracts.
    pub fn compare(&self, figures: &mut Figures) -> Result<()> {
        let (problem, settings, solution) = (self.problem, self.settings, &figures.solution);
        figures.comparison = self.classes(solution, figures.guess.as_ref())?;
        let is_uncertain = problem.costs().only_costs().is_none();
        let study = self.next(STUDYING).filter(|_| is_uncertain);
        figures.sweep = study.map(|study| sweep(problem, &study, SWEEP_STEPS, None)).transpose()?;
        if let Some(whole) = figures.sweep.as_mut().and_then(|sweep| sweep.points.last_mut()) {
            let found =
                (&mut whole.value, &mut whole.regret, &mut whole.contract, &mut whole.status);
            take_better_bounds(solution.family(), found, solution, self.gap());
        }
        let Settings { confidence, round, .. } = *settings;
        let as_solved = |study| Settings { confidence, round, ..study };
        let study = self.next(STUDYING).filter(|_| objectives_may_differ(problem, settings));
        let objectives = |study| objectives::compare(problem, &as_solved(study), Some(solution));
        figures.objectives = study.map(objectives).transpose()?;
        if let Some(study) = self.next(PROSPECTING).filter(|_| problem.has_counts()) {
            figures.prospects = sampling::prospects(problem, &as_solved(study), solution)?;
        }
        Ok(())
    }

    fn gap(&self) -> impl Fn(Family, f64) -> f64 {
        |family, value| {
            Settings { class: family.class, ..self.settings.clone() }.gap_at(self.problem, value)
        }
    }

    /// The classes side by side, in agreement with the solution and the central guess.
    fn classes(
        &self,
        solution: &Solution,
        guess: Option<&(Contract, Evaluation)>,
    ) -> Result<Option<Comparison>> {
        let (settings, confidence) = (self.settings, self.settings.confidence);
        let Some(study) = self.next(COMPARING) else { return Ok(None) };
        let mut comparison = compare(self.problem, &Settings { confidence, ..study })?;
        for row in &mut comparison.rows {
            match (row.name.parse(), guess) {
                (Ok(class), _) if confidence.is_none() => {
                    let found =
                        (&mut row.value, &mut row.regret, &mut row.contract, &mut row.status);
                    take_better_bounds(settings.family_of(class), found, solution, self.gap());
                }
                (Ok(class), _) if class == solution.class && settings.round.is_none() => {
                    (row.value, row.regret) = (solution.value, solution.regret);
                    row.sampling = solution.sampling;
                    (row.contract, row.status) = (solution.contract.clone(), solution.status);
                }
                // The page gives the guess's value twice, and it must be one figure.
                (_, Some((contract, found)))
                    if row.name == CENTRAL_GUESS && confidence.is_none() =>
                {
                    (row.value, row.regret, row.contract) =
                        (found.value, found.regret, contract.clone());
                }
                _ => {}
            }
        }
        for row in &mut comparison.sizes {
            let family = row.family();
            let found = (&mut row.value, &mut row.regret, &mut row.contract, &mut row.status);
            take_better_bounds(family, found, solution, self.gap());
        }
        Ok(Some(comparison))
    }
}

/// A certificate of papu's own that does not hold is a fault, and no page may rest on it.
fn verified(
    problem: &Problem,
    solution: &Solution,
    settings: &Settings,
) -> Result<Option<Verification>> {
    let found = verification::check(problem, solution, &settings.cancel);
    match &found.failure {
        Some(why) if !settings.cancel.is_cancelled() => {
            Err(Error::Failure(format!("papu's own certificate does not hold: {why}")))
        }
        _ => Ok(found.has_certificate.then_some(found)),
    }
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
    (value, regret, contract, status): (&mut Value, &mut Regret, &mut Contract, &mut Status),
    solution: &Solution,
    gap: impl Fn(Family, f64) -> f64,
) {
    let objective = solution.objective;
    let as_losses = |value: Value| {
        [value.reached(objective), value.limit(objective)].map(|x| objective.value_at(x))
    };
    let ([mut reached, mut limit], [its_reached, its_limit]) =
        (as_losses(*value), as_losses(solution.value));
    if solution.family().contains(family) {
        limit = limit.max(its_limit);
    }
    let gap = |family, loss| gap(family, objective.value_at(loss));
    let narrower = gap(solution.family(), reached).min(gap(family, reached));
    if family.contains(solution.family()) && its_reached <= reached.max(limit + narrower) {
        (reached, *contract) = (its_reached, solution.contract.clone());
        regret.upper = solution.regret.upper;
    }
    *value = Value::between(objective, objective.value_at(reached), objective.value_at(limit));
    if objective == Objective::Regret {
        regret.lower = value.lower;
    }
    if value.width() <= gap(family, reached) {
        *status = Status::Optimal;
    }
}
