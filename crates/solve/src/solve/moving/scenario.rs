//! Scenarios that are made during a search, and those of them that a bound rests on.

use std::collections::HashSet;
use std::sync::Arc;

use crate::evaluate::Scenarios;
use crate::program::Instance;

/// The most costs in a witness. A result with this many is still within the limits on a file.
const MOST_COSTS: usize = 1_500_000;

/// Costs in the set as the search sees them, with a lower bound on `OPT` there. That is 0 if the
/// objective has no use for it.
#[derive(Debug, Clone)]
pub(super) struct Scenario {
    pub costs: Vec<f64>,
    pub optimum: f64,
}

impl Scenario {
    /// One scenario of a list.
    pub fn of(list: &Scenarios, place: usize) -> Self {
        let optimum = list.optima[place].low * f64::from(list.instance.objective.needs_optimum());
        Self { costs: list.costs(place).to_vec(), optimum }
    }
}

/// The scenarios as a solver takes them.
pub(super) fn as_list<'a>(instance: &'a Instance<'a>, list: &[Arc<Scenario>]) -> Scenarios<'a> {
    Scenarios::unwritten(instance, list.iter().map(|one| (&one.costs[..], one.optimum)))
}

/// Distinct scenarios, in the order of their first use.
#[derive(Clone, Default)]
pub(in crate::solve) struct Used {
    pub(super) list: Vec<Arc<Scenario>>,
    addresses: HashSet<usize>,
}

impl Used {
    pub(super) fn extend(&mut self, more: impl IntoIterator<Item = Arc<Scenario>>) {
        let is_new = |one: &Arc<Scenario>| self.addresses.insert(Arc::as_ptr(one).addr());
        self.list.extend(more.into_iter().filter(is_new));
    }

    /// Whether there are too many to be a witness.
    pub fn is_full(&self) -> bool {
        self.list.first().is_some_and(|one| self.list.len() * one.costs.len() > MOST_COSTS)
    }
}
