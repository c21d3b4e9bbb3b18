//! A node of the search for a single contract: what its branches have settled.

use std::sync::Arc;

use super::scenario::Scenario;
use crate::branching::{OpenNode, Safeguard};
use crate::solve::task::Task;
use papu_lp::vector::{greater, lesser};
use papu_model::tolerance::PROPAGATION_SLACK;

/// A required lead is this much less than the costs ask for.
const LEAD_SLACK: f64 = 0.01 * PROPAGATION_SLACK;

/// What a branch settles about a scenario.
#[derive(Debug, Clone, Copy)]
pub(super) struct Choice {
    /// Its best action.
    pub action: usize,
    /// Under a margin, another action and what keeps that from doing harm.
    pub safeguard: Option<(usize, Safeguard)>,
}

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

    /// The child in which a scenario makes a choice, and how many of its last entries are new.
    pub fn with(&self, scenario: &Scenario, choice: Choice, margin: f64) -> (Self, usize) {
        let (mut child, optimum) =
            (Self { depth: self.depth + 1, ..self.clone() }, scenario.optimum);
        let (Choice { action, safeguard }, costs) = (choice, &scenario.costs);
        let mut leads = Vec::from_iter(costs.iter().map(|cost| costs[action] - cost - LEAD_SLACK));
        let mut changed = 1;
        match safeguard {
            Some((other, Safeguard::OutOfReach)) => leads[other] += margin,
            Some((other, Safeguard::Harmless)) => {
                child.require(Taken { action: other, optimum, leads: vec![f64::MIN; leads.len()] });
                changed += 1;
            }
            None => {}
        }
        child.require(Taken { action, optimum, leads });
        (child, changed)
    }

    /// Whether the branches so far make an action a scenario's best.
    pub fn settles(&self, Scenario { costs, .. }: &Scenario, action: usize) -> bool {
        let suffices =
            |(lead, cost): (&f64, &f64)| *lead >= costs[action] - cost - 2.0 * LEAD_SLACK;
        self.taken
            .iter()
            .any(|one| one.action == action && one.leads.iter().zip(costs).all(suffices))
    }

    fn require(&mut self, mut new: Taken) {
        if let Some(place) = self.taken.iter().position(|old| old.action == new.action) {
            let old = self.taken.remove(place);
            new.optimum = new.optimum.max(old.optimum);
            new.leads.iter_mut().zip(&old.leads).for_each(|(new, &old)| *new = greater(old, *new));
        }
        self.taken.push(Arc::new(new));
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
    pub task: &'a Task<'a>,
    /// The most loss that is allowed.
    pub level: f64,
}

impl Limits<'_> {
    /// How far above its reward an action may be paid in a scenario, and do no harm.
    #[inline(always)]
    pub fn spare(self, scenario: &Scenario) -> f64 {
        -self.task.instance.objective.loss_at(scenario.optimum).least_profit(self.level)
    }

    /// Writes the most that each action can give a scenario that takes it. That is below 0 if it
    /// cannot take it.
    #[inline(always)]
    pub fn write_utilities(self, scenario: &Scenario, ceilings: &[f64], most: &mut [f64]) {
        let (costs, spare) = (&scenario.costs[..], self.spare(scenario));
        for (((most, &ceiling), reward), cost) in
            most.iter_mut().zip(ceilings).zip(self.task.rewards).zip(costs)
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

    /// The menus' first rule: no action may offer a scenario more than it may be left with, nor come
    /// within the margin of that if it does harm. Returns the largest fall of a ceiling. `utilities` is working space.
    #[inline(always)]
    pub fn propagate(
        self,
        scenario: &Scenario,
        ceilings: &mut [f64],
        utilities: &mut [f64],
    ) -> f64 {
        self.write_utilities(scenario, ceilings, utilities);
        let (left, mut fall) = (utilities.iter().fold(-1.0, |most, &one| greater(one, most)), 0.0);
        let (spare, margin) = (self.spare(scenario) + PROPAGATION_SLACK, self.task.margin);
        let actions = ceilings.iter_mut().zip(&scenario.costs).zip(self.task.rewards);
        for ((ceiling, cost), reward) in actions {
            let best = cost + left + PROPAGATION_SLACK * cost.abs();
            let bound = lesser(best, greater(reward + spare, best - margin));
            (fall, *ceiling) = (greater(*ceiling - bound, fall), lesser(bound, *ceiling));
        }
        fall
    }
}
