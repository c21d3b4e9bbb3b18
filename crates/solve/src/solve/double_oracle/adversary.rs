//! Local search for costs at which a lottery does badly.
//!
//! It tries random moves of one or two variables, at sizes from coarse to fine, and keeps those
//! that raise the loss. The loss is a staircase with many small steps, so a gradient would be of no
//! use.

use std::sync::Arc;

use chacha20::ChaCha8Rng;
use chacha20::rand_core::{Rng, SeedableRng};

use crate::evaluate::{ConvexSet, Prices};
use crate::program::Instance;
use papu_lp::vector::dispatch;
use papu_model::tolerance::SINGLE_PRECISION_TILT;

/// The moves that one climb tries.
const MOVES: usize = 200;
/// A move is a variable's whole range, halved up to so many times.
const SIZES: f64 = 7.0;
/// The draws in a block.
const LANES: usize = 8;

/// A lottery, laid out so that one vector instruction serves several draws. It has single
/// precision, since it only guides the search.
pub(super) struct DrawBlocks {
    /// For each block of draws and each action: its pay, and its profit times the draw's chance.
    entries: Vec<([f32; LANES], [f32; LANES])>,
}

impl DrawBlocks {
    /// From each draw's pays and chance. A draw sits on ties, so each action's pay is raised by a
    /// speck of its profit, which sends them the principal's way.
    pub fn new(rewards: &[f64], draws: &[(&[f64], f64)]) -> Self {
        let mut entries = Vec::new();
        for block in draws.chunks(LANES) {
            for (a, reward) in rewards.iter().enumerate() {
                let each = |value: &dyn Fn(f64, f64) -> f64| {
                    std::array::from_fn(|lane| {
                        block.get(lane).map_or(0.0, |(pays, chance)| value(pays[a], *chance) as f32)
                    })
                };
                entries.push((
                    each(&|pay, _| pay + SINGLE_PRECISION_TILT * (reward - pay)),
                    each(&|pay, chance| chance * (reward - pay)),
                ));
            }
        }
        Self { entries }
    }

    /// What the principal earns at some costs.
    pub fn profit(&self, costs: &[f64]) -> f64 {
        let costs = Vec::from_iter(costs.iter().map(|&cost| cost as f32));
        let mut sums = [0.0f32; LANES];
        dispatch(
            #[inline(always)]
            || {
                for block in self.entries.chunks_exact(costs.len()) {
                    let (mut most, mut earned) = ([f32::MIN; LANES], [0.0; LANES]);
                    for ((pays, profits), cost) in block.iter().zip(&costs) {
                        for lane in 0..LANES {
                            let utility = pays[lane] - cost;
                            earned[lane] =
                                if utility > most[lane] { profits[lane] } else { earned[lane] };
                            most[lane] = if utility > most[lane] { utility } else { most[lane] };
                        }
                    }
                    for lane in 0..LANES {
                        sums[lane] += earned[lane];
                    }
                }
            },
        );
        sums.iter().map(|&sum| f64::from(sum)).sum()
    }
}

pub(super) struct Adversary<'a> {
    instance: &'a Instance<'a>,
    set: &'a ConvexSet,
    prices: Prices<'a>,
    /// The variables whose range is more than a point.
    moving: Arc<[usize]>,
    random: ChaCha8Rng,
}

impl<'a> Adversary<'a> {
    pub fn new(set: &'a ConvexSet, prices: Prices<'a>, seed: u64) -> Self {
        let moving =
            (0..set.ranges.len()).filter(|&v| set.ranges[v].low < set.ranges[v].high).collect();
        Self {
            instance: prices.instance,
            set,
            prices,
            moving,
            random: ChaCha8Rng::seed_from_u64(seed),
        }
    }

    /// A number from 0 up to 1.
    pub fn uniform(&mut self) -> f64 {
        f64::from(self.random.next_u32()) / (f64::from(u32::MAX) + 1.0)
    }

    /// One of a list, each as likely.
    pub fn pick<'l, T>(&mut self, list: &'l [T]) -> Option<&'l T> {
        list.get((self.uniform() * list.len() as f64) as usize)
    }

    /// Costs at the edge of a part of the set. One or two are at either end of their ranges, and the others
    /// are the same share of the way from the center to their high ends.
    pub fn extreme_costs(&mut self) -> Vec<f64> {
        let (set, share) = (self.set, (3.0 * self.uniform() - 1.0).clamp(0.0, 1.0));
        let set = if set.pieces.is_empty() { set } else { self.pick(&set.pieces).unwrap_or(set) };
        let mut variables = set.variables(&set.center());
        variables
            .iter_mut()
            .zip(&set.ranges)
            .for_each(|(x, range)| *x += share * (range.high - *x));
        for _ in 0..1 + usize::from(self.uniform() < 0.5) {
            let Some(&v) = self.pick(&self.moving.clone()) else { break };
            variables[v] =
                if self.uniform() < 0.5 { set.ranges[v].low } else { set.ranges[v].high };
        }
        set.pulled_in(&mut variables)
    }

    /// What the loss is measured from at some costs, unless it is known not to be above `least`.
    fn target_above(&mut self, costs: &[f64], least: f64) -> Option<f64> {
        let mut best = least.max(0.0);
        for a in
            (0..self.instance.decline()).rev().filter(|_| self.instance.objective.needs_optimum())
        {
            let (reward, lead) = (self.instance.rewards[a], |other: usize| costs[a] - costs[other]);
            if reward - costs[a] > best && reward - self.prices.dual_bound(a, lead) > best {
                best = best.max(reward - self.prices.price(a, lead).high);
            }
        }
        (best > least).then_some(best)
    }

    /// Costs near a start, and in its part of the set, with more loss, and that loss.
    pub fn climb(&mut self, lottery: &DrawBlocks, start: &[f64]) -> (f64, Vec<f64>) {
        let (set, moving) = (self.set.part_at(start), self.moving.clone());
        let (mut at, mut best) = (set.variables(start), (f64::NEG_INFINITY, start.to_vec()));
        for turn in 0..MOVES {
            let mut next = at.clone();
            for _ in 0..turn.min(1 + turn % 2) {
                let Some(&v) = self.pick(&moving) else { break };
                let size = 0.5f64.powi((self.uniform() * SIZES) as i32)
                    * (set.ranges[v].high - set.ranges[v].low);
                next[v] += (2.0 * self.uniform() - 1.0) * size;
            }
            let costs = set.pulled_in(&mut next);
            let profit = lottery.profit(&costs);
            if let Some(target) = self.target_above(&costs, best.0 + profit) {
                (at, best) = (next, (target - profit, costs));
            }
        }
        best
    }
}
