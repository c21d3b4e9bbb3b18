//! One comparison of papu with the reference.

use std::time::Duration;

use papu::{AgentModel, Class, CostSet, Problem, Regret, Settings, Solution};
use rand::Rng;
use rand::seq::IndexedRandom;

use super::behaviours::Game;
use super::draft::{Draft, Family, Shape, random_agent, seeded};
use super::fault::{Checked, ensure};
use super::model::Model;
use super::program::Engine;
use super::quirks::Quirk;
use super::{SLACK, audit};

/// Settings for one of many small problems that run side by side. On a continuous set, the
/// randomized classes get a gap that they close quickly.
pub fn settings(problem: &Problem, class: Class) -> Settings {
    let settings = Settings::new(class).with_threads(1).with_time_limit(Duration::from_secs(20));
    let slow = class.is_randomized() && !matches!(problem.costs(), CostSet::Finite(_));
    if slow { settings.with_gap(0.05 * problem.scale()) } else { settings }
}

/// Checks that bounds on a finite set hold the reference's least regret.
pub fn brackets(problem: &Problem, class: Class, regret: Regret) -> Checked {
    let CostSet::Finite(set) = problem.costs() else { return Ok(()) };
    let model = Model::new(problem);
    let (lower, upper) = (model.share(regret.lower), model.share(regret.upper));
    let holds = |least| lower - SLACK <= least && least <= upper + SLACK;
    let game = Game::new(&model, &set.scenarios, None);
    let least = match class {
        // The bound must hold for the classes inside, and the contract must be as good as theirs.
        Class::RandomizedMenu if model.has_margin() => {
            let gap = model.share(Settings::new(class).gap_at(problem, regret.upper));
            let holds = |least| lower - SLACK <= least && upper <= least + 2.0 * gap + SLACK;
            let inner = |class| game.confirm(class, Engine::Clarabel, holds);
            inner(Class::Menu).or_else(|| inner(Class::Randomized))
        }
        _ => game.confirm(class, Engine::Clarabel, holds),
    };
    ensure!(least.is_none(), "the bounds miss the least regret", least, lower, upper);
    Ok(())
}

/// Solves a problem and makes every check, except that the bounds meet.
pub fn compare(problem: &Problem, settings: &Settings) -> Checked<Solution> {
    let found = audit::solve(problem, settings)?;
    brackets(problem, settings.class, found.regret)?;
    Ok(found)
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
    pub problem: Problem,
}

impl Trial {
    /// The trial of this seed, on one of the given kinds of set.
    pub fn new(seed: u64, shapes: &[Shape]) -> Self {
        Self::with_agent(seed, shapes, AgentModel::default())
    }

    /// The same with a margin, an outside option or both, which the seed picks.
    pub fn imperfect(seed: u64, shapes: &[Shape]) -> Self {
        Self::with_agent(seed, shapes, random_agent(seed))
    }

    fn with_agent(seed: u64, shapes: &[Shape], agent: AgentModel) -> Self {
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
        if rng.random_bool(0.4) {
            draft = draft.ruled(rng);
        }
        let quirk = rng.random_bool(0.3).then(|| *Quirk::ALL.choose(rng).unwrap());
        if let Some(quirk) = quirk {
            draft = quirk.apply(draft, rng);
        }
        let shape = *shapes.choose(rng).unwrap();
        Self { family, quirk, shape, class, problem: draft.problem(shape) }
    }

    pub fn label(&self) -> String {
        let quirk = self.quirk.map_or(String::new(), |quirk| format!(", {quirk:?}"));
        let rules = if self.problem.rules().is_empty() { "" } else { ", rules" };
        let agent = self.problem.agent();
        let agent = if agent.is_default() { String::new() } else { format!(", {agent:?}") };
        format!("{}, {:?}, {:?}{quirk}{rules}{agent}", self.class, self.shape, self.family)
    }
}
