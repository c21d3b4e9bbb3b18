//! One lottery: column generation.
//!
//! The [`master`] mixes a pool of payment vectors so that the largest regret is least, and its
//! duals weight the scenarios. No lottery beats the least weighted regret of a single vector, so
//! that is a lower bound. New vectors come from a local search ([`climb`]) for as long as it finds
//! any. Only then does an exact search look further and prove the bound: [`carve`] where there are
//! few outcomes, and [`branch`] otherwise.

mod branch;
mod carve;
mod climb;
mod market;
mod master;
mod polytope;

use self::climb::{Climber, Corner};
use self::market::{Market, Priced};
use self::master::Master;
use super::task::{Engine, Found, Proof, Task};
use crate::evaluate::Space;
use crate::lp::Range;
use crate::run::map_each;
use crate::{Class, Contract};

/// New vectors after which a round of local search ends.
const ENOUGH: usize = 4;
/// Nodes that the first exact search may take before looser bounds are proved first.
const FIRST_EFFORT: usize = 3_000_000;

#[derive(Default)]
pub(super) struct Lotteries {
    master: Master,
    /// Points to start from.
    starts: Vec<Vec<f64>>,
    /// Where the next round of local search begins.
    turn: usize,
}

impl Engine for Lotteries {
    fn suggest(&mut self, space: &Space, contract: &Contract) {
        self.starts.extend(contract.draws().map(|draw| space.point(&draw.payments)));
    }

    fn search(&mut self, task: &Task) -> Found {
        self.starts.push(vec![0.0; task.space.dimension()]);
        self.master.begin(task, self.starts.drain(..).map(|point| Corner::at(task.space, point)));
        let (mut found, mut proof) = (Found::default(), Proof::default());
        let mut effort = FIRST_EFFORT;
        // How far below the value the next bound is sought, once a full proof has been too long.
        let mut leeway = 0.0;
        while let Some((value, weights)) = self.master.solve(task) {
            task.watch.tell(proof.lower, value);
            let lower = task.floor.max(proof.lower);
            if task.clock.expired() || value <= task.floor + 0.01 * task.gap {
                break;
            }
            let market = Market::new(task, weights);
            let bar = value - (0.02 * task.gap).max(1e-10);
            let corners = self.climb(task, &market, bar);
            if self.master.add(task, corners) > 0 {
                continue;
            }
            if value <= lower + task.gap || (task.brief && task.space.steps.is_none()) {
                break;
            }
            let blends = self.blends(task, &market, bar);
            if self.master.add(task, blends) > 0 {
                continue;
            }
            let bar = value - (0.9 * task.gap).max(1e-9).max(leeway * (value - lower));
            let Priced { lower, points, complete } = if carve::suits(task, &market, bar) {
                carve::price(task, &market, bar, effort)
            } else {
                branch::price(task, &market, bar, effort)
            };
            if lower > proof.lower {
                let (scenarios, weights) = (market.scenarios.clone(), market.weights.clone());
                proof = Proof { lower, scenarios, weights: Some(weights) };
            }
            let mut climber = Climber::new(task, &market);
            let corners = points.into_iter().map(|point| Corner::at(task.space, point));
            let corners = corners.flat_map(|corner| [climber.climb(corner.clone()).0, corner]);
            let added = self.master.add(task, corners.collect());
            if !complete && effort == FIRST_EFFORT && !task.brief {
                (effort, leeway) = (usize::MAX, 0.4);
            } else if added == 0 && (leeway == 0.0 || !complete) {
                break;
            } else if added == 0 && value - proof.lower < 0.003 * value {
                leeway = 0.0;
            }
        }
        found.best = self.master.best();
        found.proofs.push((Class::Randomized, proof));
        found
    }
}

impl Lotteries {
    /// As [`climb`](Self::climb), from points between and beyond pairs of the pool. It costs far
    /// less than the exact search that it may save.
    fn blends(&mut self, task: &Task, market: &Market, bar: f64) -> Vec<Corner> {
        let (pool, space) = (self.master.corners(), task.space);
        let count = if market.scenarios.len() > 6 && space.steps.is_none() {
            2 * market.scenarios.len()
        } else {
            0
        };
        let blend = |turn: usize| {
            let (one, other) = (pool[turn % pool.len()], pool[(turn * 7919 / 13) % pool.len()]);
            let share = [0.5, 0.25, -0.3][turn % 3];
            let mix = |(w, range): (usize, &Range)| {
                range.nearest(one.point[w] + share * (other.point[w] - one.point[w]))
            };
            space.point(
                &space.payments(&space.ranges.iter().enumerate().map(mix).collect::<Vec<f64>>()),
            )
        };
        let turns: Vec<usize> = (self.turn..self.turn + count).collect();
        self.turn += count;
        let climb = |turns: &[usize]| -> Vec<(Corner, f64)> {
            let mut climber = Climber::new(task, market);
            let running = turns.iter().take_while(|_| !task.clock.expired());
            running.map(|&turn| climber.climb(Corner::at(space, blend(turn)))).collect()
        };
        let peaks = map_each(turns.chunks(8).collect(), market.scenarios.len() > 10, climb)
            .into_iter()
            .flatten();
        peaks.filter(|peak| peak.1 < bar).map(|peak| peak.0).collect()
    }

    /// Vectors with a weighted regret below `bar`, by local search from those in the pool.
    fn climb(&mut self, task: &Task, market: &Market, bar: f64) -> Vec<Corner> {
        let mut starts = self.master.corners();
        let count = starts.len();
        starts.rotate_left(self.turn % count);
        let large =
            market.scenarios.len() * task.instance.actions() * task.space.dimension() > 5_000;
        let mut found = Vec::new();
        for batch in starts.chunks(if large { 2 * ENOUGH } else { ENOUGH }) {
            if found.len() >= ENOUGH || task.clock.expired() {
                break;
            }
            self.turn += batch.len();
            let climb = |half: &[&Corner]| -> Vec<(Corner, f64)> {
                let mut climber = Climber::new(task, market);
                half.iter().map(|&start| climber.climb(start.clone())).collect()
            };
            let peaks =
                map_each(batch.chunks(ENOUGH).collect(), large, climb).into_iter().flatten();
            found.extend(peaks.filter(|peak| peak.1 < bar).map(|peak| peak.0));
        }
        found
    }
}
