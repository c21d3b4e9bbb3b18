//! The regret of one payment vector in many scenarios at once.

use crate::lp::vector::dispatch;
use crate::solve::task::{NEAR, Task};

const BLOCK: usize = 8;
type Block = [f64; BLOCK];

/// Scenarios laid out so that one vector instruction serves several.
pub(in crate::solve) struct Crowd {
    rewards: Vec<f64>,
    /// For each block of scenarios, the cost of each action.
    costs: Vec<Block>,
    best: Vec<Block>,
    count: usize,
}

impl Crowd {
    pub fn new(task: &Task) -> Self {
        let (count, actions) = (task.scenarios.len(), task.instance.actions());
        let block = |first: usize, value: &dyn Fn(usize) -> f64| -> Block {
            std::array::from_fn(|lane| value((first + lane).min(count - 1)))
        };
        let (mut costs, mut best) = (Vec::new(), Vec::new());
        for first in (0..count).step_by(BLOCK) {
            costs.extend((0..actions).map(|a| block(first, &|k| task.scenarios.costs(k)[a])));
            best.push(block(first, &|k| task.best(k)));
        }
        Self { rewards: task.instance.rewards.clone(), costs, best, count }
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
                let blocks = self.costs.chunks_exact(pays.len()).zip(&self.best);
                for ((costs, best), out) in blocks.zip(regrets.as_chunks_mut::<BLOCK>().0) {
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
