//! The figures of a report: a solution, and the studies that explain it.

use super::assurance::sweep_assure;
use super::audit::sweep_audit;
use super::compare::{CENTRAL_GUESS, compare_up_to};
use super::deal::Offered;
use super::earnings::{self, Earnings, Pair};
use super::flaws::{Flaw, Study, flaw_of_prospects, late, sound_rows, timely};
use super::objectives::{self, ObjectiveComparison};
use super::sampling::{self, Prospect};
use super::{Comparison, Sweep, Verification, judge, rising, sweep, verification};
use crate::evaluate::{Simulation, evaluate};
use crate::run::{Clock, with_threads};
use crate::solve::request::Certifier;
use crate::solve::{paper, solve_by};
use crate::{
    Assure, AssuredSweep, AuditSweep, Class, Contract, DealFigures, Error, Evaluation, Objective,
    Problem, Regret, Result, Settings, Solution, Status, Value,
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
/// The steps of the sweep of the assured profit.
const ASSURED_STEPS: usize = 8;

/// A study that is missing has nothing to say, is still to come, or is `left_out`.
pub struct Figures {
    pub solution: Solution,
    /// If the solution has a certificate. It fails only if the run was interrupted.
    pub verification: Option<Verification>,
    pub deal: DealFigures,
    /// If the solution's payments fall, the best contract whose payments do not.
    pub rising: Option<Solution>,
    pub assurance: Option<AssuredSweep>,
    pub audits: Option<AuditSweep>,
    pub left_out: Vec<(Study, Flaw)>,
    /// The contract that is best for the central costs, and its value.
    pub guess: Option<(Contract, Evaluation)>,
    pub earnings: Option<Earnings>,
    pub comparison: Option<Comparison>,
    pub objectives: Option<ObjectiveComparison>,
    pub sweep: Option<Sweep>,
    /// If the problem has counts, the solution's values in drawn truths.
    pub simulation: Option<Simulation>,
    pub prospects: Vec<Prospect>,
}

/// With known costs and chances, one contract is the best by every objective.
fn objectives_may_differ(problem: &Problem, settings: &Settings) -> bool {
    problem.only_costs().is_none() || problem.has_types() || settings.confidence.is_some()
}

/// Unless `full`, the classes are compared only as far as they matter beside the solution's.
pub fn figures(
    problem: &Problem,
    settings: &Settings,
    certifier: Option<&dyn Certifier>,
    full: bool,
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
        studies.compare(&mut figures, full)?;
        Ok(figures)
    })
}

impl Figures {
    /// A solution and the check of its certificate, with no study yet.
    pub fn of(problem: &Problem, settings: &Settings, mut solution: Solution) -> Result<Self> {
        let offered = Offered::new(problem, &solution.contract);
        let deal = offered.figures_unless(&solution.deal, settings);
        solution.deal = offered.is_asked(settings).then(|| deal.clone());
        solution.judge = judge::figures(problem, settings);
        Ok(Self {
            deal,
            rising: None,
            assurance: None,
            audits: None,
            left_out: Vec::new(),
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

    /// A study's result if there was time for it, and it has no `flaw`. Otherwise it is noted as
    /// left out.
    pub(super) fn sound<T>(
        &mut self,
        study: Study,
        found: Option<T>,
        flaw: impl Fn(&T) -> Option<Flaw>,
    ) -> Option<T> {
        let flaw = found.as_ref().map_or(Some(Flaw::OutOfTime), flaw);
        self.left_out.extend(flaw.map(|flaw| (study, flaw)));
        found.filter(|_| flaw.is_none())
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
        let mut study =
            Settings { objective, gap, seed, max_items, max_draws, ..Settings::new(class) };
        study.probe.deadline = self.settings.probe.deadline;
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
        figures.rising = rising::best_rising(problem, &solution.contract, settings);
        let is_empty =
            |found: &Earnings| matches!(found, Earnings::Scenarios(all) if all.is_empty());
        let (earnings, simulation) = (figures.earnings.take(), figures.simulation.take());
        figures.earnings = figures
            .sound(Study::Earnings, earnings, |one| is_empty(one).then_some(Flaw::OutOfTime));
        if problem.has_counts() {
            figures.simulation = figures.sound(Study::SamplingError, simulation, |_| None);
        }
        Ok(())
    }

    /// The slow studies, which search for other contracts. Unless `full`, the classes are compared
    /// only as far as they matter beside the solution's.
    pub fn compare(&self, figures: &mut Figures, full: bool) -> Result<()> {
        let (problem, settings, solution) =
            (self.problem, self.settings, &figures.solution.clone());
        let class = solution.family().class;
        let single = |study| Settings {
            class: if class.has_menus() || class.is_randomized() {
                Class::Deterministic
            } else {
                class
            },
            ..study
        };
        let found =
            self.next(STUDYING).map(|study| sweep_assure(problem, &single(study), ASSURED_STEPS));
        let found = timely(found, true)?;
        figures.assurance = figures
            .sound(Study::Assurance, found, |all| late(all.points.iter().map(|at| at.status)));

        // Where an audit has no price, auditing everything would be a false lesson.
        if problem.audit().is_some_and(|audit| audit.cost > 0.0) {
            let found = self.next(STUDYING).map(|study| sweep_audit(problem, &single(study), None));
            // The rules may conflict at another rate, which leaves nothing to say.
            if !matches!(found, Some(Err(_))) {
                let statuses = |all: &AuditSweep| late(all.points.iter().map(|at| at.status));
                figures.audits =
                    figures.sound(Study::Audits, found.and_then(|found| found.ok()), statuses);
            }
        }

        let found = self.classes(
            solution,
            figures.guess.as_ref(),
            if full { Class::RandomizedMenu } else { class },
        )?;
        figures.comparison =
            figures.sound(Study::Classes, found, |_| None).map(|all| sound_rows(all, figures));

        if problem.only_costs().is_none() {
            let mut found = self
                .next(STUDYING)
                .map(|study| sweep(problem, &study, SWEEP_STEPS, None))
                .transpose()?;
            if let Some(whole) = found.as_mut().and_then(|sweep| sweep.points.last_mut()) {
                let found =
                    (&mut whole.value, &mut whole.regret, &mut whole.contract, &mut whole.status);
                take_better_bounds(solution.family(), found, solution, self.gap());
            }
            figures.sweep = figures.sound(Study::Uncertainty, found, |all| {
                late(all.points.iter().map(|at| at.status))
            });
        }

        let Settings { confidence, round, .. } = *settings;
        let assure = solution.assure.map(Assure::Amount);
        let as_solved = |study| Settings { confidence, round, assure, ..study };
        if objectives_may_differ(problem, settings) {
            let objectives =
                |study| objectives::compare(problem, &as_solved(study), Some(solution));
            let others = |all: &ObjectiveComparison| {
                late(
                    all.rows
                        .iter()
                        .filter(|row| row.objective != solution.objective)
                        .map(|row| row.status),
                )
            };
            let found = timely(self.next(STUDYING).map(objectives), assure.is_some())?;
            figures.objectives = figures.sound(Study::Objectives, found, others);
        }
        if problem.has_counts() {
            let found = self
                .next(PROSPECTING)
                .map(|study| sampling::prospects(problem, &as_solved(study), solution));
            let headline = figures.simulation.as_ref().map(|found| found.figure.value);
            let flaw = |all: &Vec<Prospect>| flaw_of_prospects(all, solution, headline);
            figures.prospects = figures
                .sound(Study::Trials, timely(found, assure.is_some())?, flaw)
                .unwrap_or_default();
        }
        Ok(())
    }

    fn gap(&self) -> impl Fn(Family, f64) -> f64 {
        |family, value| {
            Settings { class: family.class, assure: None, ..self.settings.clone() }
                .gap_at(self.problem, value)
        }
    }

    /// The classes side by side, in agreement with the solution and the central guess.
    fn classes(
        &self,
        solution: &Solution,
        guess: Option<&(Contract, Evaluation)>,
        beside: Class,
    ) -> Result<Option<Comparison>> {
        let (settings, confidence) = (self.settings, self.settings.confidence);
        let Some(study) = self.next(COMPARING) else { return Ok(None) };
        let mut comparison =
            compare_up_to(beside, self.problem, &Settings { confidence, ..study })?;
        for row in &mut comparison.rows {
            match (row.name.parse(), guess) {
                (Ok(class), _) if confidence.is_none() => {
                    let found =
                        (&mut row.value, &mut row.regret, &mut row.contract, &mut row.status);
                    take_better_bounds(settings.family_of(class), found, solution, self.gap());
                }
                (Ok(class), _)
                    if class == solution.class
                        && settings.round.is_none()
                        && settings.assure.is_none() =>
                {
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
    if solution.family().contains(family) && solution.assure.is_none() {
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
