//! The least average regret of one payment vector, by cutting up the space of payments.
//!
//! A node is a polytope with, for each scenario, the actions that it may still take there. Were
//! each to take the one best for the principal, the earnings would be convex in the payments, so
//! their greatest value at a vertex bounds the node. At that vertex some scenario really prefers
//! another action, and the node is cut in two where the agent is indifferent between them. One cut
//! settles that pair of actions for many scenarios.

use super::market::{Market, Priced};
use super::polytope::{Cut, HAIR, Knife, Polytope};
use crate::lp::vector::{LANES, argmax, dispatch, greater, greatest_difference};
use crate::run::map_each;
use crate::solve::task::Task;

/// With more outcomes than this, the polytopes have too many vertices.
const MOST_DIMENSIONS: usize = 8;
/// How many parts are searched side by side.
const PARTS: usize = 48;

/// The polytope tracks each action's expected pay.
#[derive(Clone, Default)]
struct Node {
    shape: Polytope,
    /// For each scenario, its possible actions as bits.
    choices: Vec<u64>,
    bound: f64,
}

/// Where to cut: `action`'s pay less `other`'s is `level`.
#[derive(Clone, Copy)]
struct Split {
    action: usize,
    other: usize,
    level: f64,
}

struct Search<'a> {
    task: &'a Task<'a>,
    market: &'a Market<'a>,
    bar: f64,
    left: usize,
    priced: Priced,
    knife: Knife,
    spare: Vec<Node>,
    /// For each pair of actions, the most by which the first one's pay exceeds the second's.
    leads: Vec<f64>,
    earnings: Vec<[f64; LANES]>,
    utilities: Vec<[f64; LANES]>,
    shares: Vec<f64>,
    pays: Vec<f64>,
}

fn bits(mut set: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        bit
    })
}

/// The most that each coordinate can be at a point below the bar.
fn extents(task: &Task, market: &Market, bar: f64) -> Vec<f64> {
    let ceilings = market.ceilings(bar);
    let extent = |(w, range): (usize, &crate::lp::Range)| {
        let paying = (0..ceilings.len()).filter(|&a| task.space.pay(a)[w] > 0.0);
        paying.map(|a| ceilings[a].max(0.0) / task.space.pay(a)[w]).fold(range.high, f64::min)
    };
    task.space.ranges.iter().enumerate().map(extent).collect()
}

/// Whether this search can be used, and is likely to be the faster.
pub(super) fn suits(task: &Task, market: &Market, bar: f64) -> bool {
    let extents = extents(task, market, bar);
    let dimension = extents.iter().filter(|&&extent| extent > 0.0).count();
    task.space.steps.is_none()
        && task.instance.actions() <= 64
        && (1..=MOST_DIMENSIONS).contains(&dimension)
        && market.scenarios.len() > dimension + 1
        && extents.iter().all(|&extent| extent == 0.0 || (1e-6..100.0).contains(&extent))
}

fn root(task: &Task, market: &Market, bar: f64) -> Option<Node> {
    let (space, actions, extents) =
        (task.space, task.instance.actions(), extents(task, market, bar));
    let free: Vec<usize> = (0..extents.len()).filter(|&w| extents[w] > 0.0).collect();
    let vertex = |axis: Option<usize>| {
        let mut point = vec![0.0; extents.len()];
        axis.into_iter().for_each(|w| point[w] = 1.01 * free.len() as f64 * extents[w]);
        [space.pays(&point), point].concat()
    };
    let vertices: Vec<Vec<f64>> =
        free.iter().copied().map(Some).chain([None]).map(vertex).collect();
    let (mut shape, mut part, mut knife) =
        (Polytope::simplex(&vertices), Polytope::default(), Knife::default());
    let mut limits: Vec<(Vec<(usize, f64)>, f64)> = market
        .ceilings(bar)
        .into_iter()
        .enumerate()
        .map(|(a, most)| (vec![(a, 1.0)], most))
        .collect();
    limits.extend(free.iter().map(|&w| (vec![(actions + w, 1.0)], space.ranges[w].high)));
    limits.extend(
        space.total_row().map(|(entries, total)| ((actions..).zip(entries).collect(), total)),
    );
    for (terms, most) in limits.into_iter().filter(|limit| limit.1.is_finite()) {
        let height =
            |v: usize| terms.iter().map(|&(row, factor)| -factor * shape.row(row)[v]).sum();
        knife.heights = (0..shape.len()).map(height).collect();
        match shape.cut(&mut knife, -most, &mut part) {
            Cut::Made => shape.copy_from(&part),
            Cut::Empty => return None,
            Cut::Skipped => {}
        }
    }
    shape.keep_rows(actions);
    let choices = market.scenarios.iter().map(|_| u64::MAX >> (64 - actions));
    Some(Node { shape, choices: choices.collect(), bound: 0.0 })
}

/// Looks for points below `bar`, in about `effort` nodes at most.
pub(super) fn price(task: &Task, market: &Market, bar: f64, effort: usize) -> Priced {
    let mut first = Search::new(task, market, bar, usize::MAX);
    let mut parts = std::collections::VecDeque::from_iter(root(task, market, bar));
    while parts.len() < PARTS
        && !task.clock.expired()
        && let Some(mut node) = parts.pop_front()
    {
        let Some(split) = first.examine(&mut node) else { continue };
        for side in [true, false] {
            let mut child = Node::default();
            parts.extend(first.divide(&node, split, side, &mut child).then_some(child));
        }
    }
    let search = |mut node: Node| {
        let mut search = Search::new(task, market, first.bar, effort / 8);
        search.visit(&mut node);
        search.priced
    };
    let parts = map_each(parts.into(), market.scenarios.len() > 12, search);
    let mut all = first.priced;
    for part in parts {
        (all.lower, all.complete) = (all.lower.min(part.lower), all.complete && part.complete);
        all.points.extend(part.points);
    }
    all
}

impl<'a> Search<'a> {
    fn new(task: &'a Task<'a>, market: &'a Market<'a>, bar: f64, left: usize) -> Self {
        let actions = task.instance.actions();
        Self {
            task,
            market,
            bar,
            left,
            // Whatever is outside the first polytope is at the bar or above it.
            priced: Priced { lower: bar, points: Vec::new(), complete: true },
            knife: Knife::default(),
            spare: Vec::new(),
            leads: vec![0.0; actions * actions],
            earnings: Vec::new(),
            utilities: Vec::new(),
            shares: vec![0.0; actions],
            pays: vec![0.0; actions],
        }
    }

    fn visit(&mut self, node: &mut Node) {
        if self.left == 0 || (self.left.is_multiple_of(64) && self.task.clock.expired()) {
            (self.left, self.priced.complete) = (0, false);
            self.priced.lower = self.priced.lower.min(node.bound);
            return;
        }
        self.left -= 1;
        let Some(split) = dispatch(
            #[inline(always)]
            || self.examine(node),
        ) else {
            return;
        };
        let mut child = self.spare.pop().unwrap_or_default();
        for side in [true, false] {
            if dispatch(
                #[inline(always)]
                || self.divide(node, split, side, &mut child),
            ) {
                self.visit(&mut child);
            }
        }
        self.spare.push(child);
    }

    /// Writes the part where `action` leads by at least the level, or else the other part. Returns
    /// whether there is one.
    #[inline(always)]
    fn divide(&mut self, node: &Node, split: Split, side: bool, child: &mut Node) -> bool {
        let Split { action, other, level } = split;
        let (winner, loser, level) =
            if side { (action, other, level) } else { (other, action, -level) };
        child.choices.clear();
        for (&choices, costs) in node.choices.iter().zip(&self.market.costs) {
            let beaten = costs[winner] - costs[loser] <= level;
            child.choices.push(choices & !(u64::from(beaten) << loser));
        }
        if child.choices.contains(&0) {
            return false;
        }
        self.knife.heights.clear();
        self.knife
            .heights
            .extend(node.shape.row(winner).iter().zip(node.shape.row(loser)).map(|(w, l)| w - l));
        child.bound = node.bound;
        match node.shape.cut(&mut self.knife, level, &mut child.shape) {
            Cut::Made => {}
            Cut::Empty => return false,
            Cut::Skipped => child.shape.copy_from(&node.shape),
        }
        true
    }

    /// Strikes out the actions that another beats all over the polytope. Returns the actions left.
    #[inline(always)]
    fn strike(&mut self, node: &mut Node) -> Option<u64> {
        let (count, shape) = (self.pays.len(), &node.shape);
        let live = node.choices.iter().fold(0, |all, choices| all | choices);
        for a in bits(live) {
            let rivals = node.choices.iter().fold(0, |all, &set| all | (set * (set >> a & 1)));
            for b in 0..count {
                self.leads[a * count + b] = match rivals >> b & 1 == 1 && a != b {
                    true => greatest_difference(shape.row(a), shape.row(b)),
                    false => f64::INFINITY,
                };
            }
        }
        let mut left = 0;
        for (choices, costs) in node.choices.iter_mut().zip(&self.market.costs) {
            if !choices.is_power_of_two() {
                for a in bits(*choices) {
                    let (leads, cost) = (&self.leads[a * count..][..count], costs[a] - HAIR);
                    let beaten = leads
                        .iter()
                        .zip(*costs)
                        .fold(false, |any, (lead, c)| any | (lead + c < cost));
                    *choices &= !(u64::from(beaten) << a);
                }
            }
            if *choices == 0 {
                return None;
            }
            left |= *choices;
        }
        Some(left)
    }

    /// Bounds a node. Returns where to cut it, if it needs more work.
    #[inline(always)]
    fn examine(&mut self, node: &mut Node) -> Option<Split> {
        let live = self.strike(node)?;
        let (market, rewards, width) =
            (self.market, &self.task.instance.rewards, node.shape.stride / LANES);
        self.utilities.resize(rewards.len() * width, [0.0; LANES]);
        for a in bits(live) {
            for (utility, pays) in self.utilities[a * width..].iter_mut().zip(node.shape.lanes(a)) {
                *utility = pays.map(|pay| rewards[a] - pay);
            }
        }
        self.earnings.clear();
        self.earnings.resize(width, [0.0; LANES]);
        self.shares.fill(0.0);
        for (&choices, &weight) in node.choices.iter().zip(&market.weights) {
            if choices.is_power_of_two() {
                self.shares[choices.trailing_zeros() as usize] += weight;
                continue;
            }
            for (v, earnings) in self.earnings.iter_mut().enumerate() {
                let mut most = [f64::MIN; LANES];
                for a in bits(choices) {
                    let utility = &self.utilities[a * width + v];
                    most = std::array::from_fn(|lane| greater(utility[lane], most[lane]));
                }
                *earnings = std::array::from_fn(|lane| earnings[lane] + weight * most[lane]);
            }
        }
        for a in bits(live).filter(|&a| self.shares[a] > 0.0) {
            for (earnings, utility) in self.earnings.iter_mut().zip(&self.utilities[a * width..]) {
                *earnings =
                    std::array::from_fn(|lane| earnings[lane] + self.shares[a] * utility[lane]);
            }
        }
        let earnings = self.earnings.as_flattened();
        let top = argmax(earnings.iter().copied())?;
        node.bound = node.bound.max(market.best - earnings[top] - 1e-11);
        if node.bound >= self.bar {
            self.priced.lower = self.priced.lower.min(node.bound);
            return None;
        }
        (0..rewards.len()).for_each(|a| self.pays[a] = node.shape.row(a)[top]);
        let split = self.split(node);
        if split.is_none() {
            self.take(node);
        }
        split
    }

    /// The cut that removes the most from the bound at the vertex whose pays are at hand.
    #[inline(always)]
    fn split(&self, node: &Node) -> Option<Split> {
        let (rewards, pays, mut best) = (&self.task.instance.rewards, &self.pays, (f64::MIN, None));
        let utility = |a: usize| rewards[a] - pays[a];
        for ((&choices, costs), weight) in
            node.choices.iter().zip(&self.market.costs).zip(&self.market.weights)
        {
            let action =
                bits(choices).reduce(|a, b| if utility(b) > utility(a) { b } else { a })?;
            let other = argmax(pays.iter().zip(*costs).map(|(pay, cost)| pay - cost))?;
            let short = pays[other] - costs[other] - pays[action] + costs[action];
            let score = weight * (utility(action) - utility(other));
            if short > 2.0 * HAIR && score > best.0 {
                best = (score, Some(Split { action, other, level: costs[action] - costs[other] }));
            }
        }
        best.1
    }

    /// Closes a node whose bound is reached, to within a hair, at the vertex whose pays are at hand.
    fn take(&mut self, node: &Node) {
        let (rewards, pays) = (&self.task.instance.rewards, &self.pays);
        let better =
            |a: usize, b: usize| if rewards[b] - pays[b] > rewards[a] - pays[a] { b } else { a };
        let actions: Vec<usize> =
            node.choices.iter().filter_map(|&set| bits(set).reduce(better)).collect();
        self.priced.points.extend(self.market.cheapest(&actions, pays));
        self.priced.lower = self.priced.lower.min(node.bound);
        self.bar = node.bound - 0.05 * self.task.gap;
    }
}
