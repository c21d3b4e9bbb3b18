//! One lottery: column generation.
//!
//! The [`master`] mixes a pool of payment vectors so that the largest loss is least, and its duals
//! weight the scenarios. No lottery beats the best single vector on that weighted average, so
//! solving that [`pricing`] problem gives a lower bound. New vectors come from a local search for
//! as long as it finds any. Only then does an exact search look further and prove the bound.
//!
//! Dantzig and Wolfe, "Decomposition principle for linear programs", Operations Research 8, 1960.

mod master;

use self::master::Master;
use super::blocks::ScenarioBlocks;
use super::menu;
use super::pricing::{self, Corner, LocalSearch, Priced, PricingProblem};
use super::task::{Found, Proof, Solver, Task};
use crate::program::PaymentSpace;
use crate::run::map_each;
use crate::{Class, Contract};
use papu_lp::Range;
use papu_model::tolerance::{FINEST_GAP, SEARCH_TIE};

/// New vectors after which a round of local search ends.
const ENOUGH_COLUMNS: usize = 4;
/// With more scenarios times actions times coordinates than this, local search runs in parallel.
const WORTH_THREADS: usize = 5_000;
/// The search ends once the mix is within this share of the gap of the known bound.
const SETTLED_SHARE: f64 = 0.01;
/// A vector from the local search must beat the mix by this share of the gap.
const LOCAL_SHARE: f64 = 0.02;
/// The exact search looks for vectors that beat the mix by this share of the gap.
const EXACT_SHARE: f64 = 0.9;
/// The nodes that the first exact search may take. If they are too few, looser bounds are proved
/// first.
const FIRST_NODES: usize = 3_000_000;
/// A looser bound may leave this share of the distance between the bounds.
const LEEWAY: f64 = 0.4;
/// Bounds are no longer loosened once their distance is below this share of the loss.
const SMALL_DISTANCE: f64 = 3e-3;
/// Up to this many coordinates, the first exact search has all its nodes.
const FEW_DIMENSIONS: usize = 5;
/// Each further coordinate makes a node cost this many times as much, and so divides the nodes by
/// it.
const NODE_COST_GROWTH: usize = 5;
/// The first exact search has at least this many nodes.
const LEAST_NODES: usize = 10_000;
/// How many of the heaviest scenarios are in the first part that is solved on its own.
const FIRST_PART: usize = 8;
/// A part of `n` scenarios is followed by one of `n + n / PART_GROWTH`.
const PART_GROWTH: usize = 4;
/// A part is solved to this share of the distance between the bounds.
const PART_SHARE: f64 = 0.1;
/// With more scenarios than this, the local search also starts from blends of two vectors.
const SCENARIOS_TO_BLEND: usize = 6;
/// With more scenarios than this, the searches from blends run in parallel.
const BLENDS_WORTH_THREADS: usize = 10;
/// The blends in one piece of parallel work.
const BLEND_BATCH: usize = 8;
/// How far a blend lies from one vector toward another.
const BLEND_SHARES: [f64; 3] = [0.5, 0.25, -0.3];

#[derive(Default)]
pub(super) struct ColumnGeneration {
    master: Master,
    /// Points to start from.
    starts: Vec<Vec<f64>>,
    /// Where the next round of local search begins.
    turn: usize,
    /// Whether its scenarios are a part of another search's.
    is_part: bool,
}

impl Solver for ColumnGeneration {
    fn suggest(&mut self, space: &PaymentSpace, contract: &Contract) {
        self.starts.extend(menu::points(space, contract));
    }

    fn search(&mut self, task: &Task) -> Found {
        self.starts.push(task.space.origin());
        self.master.begin(task, self.starts.drain(..).map(|point| Corner::at(task, point)));
        let extra = task.space.dimension().saturating_sub(FEW_DIMENSIONS) as u32;
        let first_nodes = (FIRST_NODES / NODE_COST_GROWTH.saturating_pow(extra)).max(LEAST_NODES);
        let first_nodes = if self.is_part { usize::MAX } else { first_nodes };
        let (mut proof, mut nodes, mut leeway) = (task.trivial_proof(), first_nodes, 0.0);
        let blocks = ScenarioBlocks::new(task);
        while let Some((loss, weights)) = self.master.solve(task, &blocks) {
            task.progress.tell(proof.lower, loss);
            if task.clock.expired() || loss <= task.lower + SETTLED_SHARE * task.gap {
                break;
            }
            let (problem, lower) =
                (PricingProblem::new(task, weights), task.lower.max(proof.lower));
            let below = |step: f64| problem.loss.most_shortfall(loss - step);
            let cutoff = below(LOCAL_SHARE * task.gap).min(below(0.0) - SEARCH_TIE);
            if self.price_from_pool(task, &problem, cutoff) {
                continue;
            }
            // Local search does badly in a space that is not convex, so a brief search goes on
            // there.
            if loss <= lower + task.gap || (task.brief && task.space.is_convex()) {
                break;
            }
            if self.price_from_blends(task, &problem, cutoff) {
                continue;
            }
            let cutoff =
                below((EXACT_SHARE * task.gap).max(FINEST_GAP).max(leeway * (loss - lower)));
            let (added, complete) = self.price_exactly(task, &problem, cutoff, nodes, &mut proof);
            if !complete && nodes < usize::MAX && !task.brief {
                self.bound_by_parts(task, &problem, loss, &mut proof);
                (nodes, leeway) = (usize::MAX, LEEWAY);
            } else if !added && (leeway == 0.0 || !complete) {
                break;
            } else if !added && loss - proof.lower < SMALL_DISTANCE * loss.abs() {
                leeway = 0.0;
            }
        }
        Found { best: self.master.best(), proofs: vec![(Class::Randomized.into(), proof)] }
    }
}

impl ColumnGeneration {
    /// Exact pricing takes far longer with each further scenario, and its bound is poor until it is
    /// nearly done. So this raises `proof` by solving on ever more of the heaviest scenarios alone.
    fn bound_by_parts(&self, task: &Task, problem: &PricingProblem, loss: f64, proof: &mut Proof) {
        let mut starts =
            Vec::from_iter(self.master.corners().iter().map(|corner| corner.point.clone()));
        let sizes = std::iter::successors(Some(FIRST_PART), |size| Some(size + size / PART_GROWTH));
        for size in
            sizes.take_while(|&size| size < problem.scenarios.len() && !task.clock.expired())
        {
            let (places, lower) = (&problem.scenarios[..size], task.lower.max(proof.lower));
            let (scenarios, progress) = (&task.scenarios.subset(places), &task.progress.silent());
            let gap = task.gap.max(PART_SHARE * (loss - lower));
            let mut part = Self { starts: starts.clone(), is_part: true, ..Self::default() };
            let found = part.search(&Task { scenarios, progress, gap, lower, ..*task });
            starts.extend(part.master.corners().iter().map(|corner| corner.point.clone()));
            for (_, own) in found.proofs.into_iter().filter(|pair| pair.1.lower > lower) {
                *proof =
                    Proof { scenarios: own.scenarios.iter().map(|&k| places[k]).collect(), ..own };
            }
            task.progress.tell(proof.lower, loss);
        }
    }

    /// Local search from the vectors in the pool. Returns whether it added any below `cutoff`.
    fn price_from_pool(&mut self, task: &Task, problem: &PricingProblem, cutoff: f64) -> bool {
        let mut starts = self.master.corners();
        let count = starts.len();
        starts.rotate_left(self.turn % count);
        let size = problem.scenarios.len() * task.instance.actions() * task.space.dimension();
        let (large, mut found) = (size > WORTH_THREADS, Vec::new());
        for batch in starts.chunks(if large { 2 * ENOUGH_COLUMNS } else { ENOUGH_COLUMNS }) {
            if found.len() >= ENOUGH_COLUMNS || task.clock.expired() {
                break;
            }
            self.turn += batch.len();
            let improve = |half: &[&Corner]| -> Vec<(Corner, f64)> {
                let mut search = LocalSearch::new(task, problem);
                half.iter().map(|&start| search.improve(start.clone())).collect()
            };
            let halves = batch.chunks(ENOUGH_COLUMNS).collect();
            found.extend(below(map_each(halves, large, improve), cutoff));
        }
        self.master.add(task, found) > 0
    }

    /// The same from points between and beyond pairs of the pool. It costs far less than the exact
    /// search that it may save.
    fn price_from_blends(&mut self, task: &Task, problem: &PricingProblem, cutoff: f64) -> bool {
        let (pool, space, scenarios) = (self.master.corners(), task.space, problem.scenarios.len());
        if scenarios <= SCENARIOS_TO_BLEND || !space.is_convex() {
            return false;
        }
        let blend = |turn: usize| {
            // The second index is scrambled, so that the pairs vary.
            let (one, other) = (pool[turn % pool.len()], pool[(turn * 7919 / 13) % pool.len()]);
            let share = BLEND_SHARES[turn % BLEND_SHARES.len()];
            let mix = |(j, range): (usize, &Range)| {
                range.nearest(one.point[j] + share * (other.point[j] - one.point[j]))
            };
            space.point(&space.payments(&Vec::from_iter(space.ranges.iter().enumerate().map(mix))))
        };
        let turns = Vec::from_iter(self.turn..self.turn + 2 * scenarios);
        self.turn += turns.len();
        let improve = |turns: &[usize]| -> Vec<(Corner, f64)> {
            let mut search = LocalSearch::new(task, problem);
            let running = turns.iter().take_while(|_| !task.clock.expired());
            running.map(|&turn| search.improve(Corner::at(task, blend(turn)))).collect()
        };
        let large = scenarios > BLENDS_WORTH_THREADS;
        let found = map_each(turns.chunks(BLEND_BATCH).collect(), large, improve);
        self.master.add(task, below(found, cutoff).collect()) > 0
    }

    /// Raises `proof` to the bound that exact pricing gives. Returns whether that added any vector,
    /// and whether it finished.
    fn price_exactly(
        &mut self,
        task: &Task,
        problem: &PricingProblem,
        cutoff: f64,
        nodes: usize,
        proof: &mut Proof,
    ) -> (bool, bool) {
        let Priced { lower, points, complete } = pricing::exactly(task, problem, cutoff, nodes);
        let lower = problem.loss.of(problem.loss.target - lower);
        if lower > proof.lower {
            let (scenarios, weights) = (problem.scenarios.clone(), problem.weights.clone());
            *proof = Proof::new(lower, scenarios, Some(weights));
        }
        let mut search = LocalSearch::new(task, problem);
        let corners = points.into_iter().map(|point| Corner::at(task, point));
        let corners = corners.flat_map(|corner| [search.improve(corner.clone()).0, corner]);
        (self.master.add(task, corners.collect()) > 0, complete)
    }
}

/// The corners whose shortfall is below `cutoff`.
fn below(batches: Vec<Vec<(Corner, f64)>>, cutoff: f64) -> impl Iterator<Item = Corner> {
    batches.into_iter().flatten().filter(move |found| found.1 < cutoff).map(|found| found.0)
}
