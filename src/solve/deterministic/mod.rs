//! One payment vector: branch and bound on the actions that the scenarios take.
//!
//! The least regret of a menu is a lower bound, and often the answer. Open nodes wait in order of
//! their bounds. Each round takes a fixed number of them and dives from each for a fixed number of
//! programs, in parallel, so the result does not depend on the threads.

mod dive;

use std::collections::{BTreeSet, BinaryHeap};

use self::dive::{Dive, Node};
use super::menu;
use super::task::{Engine, Found, Proof, Task};
use super::tools::Crowd;
use crate::evaluate::{Coordinates, Space};
use crate::run::map_each;
use crate::{Class, Contract};

/// Dives in a round, once the search has proved to be a long one.
const DIVES: usize = 64;
/// Programs in a dive.
const DIVE: usize = 400;
/// Programs in a brief search.
const BRIEF: usize = 200_000;
/// Past this many open nodes, dives run to their end.
const MOST_OPEN: usize = 1_500_000;

pub(super) struct Singles {
    open: BinaryHeap<Node>,
    /// The least bound of any node that was dropped.
    dropped: f64,
    branched: BTreeSet<usize>,
    /// Points to try first.
    starts: Vec<Vec<f64>>,
}

impl Default for Singles {
    fn default() -> Self {
        let open = BinaryHeap::from([Node::default()]);
        Self { open, dropped: f64::INFINITY, branched: BTreeSet::new(), starts: Vec::new() }
    }
}

impl Singles {
    fn lower(&self) -> f64 {
        self.open.peek().map_or(f64::INFINITY, |node| node.bound).min(self.dropped)
    }
}

impl Engine for Singles {
    fn suggest(&mut self, space: &Space, contract: &Contract) {
        self.starts.extend(contract.payments().map(|payments| space.point(payments)));
    }

    fn search(&mut self, task: &Task) -> Found {
        let linear = task.space.coordinates == Coordinates::Share;
        let (mut task, mut found) = (*task, Found::default());
        if !linear && task.space.steps.is_none() {
            let (proof, items) = menu::bisect(&Task { gap: 0.5 * task.gap, ..task });
            task.floor = task.floor.max(proof.lower);
            self.starts.extend(items.into_iter().flat_map(|(points, _)| points));
            found.proofs.push((Class::Menu, proof));
        }
        let crowd = Crowd::new(&task);
        let mut first = Dive::new(&task, &crowd, f64::INFINITY);
        self.starts.push(vec![0.0; task.space.dimension()]);
        self.starts.drain(..).for_each(|point| _ = first.try_point(&point));
        let (mut point, mut value) = first.finish().best.unwrap_or_default();
        let (mut spent, mut parked) = (0, Vec::new());
        while !task.clock.expired()
            && !(task.brief && spent > BRIEF)
            && value > task.floor + task.gap
        {
            let cutoff = (value - task.gap).min(task.ceiling);
            let width = (1 + spent / (4 * DIVE)).min(DIVES);
            let mut batch = Vec::new();
            while batch.len() < width && self.open.peek().is_some_and(|node| node.bound < cutoff) {
                batch.extend(self.open.pop());
            }
            if batch.is_empty() {
                break;
            }
            let effort = if self.open.len() > MOST_OPEN { usize::MAX } else { DIVE };
            let dive = |node: Node| Dive::new(&task, &crowd, value).run(node, effort);
            for haul in map_each(batch, spent > 20 * DIVE, dive) {
                if let Some(best) = haul.best.filter(|best| best.1 < value) {
                    (point, value) = best;
                }
                (spent, self.dropped) = (spent + haul.spent, self.dropped.min(haul.dropped));
                self.branched.extend(haul.branched);
                self.open.extend(haul.open);
                parked.extend(haul.parked);
            }
            let least = parked.iter().fold(self.lower(), |least, node| node.bound.min(least));
            task.watch.tell(least, value);
        }
        self.open.extend(parked);
        // Any contract bounds the least regret, which also covers a search that found no node.
        let lower = self.lower().min(value);
        let proof =
            Proof { lower, scenarios: self.branched.iter().copied().collect(), weights: None };
        found.proofs.push((if linear { Class::Linear } else { Class::Deterministic }, proof));
        found.best = Some((task.single(&point), value));
        self.starts.push(point);
        found
    }
}
