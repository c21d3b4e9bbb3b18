//! A node of the search for a single contract: what its branches have settled.

use std::sync::Arc;

use super::scenario::Scenario;
use crate::branching::OpenNode;
use papu_lp::vector::{greater, lesser};
use papu_model::tolerance::PROPAGATION_SLACK;

/// All that the scenarios which are fixed to one action require.
#[derive(Debug, Clone)]
pub(super) struct Taken {
    pub action: usize,
    /// The greatest `OPT` among them.
    pub optimum: f64,
    /// The least by which the action's pay exceeds each other's.
    pub leads: Vec<f64>,
}

#[derive(Debug, Clone)]
pub(super) struct Node {
    /// No payments here have less loss.
    pub bound: f64,
    pub depth: usize,
    pub taken: Vec<Arc<Taken>>,
    /// The most that each action can be paid here.
    pub ceilings: Vec<f64>,
    /// The scenarios that were of use on the way here, the latest last.
    pub pool: Arc<[Arc<Scenario>]>,
}

impl Node {
    pub fn root(bound: f64, ceilings: Vec<f64>, pool: Vec<Arc<Scenario>>) -> Self {
        Self { bound, depth: 0, taken: Vec::new(), ceilings, pool: pool.into() }
    }

    /// The child in which a scenario takes an action.
    pub fn with(&self, scenario: &Scenario, action: usize) -> Self {
        let (costs, mut child) = (&scenario.costs, self.clone());
        let lead = |cost: &f64| costs[action] - cost - 0.01 * PROPAGATION_SLACK;
        let mut new =
            Taken { action, optimum: scenario.optimum, leads: costs.iter().map(lead).collect() };
        if let Some(place) = child.taken.iter().position(|old| old.action == action) {
            let old = child.taken.remove(place);
            new.optimum = new.optimum.max(old.optimum);
            new.leads.iter_mut().zip(&old.leads).for_each(|(new, &old)| *new = greater(old, *new));
        }
        child.taken.push(Arc::new(new));
        Self { depth: self.depth + 1, ..child }
    }
}

impl OpenNode for Node {
    fn bound(&self) -> f64 {
        self.bound
    }

    fn depth(&self) -> usize {
        self.depth
    }
}

/// What limits a scenario's choice at a node, besides the ceilings.
#[derive(Clone, Copy)]
pub(super) struct Limits<'a> {
    pub taken: &'a [Arc<Taken>],
    pub rewards: &'a [f64],
    /// The most loss that is allowed.
    pub level: f64,
}

impl Limits<'_> {
    /// Writes the most that each action can give a scenario that takes it. That is below 0 if it
    /// cannot take it.
    #[inline(always)]
    pub fn write_utilities(self, scenario: &Scenario, ceilings: &[f64], most: &mut [f64]) {
        let (costs, spare) = (&scenario.costs[..], self.level - scenario.optimum);
        for (((most, &ceiling), reward), cost) in
            most.iter_mut().zip(ceilings).zip(self.rewards).zip(costs)
        {
            *most = lesser(ceiling, reward + spare) - cost + PROPAGATION_SLACK * (1.0 + cost.abs());
        }
        for Taken { action, leads, .. } in self.taken.iter().map(Arc::as_ref) {
            let own = costs[*action] + PROPAGATION_SLACK * (1.0 + costs[*action].abs());
            for ((most, cost), lead) in most.iter_mut().zip(costs).zip(leads) {
                *most = if cost + lead > own { -1.0 } else { *most };
            }
        }
    }

    /// The menus' first rule: no action may offer a scenario more than it may be left with. Returns
    /// the largest fall of a ceiling. `utilities` is working space.
    #[inline(always)]
    pub fn propagate(
        self,
        scenario: &Scenario,
        ceilings: &mut [f64],
        utilities: &mut [f64],
    ) -> f64 {
        self.write_utilities(scenario, ceilings, utilities);
        let (left, mut fall) = (utilities.iter().fold(-1.0, |most, &one| greater(one, most)), 0.0);
        for (ceiling, cost) in ceilings.iter_mut().zip(&scenario.costs) {
            let bound = cost + left + PROPAGATION_SLACK * cost.abs();
            (fall, *ceiling) = (greater(*ceiling - bound, fall), lesser(bound, *ceiling));
        }
        fall
    }
}
