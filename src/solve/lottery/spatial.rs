//! Exact pricing by spatial branch and bound, which cuts up the space of payments.
//!
//! A node is a polytope with, for each scenario, the actions that it may still take there. Were
//! each to take the one best for the principal, the profit would be convex in the payments, so
//! its greatest value at a vertex bounds the node. At that vertex some scenario really prefers
//! another action, and the node is cut in two where the agent is indifferent between them. One cut
//! settles that pair of actions for many scenarios. [`reach`](super::reach) extends this to a
//! margin.

use super::enclosure;
use super::polytope::{Cut, Polytope, Workspace};
use super::pricing::{Priced, PricingProblem};
use super::reach::{LEAST_MARGIN, Reach, Split};
use crate::lp::vector::{LANES, argmax, dispatch, greater, greatest_difference};
use crate::run::map_each;
use crate::solve::task::Task;
use crate::tolerance::{CUT_SHIFT, IMPROVEMENT};

/// With more outcomes than this, the polytopes have too many vertices.
const MOST_DIMENSIONS: usize = 8;
/// A scenario's possible actions are the bits of one word.
const MOST_ACTIONS: usize = 64;
/// Outside these widths, the first polytope is too ill-proportioned to cut accurately.
const EXTENTS: std::ops::Range<f64> = 1e-6..100.0;
/// How many parts are searched side by side.
const PARTS: usize = 48;
/// Each part may take the limit on nodes divided by this, since few of them are deep.
const DEEP_PARTS: usize = 8;
/// With more scenarios than this, the parts are searched in parallel.
const WORTH_THREADS: usize = 12;
/// Nodes between looks at the clock.
const CLOCK_EVERY: usize = 64;
/// A further point must be better than the last by this share of the gap.
const STEP_OF_GAP: f64 = 0.05;

/// The polytope tracks each action's expected pay.
#[derive(Clone, Default)]
struct Node {
    shape: Polytope,
    /// For each scenario, its possible actions as bits.
    choices: Vec<u64>,
    bound: f64,
}

struct Search<'a> {
    task: &'a Task<'a>,
    problem: &'a PricingProblem<'a>,
    cutoff: f64,
    left: usize,
    priced: Priced,
    /// Whether a node could not be divided.
    stuck: bool,
    workspace: Workspace,
    spare: Vec<Node>,
    /// For each pair of actions, the most by which the first one's pay exceeds the second's.
    leads: Vec<f64>,
    /// For each scenario, the actions whose best profit bounds its own, as bits. Without a margin
    /// they are its possible actions.
    counted: Vec<u64>,
    reach: Reach,
    /// The weighted profit at each vertex, and each action's own profit there.
    totals: Vec<[f64; LANES]>,
    profits: Vec<[f64; LANES]>,
    /// For each action, the weight of the scenarios that have no other left.
    shares: Vec<f64>,
    /// The pays at the vertex that gives the bound.
    pays: Vec<f64>,
}

fn bits(mut set: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        bit
    })
}

/// Whether this search can be used on a convex space, and is likely to be the faster.
pub(super) fn suits(task: &Task, problem: &PricingProblem, cutoff: f64) -> bool {
    let extents = enclosure::extents(task, problem, cutoff);
    let dimension = extents.iter().filter(|&&extent| extent > 0.0).count();
    task.instance.actions() <= MOST_ACTIONS
        && (1..=MOST_DIMENSIONS).contains(&dimension)
        && (task.margin == 0.0 || task.margin > LEAST_MARGIN)
        && problem.scenarios.len() > dimension + 1
        && extents.iter().all(|&extent| extent == 0.0 || EXTENTS.contains(&extent))
}

fn root(task: &Task, problem: &PricingProblem, cutoff: f64) -> Option<Node> {
    let (shape, actions) = (enclosure::polytope(task, problem, cutoff)?, task.instance.actions());
    let choices = problem.scenarios.iter().map(|_| u64::MAX >> (MOST_ACTIONS - actions));
    Some(Node { shape, choices: choices.collect(), bound: problem.least_loss() })
}

/// Looks for points below `cutoff`, in about `nodes` nodes at most. There is no answer if some
/// polytope is too degenerate to cut.
pub(super) fn price(
    task: &Task,
    problem: &PricingProblem,
    cutoff: f64,
    nodes: usize,
) -> Option<Priced> {
    let mut first = Search::new(task, problem, cutoff, usize::MAX);
    let mut parts = std::collections::VecDeque::from_iter(root(task, problem, cutoff));
    while parts.len() < PARTS
        && !first.stuck
        && !task.clock.expired()
        && let Some(mut node) = parts.pop_front()
    {
        let Some(split) = first.bound(&mut node) else { continue };
        for side in [true, false] {
            let mut child = Node::default();
            parts.extend(first.divide(&node, split, side, &mut child).then_some(child));
        }
    }
    (!first.stuck).then_some(())?;
    let search = |mut node: Node| {
        let mut search = Search::new(task, problem, first.cutoff, nodes / DEEP_PARTS);
        search.visit(&mut node);
        (!search.stuck).then_some(search.priced)
    };
    let parts = map_each(parts.into(), problem.scenarios.len() > WORTH_THREADS, search);
    let mut all = first.priced;
    for part in parts {
        let part = part?;
        (all.lower, all.complete) = (all.lower.min(part.lower), all.complete && part.complete);
        all.points.extend(part.points);
    }
    Some(all)
}

impl<'a> Search<'a> {
    fn new(task: &'a Task<'a>, problem: &'a PricingProblem<'a>, cutoff: f64, left: usize) -> Self {
        let actions = task.instance.actions();
        Self {
            task,
            problem,
            cutoff,
            left,
            // Whatever is outside the first polytope is at the cutoff or above it.
            priced: Priced { lower: cutoff, points: Vec::new(), complete: true },
            stuck: false,
            workspace: Workspace::default(),
            spare: Vec::new(),
            leads: vec![0.0; actions * actions],
            counted: Vec::new(),
            reach: Reach::default(),
            totals: Vec::new(),
            profits: Vec::new(),
            shares: vec![0.0; actions],
            pays: vec![0.0; actions],
        }
    }

    fn visit(&mut self, node: &mut Node) {
        if self.left == 0 || (self.left.is_multiple_of(CLOCK_EVERY) && self.task.clock.expired()) {
            (self.left, self.priced.complete) = (0, false);
            self.priced.lower = self.priced.lower.min(node.bound);
            return;
        }
        self.left -= 1;
        let Some(split) = dispatch(
            #[inline(always)]
            || self.bound(node),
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
        for (&choices, costs) in node.choices.iter().zip(&self.problem.costs) {
            let beaten = costs[winner] - costs[loser] <= level;
            child.choices.push(choices & !(u64::from(beaten) << loser));
        }
        if child.choices.contains(&0) {
            return false;
        }
        self.workspace.heights.clear();
        self.workspace
            .heights
            .extend(node.shape.row(winner).iter().zip(node.shape.row(loser)).map(|(w, l)| w - l));
        child.bound = node.bound;
        match node.shape.cut(&mut self.workspace, level, &mut child.shape) {
            Cut::Made => {}
            Cut::Empty => return false,
            // The child would be its parent again, and be divided in the same way for ever.
            Cut::Skipped if child.choices == node.choices => {
                (self.stuck, self.left) = (true, 0);
                return false;
            }
            Cut::Skipped => child.shape.copy_from(&node.shape),
        }
        true
    }

    /// Removes the actions that another beats all over the polytope. Returns the actions left.
    #[inline(always)]
    fn remove_dominated(&mut self, node: &mut Node) -> Option<u64> {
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
        for (choices, costs) in node.choices.iter_mut().zip(&self.problem.costs) {
            if !choices.is_power_of_two() {
                for a in bits(*choices) {
                    let (leads, cost) = (&self.leads[a * count..][..count], costs[a] - CUT_SHIFT);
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

    /// Chooses the actions whose profits bound a node with these `live` actions, and returns them.
    #[inline(always)]
    fn count_actions(&mut self, node: &Node, live: u64) -> u64 {
        self.counted.clone_from(&node.choices);
        if self.task.margin == 0.0 {
            return live;
        }
        self.reach.set(&node.shape, live, self.task.rewards, self.task.margin);
        for (set, costs) in self.counted.iter_mut().zip(&self.problem.costs) {
            *set = bits(*set).fold(0, |all, best| all | 1 << self.reach.stand_in(costs, best));
        }
        self.counted.iter().fold(0, |all, set| all | set)
    }

    /// The action whose profit counts where this one is the agent's best.
    #[inline(always)]
    fn stand_in(&self, costs: &[f64], best: usize) -> usize {
        if self.task.margin > 0.0 { self.reach.stand_in(costs, best) } else { best }
    }

    /// Of a scenario's possible actions, the one that gives the bound at the vertex at hand.
    #[inline(always)]
    fn hoped_for(&self, choices: u64, costs: &[f64]) -> Option<usize> {
        let counted = |best: usize| {
            let action = self.stand_in(costs, best);
            (best, self.task.rewards[action] - self.pays[action])
        };
        Some(bits(choices).map(counted).reduce(|a, b| if b.1 > a.1 { b } else { a })?.0)
    }

    /// Bounds a node. Returns where to cut it, if it needs more work.
    #[inline(always)]
    fn bound(&mut self, node: &mut Node) -> Option<Split> {
        let live = self.remove_dominated(node)?;
        let live = self.count_actions(node, live);
        let (problem, rewards, width) =
            (self.problem, self.task.rewards, node.shape.stride / LANES);
        self.profits.resize(rewards.len() * width, [0.0; LANES]);
        for a in bits(live) {
            for (profit, pays) in self.profits[a * width..].iter_mut().zip(node.shape.lanes(a)) {
                *profit = pays.map(|pay| rewards[a] - pay);
            }
        }
        self.totals.clear();
        self.totals.resize(width, [0.0; LANES]);
        self.shares.fill(0.0);
        for (&choices, &weight) in self.counted.iter().zip(&problem.weights) {
            if choices.is_power_of_two() {
                self.shares[choices.trailing_zeros() as usize] += weight;
                continue;
            }
            for (v, totals) in self.totals.iter_mut().enumerate() {
                let mut most = [f64::MIN; LANES];
                for a in bits(choices) {
                    let profit = &self.profits[a * width + v];
                    most = std::array::from_fn(|lane| greater(profit[lane], most[lane]));
                }
                *totals = std::array::from_fn(|lane| totals[lane] + weight * most[lane]);
            }
        }
        for a in bits(live).filter(|&a| self.shares[a] > 0.0) {
            for (totals, profit) in self.totals.iter_mut().zip(&self.profits[a * width..]) {
                *totals = std::array::from_fn(|lane| totals[lane] + self.shares[a] * profit[lane]);
            }
        }
        let totals = self.totals.as_flattened();
        let top = argmax(totals.iter().copied())?;
        node.bound = node.bound.max(problem.loss.of(totals[top]) - IMPROVEMENT);
        if node.bound >= self.cutoff {
            self.priced.lower = self.priced.lower.min(node.bound);
            return None;
        }
        (0..rewards.len()).for_each(|a| self.pays[a] = node.shape.row(a)[top]);
        let split = self.split(node);
        if split.is_none() {
            self.close(node);
        }
        split
    }

    /// The cut that removes the most from the bound at the vertex whose pays are at hand.
    #[inline(always)]
    fn split(&self, node: &Node) -> Option<Split> {
        let (rewards, pays, mut best) = (self.task.rewards, &self.pays, (f64::MIN, None));
        let profit = |a: usize| rewards[a] - pays[a];
        for ((&choices, costs), weight) in
            node.choices.iter().zip(&self.problem.costs).zip(&self.problem.weights)
        {
            let action = self.hoped_for(choices, costs)?;
            let other = argmax(pays.iter().zip(*costs).map(|(pay, cost)| pay - cost))?;
            let short = pays[other] - costs[other] - pays[action] + costs[action];
            let (is_best, has_margin) = (short <= 2.0 * CUT_SHIFT, self.task.margin > 0.0);
            let taken = match has_margin {
                true => {
                    self.reach.taken(costs, if is_best { action } else { other }, pays, rewards)
                }
                false => other,
            };
            let excess = profit(self.stand_in(costs, action)) - profit(taken);
            let score = weight * excess;
            if !is_best && score > best.0 {
                best = (score, Some(Split { action, other, level: costs[action] - costs[other] }));
            } else if has_margin && excess > 2.0 * CUT_SHIFT && score > best.0 {
                best = (score, Some(self.reach.split(costs, action, taken, rewards)));
            }
        }
        best.1
    }

    /// Closes a node whose bound is attained: at its best vertex, every scenario really does take
    /// the action that the bound counts.
    fn close(&mut self, node: &Node) {
        let counted = |(&choices, costs): (&u64, &&[f64])| {
            Some(self.stand_in(costs, self.hoped_for(choices, costs)?))
        };
        let actions = node.choices.iter().zip(&self.problem.costs).filter_map(counted);
        let point = self.problem.cheapest(&Vec::from_iter(actions), &self.pays);
        self.priced.points.extend(point);
        self.priced.lower = self.priced.lower.min(node.bound);
        self.cutoff = node.bound - STEP_OF_GAP * self.task.gap;
    }
}
