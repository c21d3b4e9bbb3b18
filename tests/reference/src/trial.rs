//! One comparison of papu with the reference.

use std::time::Duration;

use papu::{AgentModel, Assure, Class, CostSet, Deal, Objective, Problem, Settings, Solution};
use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::draft::{Draft, Family, Shape, random_agent, seeded};
use crate::fault::Checked;
use crate::quirks::Quirk;
use crate::{assured, audit, best, deal, history, judge, types};

/// Settings whose time limit counts work on one thread, so that the run is the same everywhere.
pub fn limited(settings: Settings, time: Duration) -> Settings {
    settings.counting_work().with_threads(1).with_time_limit(time)
}

/// Settings for one of many small problems that run side by side. On a continuous set, the
/// randomized classes get a gap that they close quickly.
pub fn settings(problem: &Problem, class: Class) -> Settings {
    settings_for(Objective::Regret, problem, class)
}

/// The same for any objective.
pub fn settings_for(objective: Objective, problem: &Problem, class: Class) -> Settings {
    let settings = limited(Settings::new(class), Duration::from_secs(40));
    let settings = settings.with_objective(objective);
    let unit = if objective == Objective::Ratio { 1.0 } else { problem.scale() };
    let slow = class.is_randomized() && !matches!(problem.costs(), CostSet::Finite(_));
    if slow { settings.with_gap(0.05 * unit) } else { settings }
}

/// Solves a problem and makes every check, except that the bounds meet.
pub fn compare(problem: &Problem, settings: &Settings) -> Checked<Solution> {
    let found = audit::solve(problem, settings)?;
    best::bounds(problem, settings, &found)?;
    Ok(found)
}

/// Checks the deal's figures of a result, and the search if it had to assure a profit.
pub fn check_deal(problem: &Problem, settings: &Settings, found: &Solution) -> Checked {
    let figures = found.deal.as_ref().expect("a problem with a deal");
    deal::ranges(problem, &found.contract, figures)?;
    match settings.assure {
        Some(_) => assured::solution(problem, settings, found),
        None => assured::figure(problem, &found.contract, figures),
    }
}

/// As [`compare`], with the usual settings, where the bounds must meet.
pub fn compare_fully(problem: &Problem, class: Class) -> Checked<Solution> {
    let found = compare(problem, &settings(problem, class))?;
    audit::closed(found.status, found.regret)?;
    Ok(found)
}

/// A random small problem and a class to solve it in.
pub struct Trial {
    pub family: Family,
    pub quirk: Option<Quirk>,
    pub shape: Shape,
    pub class: Class,
    draft: Draft,
    pub problem: Problem,
    pub settings: Settings,
}

impl Trial {
    /// The trial of this seed, on one of the given kinds of set.
    pub fn new(seed: u64, shapes: &[Shape]) -> Self {
        Self::drawn(seed, shapes, AgentModel::default(), false)
    }

    /// The same with a margin, an outside option or both, which the seed picks.
    pub fn imperfect(seed: u64, shapes: &[Shape]) -> Self {
        Self::drawn(seed, shapes, random_agent(seed), false)
    }

    /// The same with floors, caps by outcome or tiers. The seed also picks limits on the size, a
    /// rounding step and an imperfect agent for some.
    pub fn with_terms(seed: u64, shapes: &[Shape]) -> Self {
        let rng = &mut seeded(seed.rotate_left(32));
        let agent = if rng.random_bool(0.25) { random_agent(seed) } else { AgentModel::default() };
        let mut trial = Self::drawn(seed, shapes, agent, true);
        let mut limit =
            || *[None, None, Some(2), Some(2), Some(2), Some(3), Some(1)].choose(rng).unwrap();
        (trial.settings.max_items, trial.settings.max_draws) = (limit(), limit());
        // Every floor and every cap is a multiple of 0.05, unless a quirk has changed the unit.
        if trial.class != Class::Linear && trial.quirk.is_none() && rng.random_bool(0.2) {
            trial.settings.round = [0.05, 0.5].choose(rng).copied();
            let brief = trial.settings.clone().with_time_limit(Duration::ZERO);
            if papu::solve(&trial.problem, &brief).is_err() {
                trial.settings.round = Some(0.05);
            }
        }
        trial
    }

    /// A trial of any of those three kinds, for an objective that the seed picks. A finite set gets
    /// weights, and most often probabilities for its types; the regret is tried only with those.
    pub fn with_objective(seed: u64, shapes: &[Shape]) -> Self {
        let rng = &mut seeded(seed.rotate_left(16) ^ u64::MAX);
        let kinds = [Self::new, Self::new, Self::imperfect, Self::with_terms, Self::with_terms];
        let mut trial = kinds.choose(rng).unwrap()(seed, shapes);
        let finite = trial.shape == Shape::Finite;
        let objectives =
            if finite { Objective::ALL } else { &[Objective::WorstCase, Objective::Ratio] };
        let objective = *objectives.choose(rng).unwrap();
        if finite {
            let skilled = objective == Objective::Regret || rng.random_bool(0.6);
            trial.problem = types::typed(&trial.draft, rng, skilled);
        }
        let usual = settings_for(objective, &trial.problem, trial.class);
        (trial.settings.objective, trial.settings.gap) = (objective, usual.gap);
        trial
    }

    /// A trial of any kind with invoices of a few tasks. Most must assure a share of the most, in a
    /// class that can.
    pub fn with_deal(seed: u64, shapes: &[Shape]) -> Self {
        let rng = &mut seeded(seed.rotate_left(48));
        let kinds = [Self::new, Self::imperfect, Self::with_terms, Self::with_objective];
        let mut trial = kinds.choose(rng).unwrap()(seed, shapes);
        let deal = Deal::default().with_invoice(rng.random_range(1..=3));
        trial.problem = trial.problem.with_deal(deal).unwrap();
        if rng.random_bool(0.7) {
            let (single, old) = (Class::Deterministic, trial.settings);
            trial.class = *[Class::Linear, Class::Threshold, single, single].choose(rng).unwrap();
            let share = Assure::Share(*[0.0, 0.5, 0.9, 0.9, 0.99, 1.0].choose(rng).unwrap());
            trial.settings =
                settings_for(old.objective, &trial.problem, trial.class).with_assure(share);
            trial.settings.round = old.round.filter(|_| trial.class != Class::Linear);
            // A narrower class may not reach a share of what any single contract assures.
            let is_narrow = trial.class != single || trial.settings.round.is_some();
            if is_narrow && papu::solve(&trial.problem, &trial.settings).is_err() {
                trial.settings.assure = Some(Assure::Share(1.0));
            }
        }
        trial
    }

    /// A trial of any kind, with a few periods of history.
    pub fn with_history(seed: u64, shapes: &[Shape]) -> Self {
        let rng = &mut seeded(seed.rotate_left(24));
        let kinds =
            [Self::new, Self::imperfect, Self::with_terms, Self::with_objective, Self::with_deal];
        let mut trial = kinds.choose(rng).unwrap()(seed, shapes);
        let problem = trial.problem.with_counts_times(20.0).unwrap();
        // Few histories leave several pieces, so the one that leaves the most is picked.
        let drawn =
            (0..12).map(|_| problem.clone().with_history(history::random(&problem, rng)).unwrap());
        let pieces = |one: &Problem| {
            one.cut_region().map(|left| (left.pieces.len(), left.cuts.len().min(1)))
        };
        trial.problem = drawn.max_by_key(pieces).unwrap();
        // A narrower class may not reach a share of what any single contract now assures.
        if trial.settings.assure.is_some() && papu::solve(&trial.problem, &trial.settings).is_err()
        {
            trial.settings.assure = Some(Assure::Share(1.0));
        }
        trial
    }

    /// A small trial of any kind but a history, with a judge and audits.
    pub fn with_judge(seed: u64, shapes: &[Shape]) -> Self {
        let rng = &mut seeded(seed.rotate_left(40));
        let kinds = [
            Self::new,
            Self::imperfect,
            Self::with_terms,
            Self::with_objective,
            Self::with_deal,
            Self::with_deal,
        ];
        loop {
            let mut trial = kinds.choose(rng).unwrap()(rng.random(), shapes);
            let is_small = trial.problem.outcomes().len() <= 3 && trial.quirk.is_none();
            let Some(problem) = judge::random(&trial.problem, rng).filter(|_| is_small) else {
                continue;
            };
            trial.problem = problem;
            // A narrower class may not reach a share of what any single contract now assures.
            let is_narrow = trial.class != Class::Deterministic || trial.settings.round.is_some();
            if is_narrow && trial.settings.assure.is_some() {
                trial.settings.assure = Some(Assure::Share(1.0));
            }
            trial.settings.round = trial.settings.round.map(|_| 0.05);
            return trial;
        }
    }

    fn drawn(seed: u64, shapes: &[Shape], agent: AgentModel, has_terms: bool) -> Self {
        let rng = &mut seeded(seed);
        let (family, class) = (*Family::ALL.choose(rng).unwrap(), *Class::ALL.choose(rng).unwrap());
        let mut count = || *[1, 2, 2, 2, 2, 3, 3, 3, 3, 4].choose(rng).unwrap();
        let mut size = [count(), count(), count().max(2)];
        if class.is_randomized() && size[0] * size[2] > 9 {
            size[2] -= 1;
        }
        // The reference's lottery has a slot for each way in which all the scenarios can behave.
        if class.is_randomized() && agent.margin > 0.0 {
            (size[0], size[2]) = (size[0].min(3), if size[0] > 2 { 2 } else { size[2].min(3) });
        }
        let mut draft = Draft { agent, ..Draft::random(rng, family, size) };
        if has_terms {
            draft = draft.termed(rng);
        } else if rng.random_bool(0.4) {
            draft = draft.ruled(rng);
        }
        let mut quirk = rng.random_bool(0.3).then(|| *Quirk::ALL.choose(rng).unwrap());
        let quirky = quirk.map(|quirk| quirk.apply(draft.clone(), rng));
        // A cap of 0, or one more outcome, may conflict with the floors.
        match quirky.filter(|quirky| !has_terms || quirky.on(quirky.set(Shape::Finite)).is_ok()) {
            Some(quirky) => draft = quirky,
            None => quirk = None,
        }
        let shape = *shapes.choose(rng).unwrap();
        let problem = draft.problem(shape);
        Self { family, quirk, shape, class, settings: settings(&problem, class), draft, problem }
    }

    pub fn label(&self) -> String {
        let quirk = self.quirk.map_or(String::new(), |quirk| format!(", {quirk:?}"));
        let rules = if self.problem.terms().is_empty() { "" } else { ", rules" };
        let agent = self.problem.agent();
        let agent = if agent.is_default() { String::new() } else { format!(", {agent:?}") };
        let Settings { max_items, max_draws, round, assure, .. } = self.settings;
        let limits = [("items", max_items), ("draws", max_draws)];
        let limits =
            limits.iter().filter_map(|(name, most)| Some(format!(", {} {name}", (*most)?)));
        let limits = String::from_iter(
            limits
                .chain(round.map(|step| format!(", steps of {step}")))
                .chain(assure.map(|share| format!(", assuring {share}"))),
        );
        let Self { class, shape, family, settings: Settings { objective, .. }, .. } = self;
        let skilled = self.problem.has_types();
        let types = if skilled { ", own probabilities" } else { "" };
        let pieces = self.problem.cut_region().map_or(0, |region| region.pieces.len());
        let pieces = if pieces > 0 { format!(", {pieces} pieces") } else { String::new() };
        format!(
            "{objective}, {class}, {shape:?}, {family:?}{types}{quirk}{rules}{agent}{limits}{pieces}"
        )
    }
}
