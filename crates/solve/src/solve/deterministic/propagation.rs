//! Bound propagation: which actions remain possible at a node, and how much each can be paid.
//!
//! This is the first rule of the menus' fixed point, tuned for vector instructions. A scenario with
//! costs `c` can be left with at most `left = max(min(ceiling[a], most_pay[a]) − c[a])` over its
//! possible actions `a`, so `ceiling[b] ≤ c[b] + left` for every action `b`. If a scenario with
//! costs `d` is fixed to `b`, then `a` is possible only where `c[a] − c[b] ≤ d[a] − d[b]`. All this
//! needs the scenarios to share one technology.

use super::node::{Branch, Role};
use crate::run::map_each;
use crate::solve::blocks::{BLOCK, Block, ScenarioBlocks};
use crate::solve::task::Task;
use papu_lp::vector::{dispatch, greater, lesser};
use papu_model::tolerance::PROPAGATION_SLACK;

/// A pass is split among threads in parts of at least this many costs.
const PART: usize = 45_000;
/// The most parts of a pass.
const MOST_PARTS: usize = 8;
/// A scenario lowers the ceilings only if they offer it this much more than it may be left with.
const LEAST_EXCESS: f64 = 100.0 * PROPAGATION_SLACK;

/// For each action that some scenario is fixed to, the least by which its pay exceeds each other's.
#[derive(Default)]
pub(super) struct Propagator {
    actions: Vec<usize>,
    least: Vec<f64>,
    parts: Vec<Part>,
}

/// A run of scenarios that one thread propagates on its own.
#[derive(Default)]
struct Part {
    ceilings: Vec<f64>,
    used: Vec<usize>,
    /// Each action's cost for a block of scenarios, or infinity where it is ruled out.
    possible_costs: Vec<Block>,
    /// For each action, the greatest `ceiling − cost − left`. Below 0, its ceiling decides no
    /// `left`.
    nearness: Vec<Block>,
}

impl Propagator {
    pub fn set(&mut self, task: &Task, path: &[Branch]) {
        let count = task.instance.actions();
        self.actions.clear();
        self.least.clear();
        for branch in path.iter().filter(|branch| branch.role == Role::Best) {
            let (k, action) = branch.indices();
            let agent = task.scenarios.agent(k);
            let place = self.actions.iter().position(|&old| old == action).unwrap_or_else(|| {
                self.actions.push(action);
                self.least.resize(self.least.len() + count, f64::NEG_INFINITY);
                self.actions.len() - 1
            });
            for (other, least) in self.least[place * count..][..count].iter_mut().enumerate() {
                let slack = PROPAGATION_SLACK * (1.0 + agent.costs[other].abs());
                *least = greater(agent.required_lead(action, other) - slack, *least);
            }
        }
    }

    /// Whether an action is still possible at these costs.
    pub fn allow(&self, action: usize, costs: &[f64]) -> bool {
        let rows = self.actions.iter().zip(self.least.chunks_exact(costs.len()));
        rows.into_iter().all(|(&fixed, least)| costs[action] + least[action] <= costs[fixed])
    }

    /// After a [`pass`](Self::pass), whether lowering an action's ceiling could lower
    /// others.
    pub fn matters(&self, action: usize) -> bool {
        self.parts.iter().flat_map(|part| part.nearness[action]).any(|near| near >= 0.0)
    }

    /// Lowers the ceilings so that no scenario is offered more than a loss of `level` leaves it.
    /// Returns the largest fall, and adds the scenarios that caused one to `used`.
    pub fn pass(
        &mut self,
        scenarios: &ScenarioBlocks,
        level: f64,
        ceilings: &mut [f64],
        used: &mut Vec<usize>,
    ) -> f64 {
        let (count, blocks) = (ceilings.len(), scenarios.blocks().len());
        let length = blocks.div_ceil((blocks * BLOCK * count / PART).clamp(1, MOST_PARTS));
        let mut parts = std::mem::take(&mut self.parts);
        parts.resize_with(blocks.div_ceil(length), Part::default);
        let propagate = |(run, part): (usize, &mut Part)| {
            ceilings.clone_into(&mut part.ceilings);
            part.propagate(self, scenarios, level, run * length..(run + 1) * length);
        };
        map_each(parts.iter_mut().enumerate().collect(), true, propagate);
        let mut fall = 0.0;
        for part in &mut parts {
            used.append(&mut part.used);
            for (ceiling, &lower) in
                ceilings.iter_mut().zip(&part.ceilings).filter(|(old, new)| *new < *old)
            {
                (fall, *ceiling) = (greater(*ceiling - lower, fall), lower);
            }
        }
        self.parts = parts;
        fall
    }
}

impl Part {
    fn propagate(
        &mut self,
        propagator: &Propagator,
        scenarios: &ScenarioBlocks,
        level: f64,
        blocks: std::ops::Range<usize>,
    ) {
        let (ceilings, used) = (&mut self.ceilings[..], &mut self.used);
        let count = ceilings.len();
        self.possible_costs.resize(count, [0.0; BLOCK]);
        self.nearness.clear();
        self.nearness.resize(count, [f64::NEG_INFINITY; BLOCK]);
        dispatch(
            #[inline(always)]
            || {
                for (index, (costs, losses)) in
                    scenarios.blocks().enumerate().skip(blocks.start).take(blocks.len())
                {
                    self.possible_costs.copy_from_slice(costs);
                    for (&fixed, least) in
                        propagator.actions.iter().zip(propagator.least.chunks_exact(count))
                    {
                        let own = costs[fixed];
                        for (possible_costs, &least) in self.possible_costs.iter_mut().zip(least) {
                            *possible_costs = std::array::from_fn(|lane| {
                                if possible_costs[lane] + least > own[lane] {
                                    f64::INFINITY
                                } else {
                                    possible_costs[lane]
                                }
                            });
                        }
                    }
                    let least_profits: Block =
                        std::array::from_fn(|lane| losses[lane].least_profit(level));
                    // `left` is the most that the agent may be left with. Below 0, nothing will do.
                    let (mut left, mut offered) = ([-1.0; BLOCK], [f64::MIN; BLOCK]);
                    for (a, (possible_costs, costs)) in
                        self.possible_costs.iter().zip(costs).enumerate()
                    {
                        let (ceiling, reward) = (ceilings[a], scenarios.rewards[a]);
                        for lane in 0..BLOCK {
                            left[lane] = greater(
                                lesser(ceiling, reward - least_profits[lane])
                                    - possible_costs[lane],
                                left[lane],
                            );
                            offered[lane] = greater(ceiling - costs[lane], offered[lane]);
                        }
                    }
                    for ((near, possible_costs), ceiling) in
                        self.nearness.iter_mut().zip(&self.possible_costs).zip(&*ceilings)
                    {
                        *near = std::array::from_fn(|lane| {
                            greater(ceiling - possible_costs[lane] - left[lane], near[lane])
                        });
                    }
                    // Under a margin, an action may offer as much as the agent is left with only if
                    // that does no harm, and otherwise must offer less by up to the margin.
                    let allowed = |a: usize, lane: usize| {
                        let most = scenarios.rewards[a] - least_profits[lane];
                        let lowest = left[lane] - scenarios.margin;
                        lesser(left[lane], greater(most - costs[a][lane], lowest))
                    };
                    let mut excess: Block = std::array::from_fn(|lane| offered[lane] - left[lane]);
                    for a in (0..count).filter(|_| scenarios.margin > 0.0) {
                        excess = std::array::from_fn(|lane| {
                            greater(ceilings[a] - costs[a][lane] - allowed(a, lane), excess[lane])
                        });
                    }
                    for lane in (0..BLOCK).filter(|&lane| excess[lane] > LEAST_EXCESS) {
                        let before = used.len();
                        for (a, (ceiling, costs)) in ceilings.iter_mut().zip(costs).enumerate() {
                            let bound = costs[lane]
                                + allowed(a, lane)
                                + PROPAGATION_SLACK * (1.0 + costs[lane].abs());
                            if bound < *ceiling {
                                *ceiling = bound;
                                used.resize(before + 1, scenarios.scenario(index, lane));
                            }
                        }
                    }
                }
            },
        );
    }
}
