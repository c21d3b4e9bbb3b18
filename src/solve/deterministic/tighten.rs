//! What the fixed actions say about the others: which remain possible, and how much each can be paid.
//!
//! This is the first rule of the menus' fixed point. A single contract adds to it that some actions
//! are ruled out: if one scenario takes `b`, another takes `a` only if `a` is no dearer for it,
//! next to `b`.

use crate::lp::vector::{dispatch, greater, lesser};
use crate::run::map_each;
use crate::solve::task::Task;
use crate::solve::tools::{BLOCK, Block, Crowd};

/// Every limit is left this much looser than it might be, which covers rounding.
pub(super) const LOOSE: f64 = 1e-10;
/// A sweep is split among threads in parts of at least this many costs.
const PART: usize = 45_000;

/// For each action that some scenario is fixed to, the least by which its pay exceeds each other's.
#[derive(Default)]
pub(super) struct Leads {
    actions: Vec<usize>,
    least: Vec<f64>,
    parts: Vec<Part>,
}

/// A run of scenarios that is swept on its own.
#[derive(Default)]
struct Part {
    ceilings: Vec<f64>,
    used: Vec<usize>,
    /// Each action's cost for a block of scenarios, or infinity where it is ruled out.
    barred: Vec<Block>,
    /// How near each action's ceiling is to deciding what some scenario is left with.
    nearness: Vec<Block>,
}

impl Leads {
    pub fn set(&mut self, task: &Task, path: &[(u32, u32)]) {
        let count = task.instance.actions();
        self.actions.clear();
        self.least.clear();
        for &(k, action) in path {
            let (costs, action) = (task.scenarios.costs(k as usize), action as usize);
            let place = self.actions.iter().position(|&old| old == action).unwrap_or_else(|| {
                self.actions.push(action);
                self.least.resize(self.least.len() + count, f64::NEG_INFINITY);
                self.actions.len() - 1
            });
            for (least, cost) in self.least[place * count..].iter_mut().zip(costs) {
                *least = greater(costs[action] - cost - LOOSE * (1.0 + cost), *least);
            }
        }
    }

    /// Whether an action is still possible at these costs.
    pub fn allow(&self, action: usize, costs: &[f64]) -> bool {
        let rows = self.actions.iter().zip(self.least.chunks_exact(costs.len()));
        rows.into_iter().all(|(&fixed, least)| costs[action] + least[action] <= costs[fixed])
    }

    /// After [`sweep`](Self::sweep), whether lowering an action's ceiling could lower others.
    pub fn matters(&self, action: usize) -> bool {
        self.parts.iter().flat_map(|part| part.nearness[action]).any(|near| near >= 0.0)
    }

    /// Lowers the ceilings so that no scenario is offered more than a regret of `level` leaves it.
    /// Returns the largest fall, and adds the scenarios that caused one to `used`.
    pub fn sweep(
        &mut self,
        crowd: &Crowd,
        level: f64,
        ceilings: &mut [f64],
        used: &mut Vec<usize>,
    ) -> f64 {
        let (count, blocks) = (ceilings.len(), crowd.blocks().len());
        let length = blocks.div_ceil((blocks * BLOCK * count / PART).clamp(1, 8));
        let mut parts = std::mem::take(&mut self.parts);
        parts.resize_with(blocks.div_ceil(length), Part::default);
        let sweep = |(run, part): (usize, &mut Part)| {
            ceilings.clone_into(&mut part.ceilings);
            part.sweep(self, crowd, level, run * length..(run + 1) * length);
        };
        map_each(parts.iter_mut().enumerate().collect(), true, sweep);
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
    fn sweep(&mut self, leads: &Leads, crowd: &Crowd, level: f64, blocks: std::ops::Range<usize>) {
        let (ceilings, used) = (&mut self.ceilings[..], &mut self.used);
        let count = ceilings.len();
        self.barred.resize(count, [0.0; BLOCK]);
        self.nearness.clear();
        self.nearness.resize(count, [f64::NEG_INFINITY; BLOCK]);
        dispatch(
            #[inline(always)]
            || {
                for (index, (costs, best)) in
                    crowd.blocks().enumerate().skip(blocks.start).take(blocks.len())
                {
                    self.barred.copy_from_slice(costs);
                    for (&fixed, least) in leads.actions.iter().zip(leads.least.chunks_exact(count))
                    {
                        let own = costs[fixed];
                        for (barred, &least) in self.barred.iter_mut().zip(least) {
                            *barred = std::array::from_fn(|lane| {
                                if barred[lane] + least > own[lane] {
                                    f64::INFINITY
                                } else {
                                    barred[lane]
                                }
                            });
                        }
                    }
                    let (mut left, mut offered) = ([-1.0; BLOCK], [f64::MIN; BLOCK]);
                    for (a, (barred, costs)) in self.barred.iter().zip(costs).enumerate() {
                        let (ceiling, most) = (ceilings[a], crowd.rewards[a] + level);
                        for lane in 0..BLOCK {
                            left[lane] = greater(
                                lesser(ceiling, most - best[lane]) - barred[lane],
                                left[lane],
                            );
                            offered[lane] = greater(ceiling - costs[lane], offered[lane]);
                        }
                    }
                    for ((near, barred), ceiling) in
                        self.nearness.iter_mut().zip(&self.barred).zip(&*ceilings)
                    {
                        *near = std::array::from_fn(|lane| {
                            greater(ceiling - barred[lane] - left[lane], near[lane])
                        });
                    }
                    for lane in
                        (0..BLOCK).filter(|&lane| offered[lane] - left[lane] > 100.0 * LOOSE)
                    {
                        let before = used.len();
                        for (ceiling, costs) in ceilings.iter_mut().zip(costs) {
                            let bound = costs[lane] + left[lane] + LOOSE * (1.0 + costs[lane]);
                            if bound < *ceiling {
                                *ceiling = bound;
                                used.resize(before + 1, crowd.scenario(index, lane));
                            }
                        }
                    }
                }
            },
        );
    }
}
