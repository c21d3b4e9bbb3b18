//! Spatial branch and bound, which cuts the space of payments into [`Region`]s.
//!
//! Open regions wait in order of their bounds. Each batch takes a fixed number of them and dives from
//! each for a fixed amount of work, in parallel, so the result does not depend on the threads.

use super::enclosure;
use super::problem::{Priced, PricingProblem};
use super::reach::LEAST_MARGIN;
use super::region::{Bounder, Region, Side};
use crate::lp::vector::dispatch;
use crate::run::map_each;
use crate::solve::task::Task;

/// With more outcomes than this, the polytopes have too many vertices.
const MOST_DIMENSIONS: usize = 8;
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

struct Dive<'a> {
    task: &'a Task<'a>,
    problem: &'a PricingProblem<'a>,
    free: &'a [usize],
    bounder: Bounder<'a>,
    cutoff: f64,
    /// The nodes that it may still visit, and those that it has.
    left: usize,
    visits: usize,
    priced: Priced,
    /// The regions that there was no time for.
    open: Vec<Region>,
    /// Whether a region could not be divided.
    stuck: bool,
    spare: Vec<Region>,
}

/// Whether this search can be used on a convex space, and is likely to be the faster.
pub(super) fn suits(task: &Task, problem: &PricingProblem, cutoff: f64) -> bool {
    let extents = enclosure::extents(task, &enclosure::limits(task, problem, cutoff));
    let dimension = extents.iter().filter(|&&extent| extent > 0.0).count();
    task.instance.actions() <= MOST_ACTIONS
        && (1..=MOST_DIMENSIONS).contains(&dimension)
        && (task.margin == 0.0 || task.margin > LEAST_MARGIN)
        && problem.scenarios.len() > dimension + 1
        && extents.iter().all(|&extent| extent == 0.0 || EXTENTS.contains(&extent))
}

/// How many nodes a region counts as.
fn size(region: &Region) -> usize {
    1 + region.open() / OPEN_PER_NODE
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
    let (rates, actions) = (&Vec::from_iter(rates), task.instance.actions());
    let root = enclosure::polytope(task, &limits, free);
    let mut open =
        Vec::from_iter(root.map(|shape| Region::new(problem, shape, actions, free.len())));
    // Whatever is outside the first polytope is at the cutoff or above it.
    let mut all = Priced { lower: cutoff, points: Vec::new(), complete: true };
    let mut length = FIRST_DIVE;
    while !open.is_empty() && nodes > 0 && !task.clock.expired() {
        let waiting = open.iter().map(size).sum::<usize>() / WAITING_NODES;
        let left = length.saturating_mul((1 + waiting).pow(3)).min(nodes);
        let dive = |mut region: Region| {
            let mut dive = Dive::new(task, problem, (free, rates), cutoff, left);
            dive.visit(&mut region);
            (!dive.stuck).then_some((dive.priced, dive.open, dive.cutoff, left - dive.left))
        };
        let batch = open.split_off(open.len().saturating_sub(DIVES));
        for found in map_each(batch, length > 4 * FIRST_DIVE, dive) {
            let (priced, regions, its_cutoff, used) = found?;
            (all.lower, cutoff) = (all.lower.min(priced.lower), cutoff.min(its_cutoff));
            nodes = nodes.saturating_sub(used);
            all.points.extend(priced.points);
            open.extend(regions);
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

impl<'a> Dive<'a> {
    fn new(
        task: &'a Task<'a>,
        problem: &'a PricingProblem<'a>,
        (free, rates): (&'a [usize], &'a [f64]),
        cutoff: f64,
        left: usize,
    ) -> Self {
        Self {
            task,
            problem,
            free,
            bounder: Bounder::new(task, problem, rates),
            cutoff,
            left,
            visits: 0,
            priced: Priced { lower: cutoff, points: Vec::new(), complete: true },
            open: Vec::new(),
            stuck: false,
            spare: Vec::new(),
        }
    }

    fn visit(&mut self, region: &mut Region) {
        self.visits += 1;
        if self.visits.is_multiple_of(CLOCK_EVERY) && self.task.clock.expired() {
            self.left = 0;
        }
        let is_late = self.left == 0;
        self.left = self.left.saturating_sub(size(region));
        let division = dispatch(
            #[inline(always)]
            || {
                self.bounder.bound(region)?;
                if region.bound >= self.cutoff {
                    self.priced.lower = self.priced.lower.min(region.bound);
                    return None;
                } else if is_late {
                    self.open.push(region.clone());
                    return None;
                }
                Some(self.bounder.division(region))
            },
        );
        let division = match division {
            None => return,
            Some(None) => return self.close(region),
            Some(Some(division)) => division,
        };
        let mut part = self.spare.pop().unwrap_or_default();
        for side in [true, false] {
            match dispatch(
                #[inline(always)]
                || self.bounder.divide(region, division, side, &mut part),
            ) {
                Side::Made => self.visit(&mut part),
                Side::Empty => {}
                Side::Stuck => (self.stuck, self.left) = (true, 0),
            }
        }
        self.spare.push(part);
    }

    /// Closes a region whose bound is attained: at its best vertex, every scenario really does take
    /// the action that the bound counts.
    fn close(&mut self, region: &Region) {
        let mut point = self.task.space.origin();
        self.free.iter().zip(&self.bounder.top).for_each(|(&w, &x)| point[w] = x);
        let actions = self.bounder.actions(region, &point);
        self.priced.points.extend(self.problem.cheapest(&actions, &point));
        self.priced.lower = self.priced.lower.min(region.bound);
        self.cutoff = region.bound - STEP_OF_GAP * self.problem.gap;
    }
}
