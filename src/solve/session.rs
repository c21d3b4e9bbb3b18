//! The state of a run on one problem. The classes share their scenarios, incumbents and bounds.

use std::collections::{HashMap, HashSet};

use super::incumbents::{Certified, Incumbents};
use super::progress::Reporter;
use super::task::Solver;
use crate::evaluate::{Assessment, PreparedSet, Scenarios, Separation};
use crate::program::{Instance, PaymentSpace, Ties};
use crate::run::{Clock, Gap};
use crate::{Class, Contract, Settings};

pub(crate) struct Session<'a> {
    pub(super) instance: &'a Instance<'a>,
    pub(super) settings: &'a Settings,
    pub(super) set: PreparedSet<'a>,
    /// On a continuous set, the cost vectors found so far.
    pub(super) generated: Scenarios<'a>,
    pub(super) incumbents: Incumbents,
    pub(super) progress: Reporter,
    /// The payments, once the search has turned to whole steps.
    pub(super) stepped: Option<PaymentSpace>,
    /// Each class's solver, which keeps what it has learned.
    pub(super) solvers: HashMap<Class, Box<dyn Solver>>,
    /// The classes for whose sake some search ran out of its share of the time.
    pub(super) out_of_time: HashSet<Class>,
}

impl<'a> Session<'a> {
    pub fn new(instance: &'a Instance<'a>, settings: &'a Settings, clock: &Clock) -> Self {
        let set = PreparedSet::new(instance, &clock.with_grace());
        let first = match &set {
            PreparedSet::Finite(_) => Vec::new(),
            PreparedSet::Convex(set) => vec![set.region.center.clone()],
        };
        Self {
            instance,
            settings,
            set,
            generated: Scenarios::new(instance, first, &clock.with_grace()),
            incumbents: Incumbents::new(instance.least_loss()),
            progress: Reporter::new(settings, clock, instance.unit),
            stepped: None,
            solvers: HashMap::new(),
            out_of_time: HashSet::new(),
        }
    }

    /// The scenarios that the solvers work on.
    pub(super) fn scenarios(&self) -> &Scenarios<'a> {
        self.set.listed().unwrap_or(&self.generated)
    }

    /// The payment vectors that a class is made of.
    pub(super) fn space(&self, class: Class) -> PaymentSpace {
        match class {
            Class::Linear => self.instance.linear_space(),
            _ => self.stepped.as_ref().unwrap_or(&self.instance.space).clone(),
        }
    }

    /// The gap of a class. By default, a set that is one point is solved as closely as any finite
    /// set.
    pub(super) fn gap(&self, class: Class) -> Gap {
        Gap::new(self.settings.gap, self.instance.problem, class, self.set.is_finite())
    }

    /// Whether a class's gap is closed.
    pub(super) fn is_closed(&self, class: Class) -> bool {
        self.closes(class, self.incumbents.upper(class))
    }

    /// Whether a contract with this loss would close a class's gap.
    pub(super) fn closes(&self, class: Class, upper: f64) -> bool {
        self.gap(class).is_closed(self.incumbents.lower(class), upper)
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
        Certified::new(contract, share, assessment)
    }
}
