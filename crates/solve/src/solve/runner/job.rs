//! A stage under way: all that an engine may ask of the runner, and the one way in which a contract
//! or a bound is admitted. Amounts are scaled unless they are said to be in the user's units.

use std::cell::RefCell;
use std::rc::Rc;

use super::incumbents::Incumbent;
use super::session::Session;
use crate::evaluate::{Assessment, ConvexSet, Scenarios, Separation};
use crate::program::{Instance, PaymentSpace};
use crate::run::{Clock, Gap};
use crate::solve::moving::MovingScenarios;
use crate::solve::plan::Stage;
use crate::solve::polish::{Polished, Polisher, Raw};
use crate::solve::progress::Reporter;
use crate::solve::task::{Proof, Task};
use crate::{Contract, Witness};
use papu_model::Family;

/// The nodes for a first search for violated scenarios.
pub(in crate::solve) const FIRST_NODES: usize = 2_000;
/// The violated scenarios that such a search looks for.
const NEW_SCENARIOS: usize = 16;
/// A violated scenario's loss passes that of the polished contract by this share of the gap.
const VIOLATION_SHARE: f64 = 0.3;
/// It also passes the lower bound by this share of the gap.
const OPEN_SHARE: f64 = 0.95;
/// The level for a contract whose loss is unknown. It is finite so that it can stand in a row.
const HIGHEST_LEVEL: f64 = 1e9;

/// What a stage must find. Amounts are in the user's units.
pub(in crate::solve) struct Goal {
    pub stage: Stage,
    pub space: PaymentSpace,
    /// Whether the space is the whole class, so that its lower bounds count.
    pub proves: bool,
    pub gap: Gap,
    /// If set, any contract with at most this loss will do, and no other.
    pub aim: Option<f64>,
    /// The contract that a descent or a pruning starts from, in place of the incumbents.
    pub start: Option<Contract>,
}

pub(in crate::solve) struct Job<'s, 'a> {
    pub goal: &'s Goal,
    pub instance: &'a Instance<'a>,
    pub clock: &'s Clock,
    /// A lower bound for the goal's space.
    pub lower: f64,
    progress: &'s Reporter,
    pub(super) session: &'s mut Session<'a>,
    /// The best contract that this stage has admitted.
    pub(super) best: Option<Incumbent>,
}

impl<'s, 'a> Job<'s, 'a> {
    pub(super) fn new(
        session: &'s mut Session<'a>,
        goal: &'s Goal,
        progress: &'s Reporter,
        clock: &'s Clock,
    ) -> Self {
        let (instance, lower) = (session.instance, session.instance.objective.least_loss());
        let mut job = Self { goal, instance, clock, lower, progress, session, best: None };
        job.share_bounds();
        job
    }

    /// The cost set, for an engine that accepts only continuous ones.
    pub fn set(&self) -> &'a ConvexSet {
        self.session.convex_set()
    }

    /// The oracle of the moving scenarios on that set.
    pub fn oracle(&self) -> Rc<RefCell<MovingScenarios<'a>>> {
        self.session.oracle(self.clock)
    }

    /// The list of a finite set, or the scenarios that have been generated so far.
    pub fn scenarios(&self) -> &Scenarios<'a> {
        self.session.scenarios()
    }

    /// Adds costs, in the user's units, to those scenarios. Returns how many were new.
    pub fn add_scenarios(&mut self, costs: Vec<Vec<f64>>) -> usize {
        self.session.generated.extend(costs, &self.clock.with_grace())
    }

    /// The contracts of a family that earlier stages found, the simplest first.
    pub fn known(&self, family: Family) -> impl Iterator<Item = &Incumbent> {
        self.session.incumbents.within(family)
    }

    /// The search of the goal's space on some scenarios, with no bounds known.
    pub fn task<'t>(&self, scenarios: &'t Scenarios<'t>) -> Task<'t>
    where
        's: 't,
    {
        Task::new(&self.goal.space, scenarios, self.clock, self.progress)
    }

    fn best_loss(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.upper)
    }

    /// The loss of this stage's best contract.
    pub fn own_upper(&self) -> f64 {
        self.best_loss() / self.instance.loss_unit
    }

    /// The proved bounds on the family, in the user's units.
    fn range(&self) -> (f64, f64) {
        let (lower, upper) = self.session.incumbents.range(self.goal.stage.family);
        (lower, upper.min(self.best_loss()))
    }

    /// The lower bound on the family as it will be reported, with its allowance for rounding.
    pub fn proved(&self) -> f64 {
        self.range().0 / self.instance.loss_unit
    }

    /// The least loss of any contract of the family so far.
    pub fn upper(&self) -> f64 {
        self.range().1 / self.instance.loss_unit
    }

    /// Contracts with this much loss are of no interest.
    pub fn cutoff(&self) -> f64 {
        self.goal.aim.map_or(self.upper(), |aim| aim / self.instance.loss_unit)
    }

    /// The gap once a contract with this loss has been found.
    pub fn gap_at(&self, loss: f64) -> f64 {
        self.goal.gap.at(loss * self.instance.loss_unit) / self.instance.loss_unit
    }

    /// The gap in force. Until a contract is found, its loss is taken to be the unit.
    pub fn gap(&self) -> f64 {
        self.gap_at(Some(self.cutoff()).filter(|loss| loss.is_finite()).unwrap_or(1.0))
    }

    /// Takes over the session's lower bound, and tells the user where the search stands.
    pub(super) fn share_bounds(&mut self) {
        self.lower = self.proved().max(self.lower);
        let is_own = self.goal.stage.family == self.session.planned && self.goal.proves;
        self.session.show_progress(self.best.as_ref(), is_own && self.session.set.is_finite());
    }

    pub fn is_done(&self) -> bool {
        let (Goal { stage: Stage { family, wanted, .. }, aim, proves, gap, .. }, session) =
            (self.goal, &*self.session);
        let ((proved, upper), lower) = (self.range(), self.lower * self.instance.loss_unit);
        match *aim {
            Some(aim) => self.best_loss() <= aim || lower > aim,
            None if !proves => gap.is_closed(lower, upper),
            None => {
                gap.is_closed(proved, upper)
                    || session.is_closed(*wanted)
                    || (wanted.contains(*family) && session.closes(*wanted, self.best_loss()))
            }
        }
    }

    /// Admits a lower bound on a family that contains the stage's, proved on these scenarios, or
    /// else on [the usual ones](Self::scenarios).
    pub fn prove(&mut self, family: Family, proof: Proof, on: Option<&Scenarios>) {
        self.lower = proof.lower.max(self.lower);
        if self.goal.proves {
            let Session { incumbents, set, generated, .. } = &mut *self.session;
            incumbents.record(family, proof, on.or(set.listed()).unwrap_or(generated));
        }
        // On a list, the solver has told the user of a contract that is not yet admitted.
        if !self.session.set.is_finite() {
            self.share_bounds();
        }
    }

    /// The same for a bound that the costs from `witness` force. Only a bound that counts calls it.
    pub fn prove_by(
        &mut self,
        family: Family,
        lower: f64,
        witness: impl FnOnce() -> Vec<Vec<f64>>,
    ) {
        self.lower = lower.max(self.lower);
        if self.goal.proves {
            let witness = Witness { scenarios: witness(), ..Witness::default() };
            self.session.incumbents.record_witness(
                family,
                self.instance.lower_loss(lower),
                witness,
            );
        }
    }

    /// Makes an engine's contract printable, at little cost on these scenarios. It may run a moment
    /// past the time limit.
    pub fn polish(&self, raw: Raw, on: &Scenarios) -> Polished {
        let space =
            self.instance.holding(&self.goal.space, self.goal.stage.family.class, &raw.contract);
        Polisher::new(&space, on, &self.clock.with_grace()).polish(raw)
    }

    /// Bounds a contract's loss on the whole set, and keeps it if it is the best of this stage.
    /// That too may run a moment past the time limit.
    pub fn admit(&mut self, polished: Polished, separation: Separation) -> Assessment {
        self.admit_from(polished, None, separation, &self.clock.with_grace().with_grace())
    }

    /// The same within a time of its own. Costs at which the contract is `known` to do badly, with
    /// its loss there, shorten the search.
    pub fn admit_from(
        &mut self,
        polished: Polished,
        known: Option<(f64, Vec<f64>)>,
        separation: Separation,
        clock: &Clock,
    ) -> Assessment {
        let (session, contract) = (&*self.session, &polished.contract);
        let found = match known {
            Some(known) => {
                session.set.assess_from(self.instance, contract, known, separation, clock)
            }
            None => session.assess(contract, separation, clock),
        };
        if found.upper < self.best_loss() {
            self.best = Some(Incumbent {
                engine: Some(self.goal.stage.engine),
                ..Incumbent::new(polished, &found)
            });
            self.share_bounds();
        }
        found
    }

    /// The search, in so many nodes, for the scenarios that a contract violates if its loss should
    /// be at most `goal`.
    pub fn separation(&self, goal: f64, nodes: usize) -> Separation {
        let past_goal = (goal + VIOLATION_SHARE * self.gap()).min(HIGHEST_LEVEL);
        let level = past_goal.max(self.lower + OPEN_SHARE * self.gap());
        let base = 0.5 * (goal.min(level) + level);
        Separation { level, base, count: NEW_SCENARIOS, nodes, ..Separation::NONE }
    }
}
