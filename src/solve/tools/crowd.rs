//! The regret of one payment vector in many scenarios at once.

use crate::lp::vector::{dispatch, greater};
use crate::solve::task::{NEAR, Task};

pub(in crate::solve) const BLOCK: usize = 8;
pub(in crate::solve) type Block = [f64; BLOCK];

/// Scenarios laid out so that one vector instruction serves several.
pub(in crate::solve) struct Crowd {
    pub rewards: Vec<f64>,
    /// For each block of scenarios, the cost of each action.
    costs: Vec<Block>,
    best: Vec<Block>,
    count: usize,
}

impl Crowd {
    /// All the task's scenarios.
    pub fn new(task: &Task) -> Self {
        Self::of(task, &Vec::from_iter(0..task.scenarios.len()))
    }

    /// Some scenarios, which are numbered from 0 here.
    pub fn of(task: &Task, scenarios: &[usize]) -> Self {
        let (count, actions) = (scenarios.len(), task.instance.actions());
        let block = |first: usize, value: &dyn Fn(usize) -> f64| -> Block {
            std::array::from_fn(|lane| value(scenarios[(first + lane).min(count - 1)]))
        };
        let (mut costs, mut best) = (Vec::new(), Vec::new());
        for first in (0..count).step_by(BLOCK) {
            costs.extend((0..actions).map(|a| block(first, &|k| task.scenarios.costs(k)[a])));
            best.push(block(first, &|k| task.best(k)));
        }
        Self { rewards: task.instance.rewards.clone(), costs, best, count }
    }

    /// For each block, the cost of each action and the best possible earnings.
    #[inline(always)]
    pub fn blocks(&self) -> impl ExactSizeIterator<Item = (&[Block], &Block)> {
        self.costs.chunks_exact(self.rewards.len()).zip(&self.best)
    }

    /// The scenario at a place. The last one fills out the last block.
    pub fn scenario(&self, block: usize, lane: usize) -> usize {
        (block * BLOCK + lane).min(self.count - 1)
    }

    /// Adds to each scenario's sum a multiple of what its agent gets under the given pays.
    pub fn add_utilities(&self, pays: &[f64], weight: f64, sums: &mut Vec<f64>) {
        sums.resize(self.best.len() * BLOCK, 0.0);
        dispatch(
            #[inline(always)]
            || {
                for ((costs, _), sums) in self.blocks().zip(sums.as_chunks_mut::<BLOCK>().0) {
                    let mut most = [0.0; BLOCK];
                    for (pay, costs) in pays.iter().zip(costs) {
                        most = std::array::from_fn(|lane| greater(pay - costs[lane], most[lane]));
                    }
                    *sums = std::array::from_fn(|lane| sums[lane] + weight * most[lane]);
                }
            },
        );
        sums.truncate(self.count);
    }

    /// Writes each scenario's regret under the given expected pays. `order` is working space.
    pub fn regrets(&self, pays: &[f64], order: &mut Vec<usize>, regrets: &mut Vec<f64>) {
        let utility = |action: usize| self.rewards[action] - pays[action];
        if order.len() != pays.len() {
            *order = (0..pays.len()).collect();
        }
        order.sort_unstable_by(|&a, &b| utility(b).total_cmp(&utility(a)).then(a.cmp(&b)));
        regrets.resize(self.best.len() * BLOCK, 0.0);
        dispatch(
            #[inline(always)]
            || {
                for ((costs, best), out) in self.blocks().zip(regrets.as_chunks_mut::<BLOCK>().0) {
                    // The agent leaves a better action for the principal only for a real gain.
                    let (mut bar, mut earned) = ([f64::NEG_INFINITY; BLOCK], [0.0; BLOCK]);
                    for &action in order.iter() {
                        let (pay, gain, costs) = (pays[action], utility(action), &costs[action]);
                        for lane in 0..BLOCK {
                            let value = pay - costs[lane];
                            let leaves = value > bar[lane];
                            earned[lane] = if leaves { gain } else { earned[lane] };
                            bar[lane] = if leaves { value + NEAR } else { bar[lane] };
                        }
                    }
                    *out = std::array::from_fn(|lane| best[lane] - earned[lane]);
                }
            },
        );
        regrets.truncate(self.count);
    }
}
