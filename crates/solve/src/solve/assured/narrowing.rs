//! Which actions each scenario may still take at a node, and how much each action can be paid.
//!
//! The ranges of `α` and `v` give each pay a first *ceiling*. A scenario can then be left with at
//! most `left = max(min(ceiling[a], most_pay[a]) − c[a])` over its possible actions `a`, so no action
//! `b` is paid more than `c[b] + left`. An action that cannot give the agent `v` is not possible.

use super::program::{Program, Ranges};
use crate::branching::{Leaf, rules};
use crate::solve::task::Task;
use papu_model::tolerance::{PROBABILITY_SUM, PROPAGATION_SLACK};

/// The most passes over the scenarios at one node.
const MOST_PASSES: usize = 4;
/// A ceiling's fall by less than this is not worth another pass.
const LEAST_FALL: f64 = 1e-3;

pub(super) struct Narrowing<'a> {
    task: &'a Task<'a>,
    /// For each scenario, whether each action is possible.
    possible: Vec<bool>,
    /// The places in that list which have been ruled out, in order.
    trail: Vec<usize>,
    /// After [`narrow`](Self::narrow), each scenario's most surplus from a possible action.
    pub surpluses: Vec<f64>,
    /// Whether the search rests on each scenario.
    pub used: Vec<bool>,
}

impl<'a> Narrowing<'a> {
    pub fn new(task: &'a Task<'a>) -> Self {
        let (count, actions) = (task.scenarios.len(), task.instance.actions());
        let each = (0..count).flat_map(|k| (0..actions).map(move |a| (k, a)));
        let possible = each.map(|(k, a)| !task.scenarios.agent(k).is_redundant(a)).collect();
        Self {
            task,
            possible,
            trail: Vec::new(),
            surpluses: vec![0.0; count],
            used: vec![false; count],
        }
    }

    pub fn actions(&self, scenario: usize) -> impl Iterator<Item = usize> + '_ {
        let count = self.task.instance.actions();
        (0..count).filter(move |a| self.possible[scenario * count + a])
    }

    fn rule_out(&mut self, scenario: usize, is_out: impl Fn(usize) -> bool) {
        let count = self.task.instance.actions();
        for (action, place) in (scenario * count..).take(count).enumerate() {
            if self.possible[place] && is_out(action) {
                self.possible[place] = false;
                self.trail.push(place);
            }
        }
    }

    /// A state to [`undo`](Self::undo) to.
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn undo(&mut self, mark: usize) {
        self.trail.drain(mark..).for_each(|place| self.possible[place] = true);
    }

    /// Leaves a scenario one action, and the others those that go with it.
    pub fn fix(&mut self, scenario: usize, action: usize) {
        let (scenarios, fixed) = (self.task.scenarios, self.task.scenarios.agent(scenario));
        self.used[scenario] = true;
        self.rule_out(scenario, |other| other != action);
        for k in 0..scenarios.len() {
            let agent = scenarios.agent(k);
            if agent.technology.index == fixed.technology.index {
                self.rule_out(k, |own| !rules::are_compatible((agent, own), (fixed, action)));
            }
        }
    }

    /// The least profit that a scenario must give, for a contract below the cutoff.
    pub fn least_profit(&self, scenario: usize, assured: f64, cutoff: f64) -> f64 {
        match self.task.instance.averages() {
            true => assured,
            false => assured.max(self.task.loss(scenario).least_profit(cutoff)),
        }
    }

    /// Rules out actions, lowers the high end of `v`, and returns the stacked ceilings.
    pub fn narrow(
        &mut self,
        program: &Program,
        ranges: &mut Ranges,
        cutoff: f64,
    ) -> Result<Vec<f64>, Leaf> {
        let (task, mut ceilings) = (self.task, vec![f64::INFINITY; self.task.rewards.len()]);
        let least_utility = ranges.utility.low - program.offset;
        for pass in 0..MOST_PASSES {
            let mut fall: f64 = if pass == 0 { 1.0 } else { 0.0 };
            self.limit_by_ranges(program.assured, *ranges, &mut ceilings);
            for k in 0..task.scenarios.len() {
                let (agent, least) =
                    (task.scenarios.agent(k), self.least_profit(k, program.assured, cutoff));
                let (own, rewards) = (&mut ceilings[agent.first()..], &agent.technology.rewards);
                let slack = |a: usize| PROPAGATION_SLACK * (1.0 + agent.costs[a].abs());
                let most = |a: usize| own[a].min(rewards[a] - least) - agent.costs[a] + slack(a);
                self.rule_out(k, |a| most(a) < least_utility);
                let (mut left, mut surplus) = (f64::NEG_INFINITY, f64::NEG_INFINITY);
                for a in self.actions(k) {
                    (left, surplus) = (left.max(most(a)), surplus.max(rewards[a] - agent.costs[a]));
                }
                self.surpluses[k] = surplus;
                if left + program.offset < ranges.utility.high {
                    (ranges.utility.high, self.used[k]) = (left + program.offset, true);
                }
                if left < least_utility {
                    return Err(Leaf::Pruned);
                }
                for (a, cost) in agent.costs.iter().enumerate() {
                    let ceiling = cost + left + slack(a);
                    if ceiling < own[a] {
                        (fall, own[a], self.used[k]) = (fall.max(own[a] - ceiling), ceiling, true);
                    }
                }
            }
            if fall < LEAST_FALL || task.clock.expired() {
                break;
            }
        }
        ranges.utility.high = ranges.utility.high.max(ranges.utility.low);
        Ok(ceilings)
    }

    /// No action's pay is above `α (R − g) + (1 − α) v`, which is greatest at an end of each range.
    fn limit_by_ranges(
        &self,
        assured: f64,
        Ranges { share, utility }: Ranges,
        ceilings: &mut [f64],
    ) {
        let instance = self.task.instance;
        let least_pays = instance.technologies.iter().flat_map(|one| &one.least_pays);
        let each = self.task.rewards.iter().zip(least_pays).zip(ceilings).enumerate();
        for (place, ((reward, least), ceiling)) in each {
            if instance.is_decline(place) {
                *ceiling = 0.0;
            } else if utility.high.is_finite() {
                let line =
                    |alpha: f64| alpha * (reward + least - assured) + (1.0 - alpha) * utility.high;
                let error = 2.0 * PROBABILITY_SUM * (1.0 + assured.abs() + utility.high.abs());
                *ceiling = ceiling.min(line(share.low).max(line(share.high)) - least + error);
            }
        }
    }
}
