//! The state of a run on one problem. The classes share their scenarios, incumbents and bounds.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use super::first_bound;
use super::incumbents::{Certified, Incumbents};
use super::progress::Reporter;
use super::solvers::Effort;
use super::task::Solver;
use crate::evaluate::{Assessment, PreparedSet, Scenarios, Separation};
use crate::program::{Instance, PaymentSpace, Ties};
use crate::run::{Clock, Gap};
use crate::{Class, Contract, Settings};
use papu_model::{Allowed, Family, decimal};

pub(crate) struct Session<'a> {
    pub(super) instance: &'a Instance<'a>,
    pub settings: &'a Settings,
    pub(super) set: PreparedSet<'a>,
    /// On a continuous set, the cost vectors found so far.
    pub(super) generated: Scenarios<'a>,
    pub(super) incumbents: Incumbents,
    pub(super) progress: Reporter,
    /// The payments, once the search has turned to whole steps.
    pub(super) stepped: Option<PaymentSpace>,
    /// Each family's solver, which keeps what it has learned.
    pub(super) solvers: HashMap<Family, Box<dyn Solver>>,
    /// How hard a family that is limited in size is searched.
    pub(super) effort: Effort,
    /// The families for whose sake some search ran out of its share of the time.
    pub(super) out_of_time: HashSet<Family>,
    /// Whether it is one of many results, so that a search which makes slow progress gives up.
    pub is_survey: bool,
    /// Whether the search that closed the gap for lotteries has made its own lottery short.
    pub(super) is_thinned: bool,
}

impl<'a> Session<'a> {
    pub fn new(instance: &'a Instance<'a>, settings: &'a Settings, clock: &Clock) -> Self {
        let set = PreparedSet::new(instance, &clock.with_grace());
        let mut first = Vec::new();
        if let PreparedSet::Convex(set) = &set {
            first.push(set.region.center.clone());
            // A profit is least where the costs are high, and a ratio often is.
            first.extend(instance.objective.is_maximized().then(|| set.costly()));
            first.dedup();
        }
        let mut session = Self {
            instance,
            settings,
            set,
            generated: Scenarios::new(instance, first, &clock.with_grace()),
            incumbents: Incumbents::new(instance.least_loss()),
            progress: Reporter::new(settings, clock, instance.loss_unit),
            stepped: None,
            solvers: HashMap::new(),
            effort: if settings.gap.is_some() { Effort::Unlimited } else { Effort::Usual },
            out_of_time: HashSet::new(),
            is_survey: false,
            is_thinned: false,
        };
        if let Some(proof) = first_bound::proof(session.scenarios(), &session.set, clock) {
            let on = session.set.listed().unwrap_or(&session.generated);
            session.incumbents.record_exact(Class::RandomizedMenu.into(), proof, on);
        }
        session
    }

    /// The scenarios that the solvers work on.
    pub(super) fn scenarios(&self) -> &Scenarios<'a> {
        self.set.listed().unwrap_or(&self.generated)
    }

    /// The payment vectors that a class is made of. Threshold contracts are some of them.
    pub(super) fn space(&self, class: Class) -> PaymentSpace {
        match class {
            Class::Linear => self.instance.linear_space(),
            _ => self.stepped.as_ref().unwrap_or(&self.instance.space).clone(),
        }
    }

    /// The part of a space in which a contract of a class can move, and stay in that class.
    pub(super) fn holding<'s>(
        &self,
        space: &'s PaymentSpace,
        class: Class,
        contract: &Contract,
    ) -> Cow<'s, PaymentSpace> {
        let line = contract.payments().filter(|_| class == Class::Threshold).and_then(|payments| {
            self.instance.threshold_spaces(space).find(|line| line.allowed.admits(payments))
        });
        line.map_or(Cow::Borrowed(space), Cow::Owned)
    }

    /// The limits on payments, in whole steps once the search has turned to those.
    pub(super) fn allowed(&self) -> &Allowed {
        &self.stepped.as_ref().unwrap_or(&self.instance.space).allowed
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
        let Instance { objective, problem, .. } = *self.instance;
        Gap::new(self.settings.gap, objective, problem, family.class, self.set.is_finite())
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
        (lower + self.gap(family).at(upper)).min(upper + narrow.at(upper)).max(upper)
    }

    /// The simplest acceptable contract of a family.
    pub(super) fn choice(&self, family: Family) -> Option<&Certified> {
        self.incumbents.choice(family, self.acceptable(family))
    }

    /// Whether a family holds the contract that a `wider` one would choose.
    pub fn holds_choice(&self, family: Family, wider: Family) -> bool {
        self.choice(wider).is_none_or(|chosen| family.contains(chosen.family))
    }

    pub(super) fn keep(&mut self, found: Certified) {
        let floors = self.floors().to_vec();
        self.incumbents.offer(found, &floors);
    }

    /// Bounds a contract's loss over the whole set, with exact ties.
    pub(super) fn assess(
        &self,
        contract: &Contract,
        separation: Separation,
        clock: &Clock,
    ) -> Assessment {
        self.set.assess(self.instance, contract, Ties::Exact, separation, clock)
    }

    /// The contract with a proved bound on its loss.
    pub fn certify(&self, contract: Contract, share: Option<f64>, clock: &Clock) -> Certified {
        let assessment = self.assess(&contract, Separation::NONE, clock);
        let class = if share.is_some() { Class::Linear } else { Class::Deterministic };
        Certified::new(contract, class, share, assessment)
    }
}
