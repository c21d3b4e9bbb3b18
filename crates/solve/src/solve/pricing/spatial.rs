//! Spatial branch and bound, which cuts the space of payments into [`Region`]s.
//!
//! It is a [best-first search](BestFirst), whose dives go depth first.

use super::enclosure;
use super::envelope::Envelope;
use super::polytope::Workspace;
use super::problem::{Priced, PricingProblem};
use super::reach::{LEAST_MARGIN, Reach};
use super::region::{Bounder, Empty, Reduced, Region, Side};
use crate::branching::{BestFirst, OpenNode};
use crate::program::Agent;
use crate::solve::task::Task;
use papu_lp::vector::dispatch;
use papu_model::tolerance::{CUT_SHIFT, SCREENING};

/// With more outcomes than this, the polytopes have too many vertices.
const MOST_DIMENSIONS: usize = 8;
/// With up to this many outcomes, polytopes suit even a few scenarios.
const FEW_DIMENSIONS: usize = 6;
/// With more outcomes than those, they need this many scenarios for each.
const PER_DIMENSION: usize = 12;
/// The most actions, since a scenario's possible ones are the bits of one word.
const MOST_ACTIONS: usize = 64;
/// Outside these widths, the first polytope is too ill-proportioned to cut accurately.
const EXTENTS: std::ops::Range<f64> = 1e-6..100.0;
/// The dives in a batch.
const DIVES: usize = 48;
/// The nodes in a dive of the first batch. They double with each batch.
const FIRST_DIVE: usize = 100;
/// The doubling ends at this many nodes.
const LONGEST_DIVE: usize = 2_000;
/// To save memory, a dive is `(1 + open nodes / WAITING_NODES)³` times as long.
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
    /// The points that it found, and the cutoff that they leave.
    points: Vec<Vec<f64>>,
    cutoff: f64,
    /// The least bound of its leaves.
    bound: f64,
    /// How many more nodes it might have visited.
    left: usize,
    /// The regions that are left for later dives.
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
    let mut search = BestFirst::new(task.clock, root.map(|shape| Region::new(reduced, shape)));
    // Whatever is outside the first polytope is at the cutoff or above it.
    search.leave(cutoff);
    let (mut points, mut length) = (Vec::new(), FIRST_DIVE);
    while nodes > 0 && search.goes_on(cutoff) {
        let left = length.saturating_mul((1 + search.size() / WAITING_NODES).pow(3)).min(nodes);
        let dive = |_, region: Region| match task.margin > 0.0 {
            true => Dive::run(reduced, Reach::new(reduced), region, cutoff, left),
            false => Dive::run(reduced, Envelope::new(reduced), region, cutoff, left),
        };
        for found in search.dive(0..DIVES, length > 4 * FIRST_DIVE, dive).into_iter().rev() {
            (!found.stuck).then_some(())?;
            (cutoff, nodes) = (cutoff.min(found.cutoff), nodes.saturating_sub(left - found.left));
            points.extend(found.points);
            search.leave(found.bound);
            search.extend(found.open);
        }
        search.prune(cutoff);
        length = (2 * length).min(LONGEST_DIVE);
        if task.instance.averages() && search.len() > 0 {
            task.progress.tell(search.open_bound(), cutoff + problem.gap);
        }
    }
    Some(Priced { lower: search.bound(), points, complete: search.open_bound() >= cutoff })
}

impl<'a, B: Bounder> Dive<'a, B> {
    fn run(
        reduced: Reduced<'a>,
        bounder: B,
        mut region: Region,
        cutoff: f64,
        left: usize,
    ) -> Subtree {
        let (points, open, workspace, spare) = Default::default();
        let found = Subtree { points, cutoff, bound: cutoff, left, open, stuck: false };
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
        self.found.left = self.found.left.saturating_sub(region.size());
        let examined = dispatch(
            #[inline(always)]
            || {
                self.bounder.bound(region, cutoff)?;
                Ok((region.bound < cutoff && !is_late).then(
                    #[inline(always)]
                    || self.bounder.examine(region),
                ))
            },
        );
        let (reached, split) = match examined {
            Err(Empty) => return,
            Ok(None) if region.bound < cutoff => return self.found.open.push(region.clone()),
            Ok(examined) => examined.unwrap_or((f64::INFINITY, None)),
        };
        if reached < cutoff && !self.keep_top(region, reached) && split.is_none() {
            (self.found.stuck, self.found.left) = (true, 0);
        }
        let Some(split) = split.filter(|_| region.bound < self.found.cutoff) else {
            return self.found.bound = self.found.bound.min(region.bound);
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

    /// Keeps the cheapest point that buys what a region's top vertex does, and returns whether that
    /// vertex has this shortfall. It may have more if a cut on the way here was skipped.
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
        self.found.points.extend(problem.cheapest(&actions, &point));
        self.found.cutoff = shortfall - STEP_OF_GAP * problem.gap;
        true
    }
}
