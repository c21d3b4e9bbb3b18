//! The runner, which carries out a [`plan`] and alone holds the state of the search.
//!
//! It gives each stage its share of the clock and its [`Job`], through which the engine hands in
//! contracts and bounds. An engine for lists runs inside [`generation`]. What is found is kept in
//! the [`Session`]'s [`incumbents`], where [`simplify`] looks for a simpler contract and [`finish`]
//! makes the result.

mod assurance;
mod bounds;
mod certificate;
mod confidence;
mod edges;
mod finish;
mod first_bound;
mod generation;
mod incumbents;
mod job;
mod known_costs;
mod rounding;
mod sensible;
mod session;
mod simplify;
mod solvers;
#[cfg(test)]
mod tests;

use std::rc::Rc;
use std::time::Duration;

pub(crate) use self::confidence::FACE_VALUE_TIME;
pub(super) use self::incumbents::Incumbent;
use self::job::Goal;
pub(super) use self::job::{FIRST_NODES, Job};
pub(crate) use self::session::Session;
use super::plan::{self, Stage, StageGap, Step, Traits, When, Work};
use super::sized::Pruning;
use super::{double_oracle, lottery_menu, moving, segment, sized};
use crate::Class::Deterministic;
use crate::program::Instance;
use crate::run::{self, Clock, Engine, Gap};
use crate::{Contract, Value};
use papu_model::Family;

/// A stage has stalled if it leaves this share of the amount by which its bounds miss the gap.
const STALLED: f64 = 0.75;
/// With up to this many scenarios a stage is quick, so it never counts as stalled.
const FEW_SCENARIOS: usize = 100;

impl Session<'_> {
    /// Searches a family, and then looks for a simpler contract within its gap.
    pub fn run(&mut self, family: Family, clock: &Clock) {
        let traits = Traits { in_steps: self.steps.is_some(), ..self.traits.clone() };
        self.planned = family;
        self.solve_known_costs(family, clock);
        self.take(&plan::plan(family, &traits), clock);
    }

    /// Searches one of many sizes of a class that has been searched.
    pub fn run_briefly(&mut self, family: Family, clock: &Clock) {
        self.planned = family;
        self.take(&plan::for_size(family, &self.traits), clock);
    }

    fn take(&mut self, step: &Step, clock: &Clock) {
        if !self.holds(step.when) {
            return;
        }
        let clock = &clock.share(step.time);
        match &step.work {
            Work::Group(steps) => steps.iter().for_each(|step| self.take(step, clock)),
            &Work::TurnToSteps(from) => self.turn_to_steps((from, self.planned), clock),
            Work::TurnToAssuring => self.turn_to_assuring(clock),
            Work::Stage(stage) => self.run_stage(stage, clock),
        }
    }

    fn holds(&self, when: When) -> bool {
        match when {
            When::Always => true,
            When::Open(family) => !self.is_closed(family),
            When::Unsearched(family) => !self.searched.contains(&family),
            When::NoContract => self.incumbents.upper(Deterministic.into()).is_infinite(),
            When::Narrowing(family) => !self.stalled.contains(&family),
            When::OutOfTime(family) => {
                !self.is_closed(family) && self.out_of_time.contains(&family)
            }
        }
    }

    fn run_stage(&mut self, stage: &Stage, clock: &Clock) {
        let (Stage { engine, family, wanted, .. }, start) = (*stage, clock.elapsed());
        let (excess, is_quick) =
            (self.excess_over_gap(family), self.generated.len() <= FEW_SCENARIOS);
        let latest = self.latest.take();
        let has_run = match engine {
            Engine::Simplify => {
                self.simplify(family, clock);
                true
            }
            Engine::FewScenarios => self.bound_by_few_scenarios(family, clock),
            _ if !stage.past_gap && self.is_closed(wanted) => return,
            Engine::Relaxations => self.bound_by_relaxations(clock),
            _ => self.search(stage, latest, clock),
        };
        if engine != Engine::Simplify && clock.expired() {
            self.out_of_time.insert(self.planned);
        }
        if !is_quick && self.excess_over_gap(family) > STALLED * excess {
            self.stalled.insert(family);
        }
        if has_run {
            self.report(engine, family, clock.elapsed() - start);
        }
    }

    /// Runs a stage's engine and keeps its best contract. `latest` is that of the stage before.
    /// Returns whether there was work to do.
    fn search(&mut self, stage: &Stage, latest: Option<Contract>, clock: &Clock) -> bool {
        let Stage { family, wanted, follows, past_gap, .. } = *stage;
        let (lower, upper) = self.incumbents.range(family);
        // Even with no time, the wanted family must get a contract.
        let is_late = clock.expired() && (family != wanted || upper.is_finite());
        let is_closed = !past_gap && self.stage_gap(family, stage.gap).is_closed(lower, upper);
        if is_late || is_closed || (follows && latest.is_none()) {
            return false;
        }
        let found =
            self.work(&Goal { start: latest.filter(|_| follows), ..self.goal(*stage) }, clock);
        self.searched.insert(family);
        self.latest = found.as_ref().map(|found| found.contract.clone());
        found.into_iter().for_each(|found| self.keep(found));
        true
    }

    /// The best contract that an engine finds. Its bounds are recorded.
    fn work(&mut self, goal: &Goal, clock: &Clock) -> Option<Incumbent> {
        let (progress, Stage { engine, family, .. }) = (Rc::clone(&self.progress), goal.stage);
        let mut job = Job::new(self, goal, &progress, clock);
        match engine {
            Engine::MovingScenarios => moving::search(&mut job),
            Engine::Grids => segment::search(&mut job),
            Engine::DoubleOracle => double_oracle::search(&mut job),
            Engine::Intervals => lottery_menu::search_intervals(&mut job),
            Engine::Descent => sized::descend(&mut job),
            Engine::Simplify => {
                let contract = goal.start.clone()?;
                generation::run(
                    &mut job,
                    &mut Pruning { contract, work: goal.stage.effort.work() },
                );
            }
            // An attempt has a space of its own, so its solver is of no later use.
            _ => {
                let kept =
                    goal.aim.is_none().then(|| job.session.solvers.remove(&family)).flatten();
                let mut solver =
                    kept.unwrap_or_else(|| solvers::solver(&goal.stage, job.scenarios()));
                generation::run(&mut job, &mut *solver);
                job.session.solvers.extend(goal.aim.is_none().then_some((family, solver)));
            }
        }
        job.best
    }

    fn stage_gap(&self, family: Family, gap: StageGap) -> Gap {
        let Instance { objective, problem, .. } = *self.instance;
        match gap {
            StageGap::Times(factor) => self.gap(family).times(factor),
            StageGap::Default => {
                Gap::new(None, objective, problem, family.class, self.set.is_finite())
            }
        }
    }

    /// A stage's goal over its whole class.
    fn goal(&self, stage: Stage) -> Goal {
        Goal {
            stage,
            space: self.space(stage.family.class),
            proves: !self.traits.in_steps,
            gap: self.stage_gap(stage.family, stage.gap),
            aim: None,
            start: None,
        }
    }

    /// How much farther apart a family's bounds are than its gap.
    fn excess_over_gap(&self, family: Family) -> f64 {
        let (lower, upper) = self.incumbents.range(family);
        upper - lower - self.gap(family).at(upper)
    }

    /// Tells the observer of stages that an engine has run, and where a family stands.
    fn report(&self, engine: Engine, family: Family, time: Duration) {
        let (lower, upper) = self.incumbents.range(family);
        self.report_value(
            engine,
            family,
            Value::of_loss(self.instance.objective, lower.min(upper), upper),
            time,
        );
    }

    fn report_value(&self, engine: Engine, family: Family, value: Value, time: Duration) {
        let Some(observer) = &self.settings.probe.stages else { return };
        let limit = |most: usize| (1 < most && most < Family::ANY).then_some(most);
        observer(&run::Stage {
            engine: engine.name(),
            class: family.class,
            max_items: limit(family.items),
            max_draws: limit(family.draws),
            objective: self.instance.objective,
            value,
            time,
        });
    }
}
