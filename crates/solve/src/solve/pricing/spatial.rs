//! Spatial branch and bound, which cuts the space of payments into [`Region`]s.
//!
//! Open regions wait in order of their bounds. Each batch takes a fixed number of them and dives
//! from each for a fixed amount of work, in parallel, so the result does not depend on the threads.

use super::enclosure;
use super::envelope::Envelope;
use super::polytope::Workspace;
use super::problem::{Priced, PricingProblem};
use super::reach::{LEAST_MARGIN, Reach};
use super::region::{Bounder, Reduced, Region, Side};
use crate::program::Agent;
use crate::run::map_each;
use crate::solve::task::Task;
use papu_lp::vector::dispatch;
use papu_model::tolerance::{CUT_SHIFT, SCREENING};

/// With more outcomes than this, the polytopes have too many vertices.
const MOST_DIMENSIONS: usize = 8;
/// With more than a few, they are worth it only for this many scenarios for each outcome.
const FEW_DIMENSIONS: usize = 6;
const PER_DIMENSION: usize = 12;
/// A scenario's possible actions are the bits of one word.
const MOST_ACTIONS: usize = 64;
/// Outside these widths, the first polytope is too ill-proportioned to cut accurately.
const EXTENTS: std::ops::Range<f64> = 1e-6..100.0;
/// Dives in a batch, once the search has proved to be a long one.
const DIVES: usize = 48;
/// Nodes in the first dive, and in a later one. Each counts once more for so many open scenarios.
const FIRST_DIVE: usize = 100;
const LONGEST_DIVE: usize = 2_000;
const OPEN_PER_NODE: usize = 32;
/// Dives grow longer as the regions that wait count as a multiple of this many nodes.
const WAITING_NODES: usize = 10_000;
/// Nodes between looks at the clock.
const CLOCK_EVERY: usize = 16;
/// A further point must be better than the last by this share of the gap.
const STEP_OF_GAP: f64 = 0.05;

struct Dive<'a, B> {
    reduced: Reduced<'a>,
    bounder: B,
    found: Subtree,
    visits: usize,
    workspace: Workspace,
    spare: Vec<Region>,
}

/// The result of a dive.
struct Subtree {
    priced: Priced,
    cutoff: f64,
    /// The nodes that it might still have visited, and the regions that there was no time for.
    left: usize,
    open: Vec<Region>,
    /// Whether a region could not be divided.
    stuck: bool,
}

/// Whether this search can be used on a convex space, and is likely to be the faster.
pub(super) fn suits(task: &Task, problem: &PricingProblem, cutoff: f64) -> bool {
    let extents = enclosure::extents(task, &enclosure::limits(task, problem, cutoff));
    let dimension = extents.iter().filter(|&&extent| extent > 0.0).count();
    task.instance.actions() <= MOST_ACTIONS
        && (1..=MOST_DIMENSIONS).contains(&dimension)
        && (task.margin == 0.0 || task.margin > LEAST_MARGIN)
        && problem.scenarios.len() > dimension + 1
        && (dimension <= FEW_DIMENSIONS || problem.scenarios.len() > PER_DIMENSION * dimension)
        && extents.iter().all(|&extent| extent == 0.0 || EXTENTS.contains(&extent))
}

/// How many nodes a region counts as.
fn size(region: &Region) -> usize {
    1 + region.open.len() / OPEN_PER_NODE
}

/// Looks for points below `cutoff`, in about `nodes` nodes at most. There is no answer if some
/// polytope is too degenerate to cut.
pub(super) fn price(
    task: &Task,
    problem: &PricingProblem,
    mut cutoff: f64,
    mut nodes: usize,
) -> Option<Priced> {
    let limits = enclosure::limits(task, problem, cutoff);
    let extents = enclosure::extents(task, &limits);
    let free = &Vec::from_iter((0..extents.len()).filter(|&w| extents[w] > 0.0));
    let rates = (0..task.rewards.len()).flat_map(|a| free.iter().map(move |&w| task.pay.row(a)[w]));
    let reduced = Reduced { task, problem, free, rates: &Vec::from_iter(rates) };
    let root = enclosure::polytope(task, &limits, free);
    let mut open = Vec::from_iter(root.map(|shape| Region::new(reduced, shape)));
    // Whatever is outside the first polytope is at the cutoff or above it.
    let mut all = Priced { lower: cutoff, points: Vec::new(), complete: true };
    let mut length = FIRST_DIVE;
    while !open.is_empty() && nodes > 0 && !task.clock.expired() {
        let waiting = open.iter().map(size).sum::<usize>() / WAITING_NODES;
        let left = length.saturating_mul((1 + waiting).pow(3)).min(nodes);
        let dive = |region: Region| match task.margin > 0.0 {
            true => Dive::run(reduced, Reach::new(reduced), region, cutoff, left),
            false => Dive::run(reduced, Envelope::new(reduced), region, cutoff, left),
        };
        let batch = open.split_off(open.len().saturating_sub(DIVES));
        for found in map_each(batch, length > 4 * FIRST_DIVE, dive) {
            (!found.stuck).then_some(())?;
            (all.lower, cutoff) = (all.lower.min(found.priced.lower), cutoff.min(found.cutoff));
            nodes = nodes.saturating_sub(left - found.left);
            all.points.extend(found.priced.points);
            open.extend(found.open);
        }
        open.sort_by(|one, other| other.bound.total_cmp(&one.bound));
        for region in open.drain(..open.partition_point(|region| region.bound >= cutoff)) {
            all.lower = all.lower.min(region.bound);
        }
        length = (2 * length).min(LONGEST_DIVE);
        if let Some(weakest) = open.last().filter(|_| task.instance.averages()) {
            task.progress.tell(weakest.bound, cutoff + problem.gap);
        }
    }
    let lower = open.last().map_or(all.lower, |weakest| weakest.bound.min(all.lower));
    Some(Priced { lower, complete: open.is_empty(), ..all })
}

impl<'a, B: Bounder> Dive<'a, B> {
    fn run(
        reduced: Reduced<'a>,
        bounder: B,
        mut region: Region,
        cutoff: f64,
        left: usize,
    ) -> Subtree {
        let priced = Priced { lower: cutoff, points: Vec::new(), complete: true };
        let found = Subtree { priced, cutoff, left, open: Vec::new(), stuck: false };
        let (workspace, spare) = Default::default();
        let mut dive = Self { reduced, bounder, found, visits: 0, workspace, spare };
        dive.visit(&mut region);
        dive.found
    }

    fn visit(&mut self, region: &mut Region) {
        self.visits += 1;
        if self.visits.is_multiple_of(CLOCK_EVERY) && self.reduced.task.clock.expired() {
            self.found.left = 0;
        }
        let (is_late, cutoff) = (self.found.left == 0, self.found.cutoff);
        self.found.left = self.found.left.saturating_sub(size(region));
        let examined = dispatch(
            #[inline(always)]
            || {
                self.bounder.bound(region, cutoff)?;
                Some((region.bound < cutoff && !is_late).then(
                    #[inline(always)]
                    || self.bounder.examine(region),
                ))
            },
        );
        let (reached, split) = match examined {
            None => return,
            Some(None) if region.bound < cutoff => return self.found.open.push(region.clone()),
            Some(examined) => examined.unwrap_or((f64::INFINITY, None)),
        };
        if reached < cutoff && !self.keep_top(region, reached) && split.is_none() {
            (self.found.stuck, self.found.left) = (true, 0);
        }
        let Some(split) = split.filter(|_| region.bound < self.found.cutoff) else {
            return self.found.priced.lower = self.found.priced.lower.min(region.bound);
        };
        let mut part = self.spare.pop().unwrap_or_default();
        for side in [true, false] {
            match dispatch(
                #[inline(always)]
                || self.reduced.divide(region, (split, side), &mut self.workspace, &mut part),
            ) {
                Side::Made => self.visit(&mut part),
                Side::Empty => {}
                Side::Stuck => (self.found.stuck, self.found.left) = (true, 0),
            }
        }
        self.spare.push(part);
    }

    /// Keeps the cheapest point that buys what a region's top vertex does, if that vertex has this
    /// shortfall. It may not have where a cut could not be made, and scenarios were settled
    /// without.
    fn keep_top(&mut self, region: &Region, shortfall: f64) -> bool {
        let Reduced { task, problem, free, .. } = self.reduced;
        let mut point = task.space.origin();
        free.iter().zip(self.bounder.top()).for_each(|(&w, &x)| point[w] = x);
        let pays = task.pay.pays(&point);
        let respond = |agent: &Agent| agent.respond(agent.own(&pays), 2.0 * CUT_SHIFT).0;
        let mut actions = Vec::from_iter(problem.agents.iter().map(respond));
        self.bounder.write_actions(region, &mut actions);
        let profit = |((agent, weight), &a): ((Agent, f64), &usize)| {
            weight * (agent.technology.rewards[a] - agent.own(&pays)[a])
        };
        let earned = problem.weighted().zip(&actions).map(profit).sum();
        if problem.loss.shortfall(earned) > shortfall + SCREENING {
            return false;
        }
        self.found.priced.points.extend(problem.cheapest(&actions, &point));
        self.found.cutoff = shortfall - STEP_OF_GAP * problem.gap;
        true
    }
}
