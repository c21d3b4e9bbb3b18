//! The agent's response in many scenarios at once.
//!
//! This is a copy of [`Agent::respond`](crate::program::Agent::respond) that is tuned for vector
//! instructions, and is tested against it. Scenarios that differ in their technologies
//! take that function itself. Pays are stacked.

use super::task::Task;
use crate::program::Agent;
use papu_lp::vector::{dispatch, greater, lesser};
use papu_model::Loss;
use papu_model::tolerance::SEARCH_TIE;

/// The scenarios in a block, which vector instructions take together.
pub(super) const BLOCK: usize = 8;
pub(super) type Block<T = f64> = [T; BLOCK];

/// Scenarios laid out so that one vector instruction serves several.
pub(super) struct ScenarioBlocks<'a> {
    pub rewards: &'a [f64],
    pub margin: f64,
    /// For each block of scenarios, the cost of each action.
    costs: Vec<Block>,
    losses: Vec<Block<Loss>>,
    count: usize,
    /// Each scenario's agent, if their technologies differ.
    types: Vec<Agent<'a>>,
}

/// The most that each agent of a block can get.
#[inline(always)]
fn utilities(pays: &[f64], costs: &[Block]) -> Block {
    let mut most = [0.0; BLOCK];
    for (pay, costs) in pays.iter().zip(costs) {
        most = std::array::from_fn(|lane| greater(pay - costs[lane], most[lane]));
    }
    most
}

impl<'a> ScenarioBlocks<'a> {
    /// All the task's scenarios.
    pub fn new(task: &Task<'a>) -> Self {
        Self::of(task, &Vec::from_iter(0..task.scenarios.len()))
    }

    /// Some scenarios, which are numbered from 0 here.
    pub fn of(task: &Task<'a>, scenarios: &[usize]) -> Self {
        let (count, actions) = (scenarios.len(), task.instance.actions());
        let (mut costs, mut losses) = (Vec::new(), Vec::new());
        for first in (0..count).step_by(BLOCK) {
            let block: Block<usize> =
                std::array::from_fn(|i| scenarios[(first + i).min(count - 1)]);
            costs.extend((0..actions).map(|a| block.map(|k| task.scenarios.costs(k)[a])));
            losses.push(block.map(|k| task.loss(k)));
        }
        let types = scenarios.iter().filter(|_| task.instance.has_types());
        let types = types.map(|&k| task.scenarios.agent(k)).collect();
        Self { rewards: task.rewards, margin: task.margin, costs, losses, count, types }
    }

    /// For each block, the cost of each action and the losses.
    #[inline(always)]
    pub fn blocks(&self) -> impl ExactSizeIterator<Item = (&[Block], &Block<Loss>)> {
        self.costs.chunks_exact(self.rewards.len()).zip(&self.losses)
    }

    /// The scenario at a place. The last one fills out the last block.
    pub fn scenario(&self, block: usize, lane: usize) -> usize {
        (block * BLOCK + lane).min(self.count - 1)
    }

    /// Writes each scenario's loss under the given expected pays. `order` is working space.
    pub fn losses(&self, pays: &[f64], order: &mut Vec<usize>, losses: &mut Vec<f64>) {
        self.profits(pays, order, losses);
        let each = losses.iter_mut().zip(self.losses.as_flattened());
        each.for_each(|(profit, loss)| *profit = loss.of(*profit));
    }

    /// The same for what the principal earns in each.
    pub fn profits(&self, pays: &[f64], order: &mut Vec<usize>, profits: &mut Vec<f64>) {
        if !self.types.is_empty() {
            let profit = |agent: &Agent| agent.respond(agent.own(pays), SEARCH_TIE).1.profit;
            profits.clear();
            return profits.extend(self.types.iter().map(profit));
        }
        if self.margin > 0.0 {
            return self.profits_under_margin(pays, profits);
        }
        let profit = |action: usize| self.rewards[action] - pays[action];
        if order.len() != pays.len() {
            *order = (0..pays.len()).collect();
        }
        order.sort_unstable_by(|&a, &b| profit(b).total_cmp(&profit(a)).then(a.cmp(&b)));
        profits.resize(self.losses.len() * BLOCK, 0.0);
        dispatch(
            #[inline(always)]
            || {
                for ((costs, _), out) in self.blocks().zip(profits.as_chunks_mut::<BLOCK>().0) {
                    // Actions come from the best for the principal to the worst, and the agent
                    // moves on to one only for a gain that is more than a tie.
                    let (mut threshold, mut earned) = ([f64::NEG_INFINITY; BLOCK], [0.0; BLOCK]);
                    for &action in order.iter() {
                        let (pay, gain, costs) = (pays[action], profit(action), &costs[action]);
                        for lane in 0..BLOCK {
                            let value = pay - costs[lane];
                            let leaves = value > threshold[lane];
                            earned[lane] = if leaves { gain } else { earned[lane] };
                            threshold[lane] =
                                if leaves { value + SEARCH_TIE } else { threshold[lane] };
                        }
                    }
                    *out = earned;
                }
            },
        );
        profits.truncate(self.count);
    }

    fn profits_under_margin(&self, pays: &[f64], profits: &mut Vec<f64>) {
        profits.resize(self.losses.len() * BLOCK, 0.0);
        let reach = self.margin - SEARCH_TIE;
        dispatch(
            #[inline(always)]
            || {
                for ((costs, _), out) in self.blocks().zip(profits.as_chunks_mut::<BLOCK>().0) {
                    let (most, mut earned) = (utilities(pays, costs), [f64::INFINITY; BLOCK]);
                    for ((pay, reward), costs) in pays.iter().zip(self.rewards).zip(costs) {
                        for lane in 0..BLOCK {
                            let near = most[lane] - (pay - costs[lane]) < reach;
                            let gain = if near { reward - pay } else { f64::INFINITY };
                            earned[lane] = lesser(gain, earned[lane]);
                        }
                    }
                    *out = earned;
                }
            },
        );
        profits.truncate(self.count);
    }
}
