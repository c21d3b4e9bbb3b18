//! A trial offer that is chosen for what the agent's answer would teach.
//!
//! A [`screen`] ranks many [`offers`] by an estimate. The most promising is worked out in full: each
//! group of [`answers`] narrows the cost set as a period of history would, and a solve gives its
//! renewal. The witnesses and the renewals then join the screen, and it ranks the offers again.

mod answers;
mod offers;
mod results;
mod screen;

use std::collections::BTreeSet;

pub use self::results::{Branch, Pilot};

use self::answers::{Answer, Answers};
use self::screen::Screen;
use crate::evaluate::gaming::Stages;
use crate::evaluate::{PreparedSet, sure_value};
use crate::program::checked_instance;
use crate::run::{Clock, map_each, named, single_classes, with_threads};
use crate::solve::solve_by;
use crate::{
    Contract, Draw, Lottery, Method, Objective, Problem, Result, Settings, Solution, Status,
};
use papu_lp::vector::argmax;
use papu_model::diagnostic::{self, option};
use papu_model::{require, say};

/// The most offers that are worked out in full.
const ROUNDS: usize = 10;
/// The search ends once every other offer's estimate is this many times the best regret.
const HOPELESS: f64 = 1.05;
/// A trial helps if it saves this share of the regret.
const LEAST_GAIN: f64 = 0.01;
/// The share of the time for the usual contract.
const USUAL_TIME: f64 = 0.2;
/// Of the rest, the share for the trials. What they leave is for the agent who games the plan.
const SEARCH_TIME: f64 = 0.8;
/// Of what is left of that, the share for one trial.
const TRIAL_TIME: f64 = 0.5;

/// A trial that has been worked out.
struct Plan {
    trial: Vec<f64>,
    groups: Vec<Vec<Answer>>,
    renewals: Vec<Renewal>,
}

struct Renewal {
    /// The scenarios that it is for, by their stated places, if the set is a list.
    scenarios: Vec<usize>,
    solution: Solution,
    /// The regret over the whole volume, at the costs that lead here.
    regret: f64,
}

impl Plan {
    fn regret(&self) -> f64 {
        self.renewals.iter().map(|renewal| renewal.regret).fold(0.0, f64::max)
    }
}

/// See [`pilot`](crate::pilot()), which adds the notes.
pub fn pilot(stated: &Problem, settings: &Settings, trials: u64) -> diagnostic::Result<Pilot> {
    let volume = check(stated, settings, trials)?;
    let found = with_threads(settings, || {
        let (clock, net) = (Clock::start(settings), stated.net());
        let answers = Answers::new(&net, trials)?;
        let usual = solve_by(stated, settings, None, &clock.share(USUAL_TIME))?;
        let (share, problem) = (trials as f64 / volume as f64, stated.narrowed());
        let instance = &checked_instance(&net, Objective::Regret)?;
        let (searching, set) =
            (&clock.share(SEARCH_TIME), &PreparedSet::new(instance, &clock.with_grace()));
        let mut screen = Screen::new(instance, set, searching);
        let offers = offers::all(instance, settings, &stated.spread(payments(&usual.contract)))?;
        let left = Vec::from_iter(0..offers.len());
        screen.add_offers(offers);
        screen.add_witness(&usual.witness, searching);
        // The renewals' own bounds would be taken for the pilot's.
        let quiet = &Settings { observer: None, ..settings.clone() };
        let search = TrialSearch { problem, settings: quiet, answers: &answers, share };
        let worth_beating =
            (1.0 - LEAST_GAIN) * usual.regret.lower - settings.gap_at(stated, usual.regret.upper);
        let best = search.best(screen, left, worth_beating, searching)?;
        let is_late = searching.expired() || matches!(usual.status, Status::TimeLimit);
        let without = usual.regret.upper;
        let mut found = Pilot {
            class: settings.class,
            status: Status::Approximate,
            trials,
            volume,
            helps: best.is_some(),
            contract: usual.contract.clone(),
            branches: vec![branch(
                problem,
                &problem.possible_choices(payments(&usual.contract)),
                &usual,
            )],
            regret: without,
            without,
            usual: usual.contract.clone(),
            if_gamed: without,
            cases: stated.cases(),
            notes: Vec::new(),
            papu_version: papu_model::papu_version(),
        };
        if let Some(plan) = best {
            let renewals = plan.renewals.iter().map(|renewal| &renewal.solution).chain([&usual]);
            let spread = Vec::from_iter(renewals.map(|one| stated.spread(payments(&one.contract))));
            let (trial, renewals) =
                (&stated.spread(&plan.trial), spread.iter().map(|one| &**one).collect());
            let branches = answers.passing_for(&plan.groups);
            let stages = Stages { instance, share, trial, renewals, branches };
            (found.regret, found.if_gamed) =
                (plan.regret(), stages.gamed_regret(set, &clock.with_grace()));
            let each = plan.groups.iter().zip(&plan.renewals).map(|(group, renewal)| Branch {
                scenarios: if problem.has_types() { renewal.scenarios.clone() } else { Vec::new() },
                ..branch(problem, group, &renewal.solution)
            });
            (found.branches, found.contract) =
                (each.collect(), Contract::deterministic(plan.trial));
        }
        Ok(Pilot {
            status: if is_late || clock.expired() { clock.status() } else { found.status },
            ..found
        })
    });
    Ok(found?)
}

/// Refuses what a pilot does not take, and gives the volume.
pub fn check(problem: &Problem, settings: &Settings, trials: u64) -> diagnostic::Result<u64> {
    let (class, family) = (settings.class, settings.family());
    require!(
        !class.has_menus() && !class.is_randomized() && family.items == 1,
        "a pilot is for single contracts ({}), and not for the class {}",
        single_classes(),
        named(class)
    );
    let refused = [
        ("objective", settings.objective != Objective::Regret),
        ("method", settings.method != Method::Certified),
        ("confidence", settings.confidence.is_some()),
        ("assure", settings.assure.is_some()),
        ("certify", settings.certify),
    ];
    if let Some((name, _)) = refused.into_iter().find(|setting| setting.1) {
        return Err(say!(
            "a pilot seeks the least regret at face value, and takes no {}",
            option(name)
        ));
    }
    let volume = problem.deal().volume;
    let volume = volume.ok_or_else(|| {
        say!("a pilot needs the number of tasks in all; give {}", option("volume"))
    })?;
    require!(
        0 < trials && trials < volume,
        "{} is {trials}, but a trial must have 1 task or more, and fewer than the volume of {volume}",
        option("trials")
    );
    Ok(volume)
}

fn payments(contract: &Contract) -> &[f64] {
    contract.payments().expect("a pilot has only single contracts")
}

fn branch(problem: &Problem, answers: &[Answer], renewal: &Solution) -> Branch {
    let mut choices = BTreeSet::from_iter(answers.iter().map(|answer| answer.1));
    Branch {
        declines: choices.remove(&problem.actions().len()),
        actions: choices.into_iter().map(|a| problem.actions()[a].name.clone()).collect(),
        scenarios: Vec::new(),
        contract: renewal.contract.clone(),
        regret: renewal.regret.upper,
    }
}

struct TrialSearch<'a> {
    /// It is already narrowed by any history.
    problem: &'a Problem,
    settings: &'a Settings,
    answers: &'a Answers,
    /// The trial's share of the tasks.
    share: f64,
}

impl TrialSearch<'_> {
    /// The best plan that is found among the offers that are `left`, if its regret is below `cutoff`.
    fn best(
        &self,
        mut screen: Screen,
        mut left: Vec<usize>,
        mut cutoff: f64,
        clock: &Clock,
    ) -> Result<Option<Plan>> {
        let mut best = None;
        for _ in (0..ROUNDS).take_while(|_| !clock.expired()) {
            let estimate = |offer| {
                if clock.expired() {
                    f64::INFINITY
                } else {
                    screen.estimate(offer, self.answers, self.share)
                }
            };
            let estimates = map_each(left.clone(), true, estimate);
            let place = argmax(estimates.iter().map(|estimate| -estimate));
            let Some(place) =
                place.filter(|&place| cutoff > 0.0 && estimates[place] < HOPELESS * cutoff)
            else {
                break;
            };
            let mut trial = screen.payments(left.remove(place)).to_vec();
            self.problem.gather(&mut trial);
            let Some(plan) = self.plan(&trial, &clock.share(TRIAL_TIME))? else { continue };
            for Renewal { solution, .. } in &plan.renewals {
                screen.add_offers(vec![self.problem.spread(payments(&solution.contract)).into()]);
                screen.add_witness(&solution.witness, clock);
            }
            if plan.regret() < cutoff {
                (cutoff, best) = (plan.regret(), Some(plan));
            }
        }
        Ok(best)
    }

    /// Works out a trial, unless it can teach nothing or would leave a set that is past the limits.
    fn plan(&self, trial: &[f64], clock: &Clock) -> Result<Option<Plan>> {
        let groups = self.answers.groups(self.problem.possible_choices(trial));
        let answered = |group: &Vec<Answer>| {
            self.problem
                .answered(trial, &|matrix, choice| group.contains(&(matrix, choice)))
                .ok()?
        };
        let narrowed: Option<Vec<Problem>> = groups.iter().map(answered).collect();
        let Some(narrowed) = narrowed.filter(|all| all.len() > 1) else { return Ok(None) };
        let renewal = |problem: &Problem| {
            let solution = solve_by(problem, self.settings, None, clock)?;
            let stages = [(self.share, trial), (1.0 - self.share, payments(&solution.contract))];
            // The average over the volume is that of a lottery over the two stages.
            let draws = stages.map(|(share, payments)| Draw::new(share, payments.to_vec()));
            let whole = Contract::new(vec![Lottery::new(draws.into())]);
            let regret = sure_value(problem, &whole, Objective::Regret, clock)?.0.upper;
            let scenarios = problem.narrowing().map(|own| own.places.clone()).unwrap_or_default();
            Ok(Renewal { scenarios, solution, regret })
        };
        let renewals = map_each(narrowed.iter().collect(), true, renewal);
        Ok(Some(Plan {
            trial: trial.to_vec(),
            groups,
            renewals: renewals.into_iter().collect::<Result<_>>()?,
        }))
    }
}
