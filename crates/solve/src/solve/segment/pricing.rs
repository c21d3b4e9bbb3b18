//! The pricing problem on a segment: the payments with the most weighted profit.
//!
//! A local search keeps a vector's [chain](super::chain), and moves its switches a little. The
//! exact search goes through all chains, each built up from the dear end. What the switches still
//! to come may gain is bounded by dynamic programming, as if any actions could be bought together.

use std::sync::{Arc, OnceLock};

use super::chain::{Chain, Incumbent, Switch, Vector};
use super::weights::{Change, Envelope, Weights};
use crate::run::{Clock, map_each};
use crate::solve::task::Proof;
use papu_lp::vector::{falling, greater};
use papu_model::MOST_PROFIT;
use papu_model::tolerance::CLOSE_CALL;

/// The nodes that a local search may branch on.
const LOCAL_NODES: usize = 3;
/// Chains that are searched side by side, from the same level.
const BATCH: usize = 8;
/// Other chains give their best vectors too, if `best − profit < LEEWAY × (best − first level)`.
const LEEWAY: f64 = 0.25;
/// The most chains, whole or not, in one search.
const MOST_CHAINS: usize = 200_000;
/// The most nodes for one chain.
const MOST_NODES: usize = 20_000;

/// A vector that beats a `level` of profit, with each switch within `reach` of where it is.
pub(super) fn nearby(
    weights: &Weights,
    start: &Vector,
    reach: f64,
    (level, accuracy): (f64, f64),
    clock: &Clock,
) -> Option<Vector> {
    let switch = |(pair, &share): (&[usize], &f64)| {
        let (change, cuts) =
            (Change::new(weights.grid, pair[0], pair[1]), weights.cuts_near(share, reach));
        Switch { cuts, envelope: weights.envelope(change, cuts, |_| 0.0).into() }
    };
    let switches = Vec::from_iter(start.actions.windows(2).zip(&start.shares).map(switch));
    (!switches.is_empty()).then_some(())?;
    let mut incumbent = Incumbent::new(level, accuracy, LOCAL_NODES);
    Chain::new(weights, &start.actions, switches, true).search(&mut incumbent, MOST_PROFIT, clock);
    incumbent.best
}

/// What an exact search found.
pub(super) struct Priced {
    /// No lottery has less loss.
    pub proof: Proof,
    pub vectors: Vec<Vector>,
}

/// Looks for vectors that beat a `level` of profit, and bounds the profit. There is no answer if
/// the chains are too many.
pub(super) fn exactly(
    weights: &Weights,
    (level, accuracy): (f64, f64),
    clock: &Clock,
) -> Option<Priced> {
    let mut tree = Tree::new(weights, Incumbent::new(level, accuracy, MOST_CHAINS), clock);
    tree.extend(&mut Vec::new(), MOST_PROFIT).ok()?;
    let mut chains = std::mem::take(&mut tree.chains);
    chains.sort_by_cached_key(|one| falling(one.0));
    let (mut bound, mut best) = (tree.left, tree.incumbent.level);
    let mut vectors = Vec::from_iter(tree.incumbent.best.take());
    for batch in chains.chunks(BATCH) {
        let search = |(known, actions): &(f64, Vec<usize>)| {
            let mut incumbent = tree.rival(best);
            if *known <= incumbent.cutoff() {
                return (*known, incumbent);
            }
            let chain = Chain::new(weights, actions, tree.switches(actions, true), true);
            (chain.search(&mut incumbent, *known, clock), incumbent)
        };
        (!clock.expired()).then_some(())?;
        for (most, found) in map_each(batch.iter().collect(), true, search) {
            (bound, best) = (bound.max(most), best.max(found.level));
            vectors.extend(found.best);
        }
    }
    // The least payments fit some chain, so a search that has no bound has gone wrong.
    (bound > f64::MIN).then_some(())?;
    let (lower, scenarios) = (weights.loss.of(bound + CLOSE_CALL), weights.scenarios.clone());
    let proof = Proof::new(lower, scenarios, Some(weights.weights.clone()));
    Some(Priced { proof, vectors })
}

/// Why the enumeration of the chains ended early.
enum Stop {
    TooManyChains,
    OutOfTime,
}

/// The enumeration of the chains.
struct Tree<'a> {
    weights: &'a Weights<'a>,
    clock: &'a Clock,
    /// The profit that was to be beaten at first, and the best vector so far.
    first_level: f64,
    incumbent: Incumbent,
    /// The greatest bound of any chain that was left.
    left: f64,
    /// For each action and cut, the most that the switches after that action can gain, if none has
    /// a greater cut.
    rest: Vec<Vec<f64>>,
    /// For each pair of actions, the envelope of their switch: with the rest, and without.
    envelopes: Vec<[OnceLock<Arc<Envelope>>; 2]>,
    /// The whole chains that may beat the level, with their bounds.
    chains: Vec<(f64, Vec<usize>)>,
}

impl<'a> Tree<'a> {
    fn new(weights: &'a Weights<'a>, incumbent: Incumbent, clock: &'a Clock) -> Self {
        let (slopes, cuts) = (&weights.grid.slopes, weights.all_cuts().last + 1);
        let mut order = Vec::from_iter(0..slopes.len());
        order.sort_by_cached_key(|&a| falling(slopes[a]));
        let mut rest = vec![Vec::new(); slopes.len()];
        for &dear in &order {
            let mut own = vec![0.0; cuts];
            for &cheap in order.iter().take_while(|&&cheap| slopes[cheap] > slopes[dear]) {
                let change = Change::new(weights.grid, dear, cheap);
                for (cut, (most, later)) in own.iter_mut().zip(&rest[cheap]).enumerate() {
                    *most = greater(weights.most_gain(change, cut) + later, *most);
                }
            }
            (1..cuts).for_each(|cut| own[cut] = greater(own[cut - 1], own[cut]));
            rest[dear] = own;
        }
        let envelopes = vec![Default::default(); slopes.len().pow(2)];
        let (first_level, left) = (incumbent.level, f64::MIN);
        Self { weights, clock, first_level, incumbent, left, rest, envelopes, chains: Vec::new() }
    }

    /// A chain's switches, free to lie anywhere. If it is not whole, the last gains the rest too.
    fn switches(&self, actions: &[usize], is_whole: bool) -> Vec<Switch> {
        let (weights, cuts) = (self.weights, self.weights.all_cuts());
        let switch = |next: usize| {
            let (dear, cheap) = (actions[next - 1], actions[next]);
            let is_plain = is_whole || next + 1 < actions.len();
            let rest = |cut: usize| if is_plain { 0.0 } else { self.rest[cheap][cut] };
            let make = || weights.envelope(Change::new(weights.grid, dear, cheap), cuts, rest);
            let kept = &self.envelopes[dear * self.rest.len() + cheap][usize::from(is_plain)];
            Switch { cuts, envelope: kept.get_or_init(|| make().into()).clone() }
        };
        (1..actions.len()).map(switch).collect()
    }

    /// What one chain's search must beat, once some vector has the profit `best`.
    fn rival(&self, best: f64) -> Incumbent {
        let leeway = LEEWAY * (best - self.first_level);
        Incumbent::new(best - leeway, self.incumbent.accuracy.max(leeway), MOST_NODES)
    }

    /// Whether a chain with this bound is worth a look. Otherwise it is left.
    fn is_open(&mut self, bound: f64) -> bool {
        let is_open = bound > self.rival(self.incumbent.level).cutoff();
        self.left = if is_open { self.left } else { self.left.max(bound) };
        is_open
    }

    /// The bound of a chain, which is `known` to be at most some amount.
    fn bound(&mut self, actions: &[usize], is_whole: bool, known: f64) -> f64 {
        // A single action has no switch that could carry the rest.
        if actions.len() == 1 && !is_whole {
            return known;
        }
        let switches = self.switches(actions, is_whole);
        let mut chain = Chain::new(self.weights, actions, switches, is_whole);
        let Some(bound) = chain.bound(&self.rival(self.incumbent.level)) else { return known };
        if is_whole && bound > self.incumbent.level {
            chain.examine(&mut self.incumbent);
        }
        bound.min(known)
    }

    /// Goes through the chains that continue these actions, the most promising first.
    fn extend(&mut self, actions: &mut Vec<usize>, known: f64) -> Result<(), Stop> {
        let (slopes, last) = (&self.weights.grid.slopes, actions.last().copied());
        let mut longer = Vec::new();
        for next in (0..slopes.len()).filter(|&a| last.is_none_or(|last| slopes[a] > slopes[last]))
        {
            self.incumbent.nodes =
                self.incumbent.nodes.checked_sub(1).ok_or(Stop::TooManyChains)?;
            if self.clock.expired() {
                return Err(Stop::OutOfTime);
            }
            actions.push(next);
            longer.push((self.bound(actions, false, known), next));
            actions.pop();
        }
        longer.sort_by_cached_key(|one| falling(one.0));
        for (bound, next) in longer {
            if self.is_open(bound) {
                actions.push(next);
                let whole = self.bound(actions, true, bound);
                if self.is_open(whole) {
                    self.chains.push((whole, actions.clone()));
                }
                self.extend(actions, bound)?;
                actions.pop();
            }
        }
        Ok(())
    }
}
