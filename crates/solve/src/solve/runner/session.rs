//! The state of a run on one problem. The classes share their scenarios, incumbents and bounds.

use std::cell::{OnceCell, RefCell};
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::first_bound;
use super::incumbents::{Complexity, Incumbent, Incumbents};
use crate::evaluate::{Assessment, ConvexSet, PreparedSet, Scenarios, Separation};
use crate::program::{Instance, PaymentSpace, Ties};
use crate::run::{Clock, Engine, Gap};
use crate::solve::assured::requirement::Requirement;
use crate::solve::moving::MovingScenarios;
use crate::solve::plan::{Purpose, Traits};
use crate::solve::polish::Polished;
use crate::solve::progress::Reporter;
use crate::solve::task::Solver;
use crate::{Class, Contract, Result, Settings};
use papu_model::{Allowed, Family, decimal};

pub(crate) struct Session<'a> {
    pub(super) instance: &'a Instance<'a>,
    pub settings: &'a Settings,
    pub(super) set: &'a PreparedSet<'a>,
    pub(super) traits: Traits,
    /// On a continuous set, the cost vectors found so far.
    pub(super) generated: Scenarios<'a>,
    pub(super) incumbents: Incumbents,
    pub(super) progress: Rc<Reporter>,
    /// What each outcome counts as worth, where payments should rise with that.
    pub(super) worth: Vec<f64>,
    /// The profit that must be assured, if any.
    pub(super) requirement: Option<Requirement>,
    /// Whether the search has turned to that.
    pub(super) is_assuring: bool,
    /// The payments that may be searched.
    pub(super) space: PaymentSpace,
    /// The same in whole steps, if those were asked for and the search has yet to turn to them.
    pub(super) steps: Option<PaymentSpace>,
    /// Once it has, the loss of the contract that it had found without them.
    pub(super) unrounded: Option<f64>,
    /// The least loss of a plain rounding of that contract.
    pub(super) plainly_rounded: f64,
    /// The gaps without lotteries, and with them.
    gaps: [Gap; 2],
    /// The family whose plan is under way.
    pub(super) planned: Family,
    /// Each family's solver, which keeps what it has learned.
    pub(super) solvers: HashMap<Family, Box<dyn Solver>>,
    /// The oracle of the moving scenarios, once it is needed.
    oracle: OnceCell<Rc<RefCell<MovingScenarios<'a>>>>,
    /// The best contract of the last stage, if it found one.
    pub(super) latest: Option<Contract>,
    /// The families that some stage has searched.
    pub(super) searched: HashSet<Family>,
    /// The families in whose plan some stage ran out of its share of the time.
    pub(super) out_of_time: HashSet<Family>,
    /// The families whose search has stalled.
    pub(super) stalled: HashSet<Family>,
}

impl<'a> Session<'a> {
    pub fn new(
        instance: &'a Instance<'a>,
        set: &'a PreparedSet<'a>,
        settings: &'a Settings,
        purpose: Purpose,
        clock: &Clock,
    ) -> Result<Self> {
        let worth = instance.space.allowed.worth(&instance.problem.likely_rewards());
        let as_asked = |space: PaymentSpace| {
            let rising = settings.is_rising.then(|| space.allowed.rising(&worth, &worth)).flatten();
            rising.map(|allowed| instance.part_of(&space, allowed)).unwrap_or(space)
        };
        let steps = settings.round.map(|step| instance.stepped_space(step)).transpose()?;
        let (space, steps) = (as_asked(instance.space.clone()), steps.map(as_asked));
        let traits = Traits {
            steps_raise_floors: steps
                .iter()
                .any(|own| own.allowed.least != instance.space.allowed.least),
            ..Traits::new(instance, set, settings, purpose)
        };
        let mut first = Vec::new();
        if let PreparedSet::Convex(set) = set {
            first.push(set.region.center.clone());
            // A profit is least where the costs are high, and a ratio often is.
            first
                .extend(instance.objective.is_maximized().then(|| set.costly(&clock.with_grace())));
            first.dedup();
        }
        let mut session = Self {
            instance,
            settings,
            set,
            generated: Scenarios::new(instance, first, &clock.with_grace()),
            incumbents: Incumbents::new(instance.least_loss()),
            traits,
            progress: Reporter::new(settings, clock, instance.loss_unit).into(),
            worth,
            requirement: None,
            is_assuring: false,
            space,
            steps,
            unrounded: None,
            plainly_rounded: f64::INFINITY,
            gaps: [Class::Deterministic, Class::Randomized]
                .map(|class| Gap::of(settings, instance.problem, class, set.is_finite())),
            planned: settings.family(),
            solvers: HashMap::new(),
            oracle: OnceCell::new(),
            latest: None,
            searched: HashSet::new(),
            out_of_time: HashSet::new(),
            stalled: HashSet::new(),
        };
        if let Some(proof) = first_bound::proof(session.scenarios(), set, clock) {
            let on = set.listed().unwrap_or(&session.generated);
            session.incumbents.record_exact(Class::RandomizedMenu.into(), proof, on);
        }
        Ok(session)
    }

    /// Forgets the contracts so far, and keeps the bounds.
    pub(super) fn start_anew(&mut self, clock: &Clock) {
        self.solvers.clear();
        self.searched.clear();
        self.stalled.clear();
        self.incumbents.retain(|_| false);
        self.keep_example(clock);
    }

    pub(super) fn convex_set(&self) -> &'a ConvexSet {
        let PreparedSet::Convex(set) = self.set else {
            unreachable!("the plan gives a list only to the engines for lists");
        };
        set
    }

    /// Whether the oracle of the moving scenarios can judge a contract.
    pub(super) fn has_oracle_for(&self, contract: &Contract) -> bool {
        !contract.class().is_randomized()
            && self.traits.accepts(Engine::MovingScenarios, Class::Menu.into())
    }

    /// That oracle. Once the clock has expired, it may find nothing.
    pub(super) fn oracle(&self, clock: &Clock) -> Rc<RefCell<MovingScenarios<'a>>> {
        let new = || Rc::new(MovingScenarios::new(self.instance, self.convex_set(), clock).into());
        let oracle = Rc::clone(self.oracle.get_or_init(new));
        oracle.borrow_mut().watch(clock);
        oracle
    }

    /// Tells the user the bounds on the planned family, which a stage's `best` contract may improve.
    /// So may its solver, if that `is_global`: it searches the whole family on the whole set.
    pub(super) fn show_progress(&self, best: Option<&Incumbent>, is_global: bool) {
        // A contract that is yet to be rounded, or to assure a profit, bounds nothing.
        if self.steps.is_none() && self.is_assuring == self.requirement.is_some() {
            let (lower, upper) = self.incumbents.range(self.planned);
            let best = best.filter(|best| self.planned.contains(best.family));
            let upper = best.map_or(upper, |best| best.upper.min(upper));
            self.progress.set(self.planned, lower, upper, is_global);
        }
    }

    /// The scenarios that the solvers work on.
    pub(super) fn scenarios(&self) -> &Scenarios<'a> {
        self.set.listed().unwrap_or(&self.generated)
    }

    /// The payment vectors that a class is made of. Threshold contracts are some of them.
    pub(super) fn space(&self, class: Class) -> PaymentSpace {
        let mut space = match class {
            Class::Linear => self.instance.linear_space(),
            _ => self.space.clone(),
        };
        space.assured = self.required();
        space
    }

    /// The limits on payments, in whole steps once the search has turned to those.
    pub(super) fn allowed(&self) -> &Allowed {
        &self.space.allowed
    }

    /// The least that each outcome can be paid.
    pub(super) fn floors(&self) -> &[f64] {
        &self.allowed().least
    }

    /// A multiple of the unit above the highest floor.
    pub(super) fn cap(&self, times: f64) -> f64 {
        let base = self.floors().iter().fold(0.0, |most, least| least.max(most));
        base + decimal::product(times, self.instance.unit)
    }

    /// The gap of a family. By default, a set that is one point is solved as closely as any finite
    /// set.
    pub(super) fn gap(&self, family: Family) -> Gap {
        self.gaps[usize::from(family.class.is_randomized())]
    }

    /// Whether a family's gap is closed.
    pub(super) fn is_closed(&self, family: Family) -> bool {
        self.closes(family, self.incumbents.upper(family))
    }

    /// Whether a contract with this loss would close a family's gap.
    pub(super) fn closes(&self, family: Family, upper: f64) -> bool {
        self.gap(family).is_closed(self.incumbents.lower(family), upper)
    }

    /// The most loss at which a contract is within the gap, or else as good as the best.
    ///
    /// A limit on size asks what that size can do. So the wide default gap of lotteries on a
    /// continuous set is then not spent on a smaller contract.
    pub(super) fn acceptable(&self, family: Family) -> f64 {
        let (lower, upper) = (self.incumbents.lower(family), self.incumbents.upper(family));
        let narrow =
            self.gap(if family.is_limited() { Class::Deterministic.into() } else { family });
        let most = (lower + self.gap(family).at(upper)).min(upper + narrow.at(upper));
        most.min(self.plainly_rounded).max(upper)
    }

    /// The simplest acceptable contract of a family.
    pub(super) fn choice(&self, family: Family) -> Option<&Incumbent> {
        self.incumbents.choice(family, self.acceptable(family))
    }

    /// Whether a family holds the contract that a `wider` one would choose.
    pub fn holds_choice(&self, family: Family, wider: Family) -> bool {
        self.choice(wider).is_none_or(|chosen| family.contains(chosen.family))
    }

    pub(super) fn keep(&mut self, found: Incumbent) {
        let complexity = Complexity::of(&found.contract, self.floors(), &self.worth);
        self.incumbents.offer(complexity, found);
    }

    /// Bounds a contract's loss over the whole set, with exact ties. One that does not assure what
    /// it must gets no bound.
    pub(super) fn assess(
        &self,
        contract: &Contract,
        separation: Separation,
        clock: &Clock,
    ) -> Assessment {
        let found = self.set.assess(self.instance, contract, Ties::Exact, separation, clock);
        if self.allows(contract, clock) { found } else { self.refused(contract, found, clock) }
    }

    /// The contract with a proved bound on its loss.
    pub fn bound(&self, contract: Contract, share: Option<f64>, clock: &Clock) -> Incumbent {
        let found = self.assess(&contract, Separation::NONE, clock);
        let spanned = if share.is_some() { Class::Linear } else { Class::Deterministic };
        Incumbent::new(Polished { contract, share, spanned }, &found)
    }
}
