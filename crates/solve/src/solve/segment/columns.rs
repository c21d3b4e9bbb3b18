//! Column generation on one grid. The pool carries over to the next, finer one.

use std::collections::HashSet;

use super::chain::Vector;
use super::game::{self, Play, Staircase};
use super::grid::Grid;
use super::pricing::{self, Priced};
use super::sweep::Part;
use super::weights::Weights;
use crate::run::{Clock, map_each};
use crate::solve::task::Proof;
use papu_lp::vector::falling;
use papu_model::tolerance::DECISIVE;

/// The most master problems on one grid.
const MOST_ITERATIONS: usize = 30;
/// The game is solved to this share of the accuracy.
const GAME_SHARE: f64 = 0.3;
/// A local search may overlook a gain of this share of the accuracy.
const LOCAL_SHARE: f64 = 0.05;
/// The exact search may overlook a gain of this share of the accuracy.
const EXACT_SHARE: f64 = 0.3;
/// The exact search runs once the local one gains less than this share of the accuracy.
const STALLED_SHARE: f64 = 0.4;
/// How many cells a local search may move a switch. The iterations take these in turn.
const REACHES: [f64; 3] = [1.0, 4.0, 2.0];
/// Local searches in one piece of parallel work.
const BATCH: usize = 32;
/// How many vectors are kept for each scenario when the pool is cut.
const KEPT_PER_SCENARIO: usize = 2;
/// How many more are kept besides.
const KEPT_BESIDES: usize = 16;
/// A vector is not kept if its chance is below `LEAST_CHANCE / vectors`.
const LEAST_CHANCE: f64 = 1e-2;
/// A weight is dropped if it is below `min(LEAST_WEIGHT, accuracy) / scenarios`.
const LEAST_WEIGHT: f64 = 0.1;

pub(super) struct Columns {
    /// From the likeliest in the last mix. Those that were added since come last.
    pool: Vec<Column>,
    /// The last weights on the scenarios.
    weights: Vec<f64>,
}

struct Column {
    vector: Vector,
    staircase: Staircase,
    chance: f64,
}

impl Column {
    fn new(grid: &Grid, vector: Vector) -> Self {
        Self { staircase: grid.staircase(&vector.point), vector, chance: 0.0 }
    }
}

impl Columns {
    pub fn new(origin: Vec<f64>) -> Self {
        let vector = Vector { point: origin, ..Vector::default() };
        let pool = vec![Column { vector, staircase: Vec::new(), chance: 1.0 }];
        Self { pool, weights: Vec::new() }
    }

    /// The vectors that the last mix rests on.
    fn likely(&self) -> &[Column] {
        let least = LEAST_CHANCE / self.pool.len() as f64;
        let count = self.pool.partition_point(|column| column.chance > least);
        &self.pool[..count.min(KEPT_PER_SCENARIO * self.weights.len() + KEPT_BESIDES)]
    }

    /// The last mix.
    pub fn lottery(&self) -> Vec<Part> {
        let part = |one: &Column| Part::new(one.chance, one.vector.point.clone());
        self.likely().iter().map(part).collect()
    }

    /// Works on a grid until its least loss is known to about `accuracy`. Returns the best lower
    /// bound, unless exact pricing never finished.
    pub fn solve(&mut self, grid: &Grid, accuracy: f64, clock: &Clock) -> Option<Proof> {
        self.pool.iter_mut().for_each(|one| one.staircase = grid.staircase(&one.vector.point));
        let (mut best, mut last_cut) = (None::<Proof>, f64::INFINITY);
        for iteration in 1..=MOST_ITERATIONS {
            let Some(loss) = self.mix(grid, GAME_SHARE * accuracy, clock) else { break };
            let is_solved = |proof: &Proof| loss - proof.lower <= accuracy;
            if best.as_ref().is_some_and(is_solved) {
                break;
            }
            let weights = Weights::new(grid, &self.weights, accuracy.min(LEAST_WEIGHT));
            let (level, step) = (self.most_profit(&weights), accuracy * weights.loss.scale);
            // A pool that is cut only after some progress cannot go round in a circle.
            if loss < last_cut - GAME_SHARE * accuracy {
                self.pool.truncate(self.likely().len());
                last_cut = loss;
            }
            let reach = REACHES[(iteration - 1) % REACHES.len()] * grid.shares[1];
            self.search_nearby(&weights, reach, (level, LOCAL_SHARE * step), clock);
            let reached = self.most_profit(&weights);
            if reached > level + STALLED_SHARE * step && iteration < MOST_ITERATIONS {
                continue;
            }
            let aim = (reached, EXACT_SHARE * step);
            let Some(Priced { proof, vectors }) = pricing::exactly(&weights, aim, clock) else {
                break;
            };
            self.pool.extend(vectors.into_iter().map(|vector| Column::new(grid, vector)));
            best = best.filter(|old| old.lower > proof.lower).or(Some(proof));
            if best.as_ref().is_some_and(is_solved) {
                break;
            }
        }
        best
    }

    /// A bound from the last weights, spread over a `finer` grid.
    ///
    /// A switch that sits just on a scenario earns from the cell beyond it at no cost, which is
    /// most of what a grid's bound lacks. So each weight is spread over the cell on its cheap side.
    /// The dear end keeps what it has above its neighbour, since it often has a weight of its own.
    pub fn spread_bound(&self, finer: &Grid, accuracy: f64, clock: &Clock) -> Option<Proof> {
        let [first, inner @ .., last] = &self.weights[..] else { return None };
        let (parts, shared) = (finer.cells() / (inner.len() + 1), inner.last()?.min(*last));
        let spread = |weight: &f64| std::iter::repeat_n(weight / parts as f64, parts);
        let mut all = vec![*first];
        all.extend(inner.iter().chain([&shared]).flat_map(spread));
        all[finer.cells()] += last - shared;
        let weights = Weights::new(finer, &all, accuracy.min(LEAST_WEIGHT));
        let profit = |one: &Column| weights.profit(&finer.staircase(&one.vector.point));
        let level = self.likely().iter().map(profit).fold(f64::MIN, f64::max);
        let aim = (level, LOCAL_SHARE * accuracy * weights.loss.scale);
        Some(pricing::exactly(&weights, aim, clock)?.proof)
    }

    /// Solves the game, and returns the loss of its mix. If time runs out, the last mix stays.
    fn mix(&mut self, grid: &Grid, accuracy: f64, clock: &Clock) -> Option<f64> {
        let staircases = Vec::from_iter(self.pool.iter().map(|column| &column.staircase));
        let Play { chances, weights, loss } =
            game::solve(&grid.losses, &staircases, accuracy, clock)?;
        self.pool.iter_mut().zip(chances).for_each(|(column, chance)| column.chance = chance);
        self.pool.sort_by_cached_key(|one| falling(one.chance));
        self.weights = weights;
        Some(loss)
    }

    fn most_profit(&self, weights: &Weights) -> f64 {
        self.pool.iter().map(|column| weights.profit(&column.staircase)).fold(f64::MIN, f64::max)
    }

    /// Adds what a local search finds from the likeliest vectors, one for each scenario.
    fn search_nearby(&mut self, weights: &Weights, reach: f64, aim: (f64, f64), clock: &Clock) {
        let improve = |batch: &[Column]| {
            let nearby = |old: &Column| pricing::nearby(weights, &old.vector, reach, aim, clock);
            let found = batch.iter().take_while(|_| !clock.expired()).filter_map(nearby);
            Vec::from_iter(found.map(|vector| Column::new(weights.grid, vector)))
        };
        let starts = self.likely();
        let starts = &starts[..starts.len().min(self.weights.len())];
        let found = map_each(starts.chunks(BATCH).collect(), true, improve);
        // Neighbours often lead to the same vector.
        let mut seen = HashSet::new();
        let step = |&(row, change): &(usize, f64)| (row, (change / DECISIVE) as i64);
        let is_new = |new: &Column| seen.insert(Vec::from_iter(new.staircase.iter().map(step)));
        self.pool.extend(found.into_iter().flatten().filter(is_new));
    }
}
