//! One payment vector: branch and bound on the actions that the scenarios take.
//!
//! The least regret of a menu is a lower bound, and often the answer. From there the search goes up
//! in stages, each looking only for contracts below some level, because the rules that solve menus
//! prune far more at a low level.
//!
//! Open nodes wait in order of their bounds. Each round takes a fixed number of them and dives from
//! each for a fixed amount of work, in parallel, so the result does not depend on the threads.

mod dive;
mod node;
mod tighten;

use std::collections::{BTreeSet, BinaryHeap};

use self::dive::Dive;
use self::node::Node;
use super::menu;
use super::task::{Engine, Found, Proof, Task};
use super::tools::Crowd;
use crate::evaluate::{Coordinates, Space};
use crate::run::map_each;
use crate::{Class, Contract};

/// Dives in a round, once the search has proved to be a long one.
const DIVES: usize = 48;
/// Nodes in a dive.
const DIVE: usize = 100;
/// A dive is shorter where its nodes would look at more costs than this in all.
const DIVE_WORK: usize = 5_000_000;
/// Nodes in a brief search.
const BRIEF: usize = 60_000;
/// Past this many open nodes, dives run to their end.
const MOST_OPEN: usize = 1_000_000;
/// How closely the menus are solved for a start, on a fixed list of scenarios.
const ROUGH: f64 = 4e-3;
/// Each stage's level, as a share of the way from the lower bound to the best contract.
const STAGES: [f64; 4] = [0.03, 0.15, 0.4, 1.0];

#[derive(Default)]
pub(super) struct Singles {
    /// Points to try first.
    starts: Vec<Vec<f64>>,
}

struct Search<'a> {
    task: &'a Task<'a>,
    crowd: Crowd,
    point: Vec<f64>,
    value: f64,
    spent: usize,
}

impl Engine for Singles {
    fn suggest(&mut self, space: &Space, contract: &Contract) {
        self.starts.extend(contract.payments().map(|payments| space.point(payments)));
    }

    fn search(&mut self, task: &Task) -> Found {
        let linear = task.space.coordinates == Coordinates::Share;
        let (mut task, mut found) = (*task, Found::default());
        if !linear && task.space.steps.is_none() && task.floor + task.gap < task.ceiling {
            let gap = if task.growing { 0.5 * task.gap } else { task.gap.max(ROUGH) };
            let (proof, items) = menu::bisect(&Task { gap, ..task });
            task.floor = task.floor.max(proof.lower);
            self.starts.extend(items.into_iter().flat_map(|(points, _)| points));
            found.proofs.push((Class::Menu, proof));
        }
        let crowd = Crowd::new(&task);
        let mut first = Dive::new(&task, &crowd, f64::INFINITY, f64::INFINITY);
        self.starts.push(vec![0.0; task.space.dimension()]);
        self.starts.drain(..).for_each(|point| _ = first.try_point(&point));
        let (point, value) = first.finish().best.unwrap_or_default();
        let mut search = Search { task: &task, crowd, point, value, spent: 0 };
        let mut proof = Proof::default();
        for share in STAGES {
            let (lower, top) = (proof.lower.max(task.floor), search.value.min(task.ceiling));
            if search.is_over() || search.value - lower <= 1.001 * task.gap || lower >= top {
                break;
            }
            let level = (lower + task.gap.max(share * (top - lower))).min(task.ceiling);
            let next =
                search.stage(if top - level < 10.0 * task.gap { task.ceiling } else { level });
            proof = if next.lower > proof.lower { next } else { proof };
            task.watch.tell(proof.lower, search.value);
        }
        found.proofs.push((if linear { Class::Linear } else { Class::Deterministic }, proof));
        found.best = Some((task.single(&search.point), search.value));
        self.starts.push(search.point);
        found
    }
}

impl Search<'_> {
    fn is_over(&self) -> bool {
        let task = self.task;
        task.clock.expired()
            || (task.brief && self.spent > BRIEF)
            || self.value <= task.floor + task.gap
    }

    /// Finds the best contract below a level, or proves that there is none.
    fn stage(&mut self, level: f64) -> Proof {
        let (task, start) = (self.task, self.spent);
        let cutoff = |value: f64| level.min(value - task.gap);
        let mut checked = cutoff(self.value);
        let (ceilings, used) = menu::ceilings(task, checked);
        let (mut used, mut unsettled) = (BTreeSet::from_iter(used), f64::INFINITY);
        let mut open = BinaryHeap::from_iter(ceilings.map(Node::root));
        let length = (DIVE_WORK / (task.scenarios.len() * task.instance.actions())).clamp(10, DIVE);
        while !self.is_over() && open.peek().is_some_and(|node| node.bound < cutoff(self.value)) {
            let width = (1 + (self.spent - start) / length).min(DIVES);
            let batch: Vec<Node> = std::iter::from_fn(|| open.pop()).take(width).collect();
            let effort = if open.len() > MOST_OPEN { usize::MAX } else { length };
            let dive =
                |node: Node| Dive::new(task, &self.crowd, self.value, level).run(node, effort);
            for haul in map_each(batch, width > 8 || length < DIVE, dive) {
                if let Some(best) = haul.best.filter(|best| best.1 < self.value) {
                    (self.point, self.value) = best;
                }
                (self.spent, unsettled) = (self.spent + haul.spent, unsettled.min(haul.unsettled));
                used.extend(haul.used);
                open.extend(haul.open);
            }
            task.watch.tell(0.0, self.value);
            // Often no menu does better either, and then the rest of the tree is needless.
            if cutoff(self.value) < checked {
                checked = cutoff(self.value);
                if let (None, scenarios) = menu::ceilings(task, checked) {
                    return Proof { lower: checked, scenarios, weights: None };
                }
            }
        }
        let lower = open.peek().map_or(unsettled, |node| node.bound.min(unsettled));
        Proof {
            lower: lower.min(cutoff(self.value)),
            scenarios: used.into_iter().collect(),
            weights: None,
        }
    }
}
