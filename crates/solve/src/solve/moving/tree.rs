//! One payment vector: branch and cut on the actions that the scenarios take.
//!
//! As for a list of scenarios, menus give the first bound, and the search then goes up in stages.
//! Each stage is a [best-first search](BestFirst) with one dive for each oracle in a batch, and its
//! nodes separate scenarios of their own.

use super::descent::descend;
use super::dive::dive;
use super::highest_level;
use super::menu::{Menus, Until};
use super::node::Node;
use super::oracle::Oracle;
use super::scenario::Used;
use crate::branching::BestFirst;
use crate::run::map_each;
use crate::solve::deterministic::Goal;

/// Menus are solved to this share of the distance between the first bounds.
const MENU_SHARE: f64 = 0.04;
/// Each stage's level, as a share of the way from the lower bound to the incumbent.
const STAGES: [f64; 3] = [0.2, 0.5, 1.0];
/// A stage within this many gaps of the incumbent goes all the way.
const LAST_STAGE_GAPS: f64 = 10.0;
/// A dive may have one node, and one more for every so many that are open.
const OPEN_PER_NODE: usize = 4;
/// The most nodes in a dive.
const LONGEST_DIVE: usize = 30;

pub(super) struct Tree<'a, 'o> {
    pub menus: Menus<'a, 'o>,
    /// The incumbent and its loss, or else the loss to beat.
    pub point: Option<Vec<f64>>,
    pub loss: f64,
    /// The bound for single contracts, if it is above that for menus, and its witness.
    pub proof: Option<(f64, Used)>,
    pub nodes_left: usize,
    /// Whether any contract below the task's cutoff will do.
    pub takes_any: bool,
}

impl Tree<'_, '_> {
    pub fn lower(&self) -> f64 {
        self.proof.as_ref().map_or(f64::MIN, |proof| proof.0).max(self.menus.lower)
    }

    /// Only contracts below this are sought.
    fn cutoff(&self) -> f64 {
        self.loss - if self.takes_any && self.point.is_none() { 0.0 } else { self.menus.task.gap }
    }

    /// Whether the search has used up its nodes, or has found all that it was asked for.
    fn is_spent(&self) -> bool {
        self.nodes_left == 0
            || self.lower() >= self.cutoff()
            || (self.takes_any && self.point.is_some())
    }

    pub fn run(&mut self, starts: Vec<Vec<f64>>) {
        let task = self.menus.task;
        self.descend_from(starts, self.loss.min(highest_level(task)));
        if self.takes_any {
            return self.stage(f64::INFINITY);
        }
        let top = self.cutoff().min(highest_level(task));
        self.menus.bisect(top, (MENU_SHARE * (top - task.lower)).max(task.gap), Until::Rough);
        let lowest = self.menus.lowest();
        self.descend_from(lowest.items.clone(), lowest.level);
        for share in STAGES {
            let (lower, top) = (self.lower(), self.cutoff().min(highest_level(task)));
            let level = lower + share * (top - lower);
            let is_last = top - level < LAST_STAGE_GAPS * task.gap;
            self.stage(if is_last { f64::INFINITY } else { level });
            task.progress.tell(self.lower(), f64::INFINITY);
            if is_last {
                break;
            }
        }
    }

    fn descend_from(&mut self, mut starts: Vec<Vec<f64>>, level: f64) {
        let task = self.menus.task;
        starts.dedup();
        let length = starts.len().div_ceil(self.menus.oracles.len()).max(1);
        let each = |(starts, oracle): (&[Vec<f64>], &mut Oracle)| {
            Vec::from_iter(starts.iter().map(|start| descend(task, oracle, start, level)))
        };
        let work = starts.chunks(length).zip(&mut *self.menus.oracles).collect();
        map_each(work, true, each).into_iter().flatten().for_each(|found| self.offer(found));
    }

    fn offer(&mut self, found: Option<(Vec<f64>, f64)>) {
        if let Some((point, loss)) = found.filter(|found| found.1 < self.loss) {
            (self.point, self.loss) = (Some(point), loss);
        }
    }

    /// Finds the best contract below a level, or proves that there is none.
    fn stage(&mut self, level: f64) {
        let task = self.menus.task;
        let level = level.min(self.cutoff()).min(highest_level(task));
        if self.is_spent() || level <= self.lower() || task.clock.expired() {
            return;
        }
        let Some(root) = self.menus.test(level, Until::Rough) else { return };
        let (mut used, root) = (root.used, Node::root(task.least_loss(), root.pays, root.recent));
        let mut search = BestFirst::new(task.clock, Some(root));
        while !self.is_spent() && !used.is_full() && search.goes_on(level.min(self.cutoff())) {
            let nodes = (1 + search.len() / OPEN_PER_NODE).min(LONGEST_DIVE);
            let goal = Goal { incumbent: self.loss, cutoff: level.min(self.cutoff()), nodes };
            let oracles = self.menus.oracles.iter_mut();
            for subtree in search.dive(oracles, true, |oracle, node| dive(task, oracle, node, goal))
            {
                self.offer(subtree.best);
                self.nodes_left = self.nodes_left.saturating_sub(subtree.nodes);
                used.extend(subtree.used);
                search.leave(subtree.bound);
                search.extend(subtree.open);
            }
        }
        let lower = search.bound().min(level).min(self.cutoff());
        if lower > self.lower() {
            self.proof = Some((lower, used));
        }
    }
}
