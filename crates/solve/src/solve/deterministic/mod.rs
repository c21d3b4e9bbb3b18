//! One payment vector, or a menu of a few: branch and bound on the actions that the scenarios take.
//!
//! The least loss of a menu is a lower bound, and often the answer. From there the search goes up
//! in stages, each looking only for contracts below some level, because the rules that solve menus
//! prune far more at a low level.
//! Each stage is a [best-first search](BestFirst), with the dives of [`list`].

mod descent;
mod dive;
mod judge;
mod list;
mod node;
mod propagation;
mod starts;

use std::collections::BTreeSet;

pub(super) use self::dive::{Dive, Goal, NodeProgram, Subtree};
pub(super) use self::judge::Judge;
use self::node::Node;
use super::blocks::ScenarioBlocks;
use super::menu;
use super::task::{Found, Proof, Solver, Task};
use crate::branching::BestFirst;
use crate::evaluate::Scenarios;
use crate::program::PaymentSpace;
use crate::{Class, Contract};
use papu_model::Family;

/// Dives in a batch, once the search has proved to be a long one.
const DIVES: usize = 48;
/// With more dives than this, they run in parallel.
const WORTH_THREADS: usize = 8;
/// The most nodes in a dive.
const LONGEST_DIVE: usize = 100;
/// A dive may have this many nodes, however many scenarios there are.
const SHORTEST_DIVE: usize = 10;
/// Between those lengths, a dive may have `DIVE_WORK / (scenarios × actions)` nodes.
const DIVE_WORK: usize = 5_000_000;
/// Nodes in a brief search.
const BRIEF_NODES: usize = 60_000;
/// Past this many open nodes, dives run to their end.
const MOST_OPEN: usize = 1_000_000;
/// How closely the menus are solved for a start, on a fixed list of scenarios.
const MENU_GAP: f64 = 4e-3;
/// Each stage's level, as a share of the way from the lower bound to the incumbent.
const STAGES: [f64; 4] = [0.03, 0.15, 0.4, 1.0];
/// A stage within this many gaps of the incumbent goes all the way.
const LAST_STAGE_GAPS: f64 = 10.0;
/// The shares of the reward that local searches start from.
const LINEAR_STARTS: [f64; 2] = [0.5, 0.7];
/// Bounds this many gaps apart count as closed, since a stage ends exactly one gap short.
const CLOSED_GAPS: f64 = 1.001;

pub(super) struct BranchAndBound {
    /// The most items in the menu.
    items: usize,
    /// How many more nodes it may visit, over all its searches.
    nodes_left: usize,
    /// Contracts to try first, each as the points of its items.
    starts: Vec<Vec<Vec<f64>>>,
}

struct Tree<'a> {
    task: &'a Task<'a>,
    judge: Judge<'a>,
    items: usize,
    /// The incumbent, with the points of its items one after another, and its loss.
    point: Vec<f64>,
    loss: f64,
    nodes: usize,
    most_nodes: usize,
}

/// No menu needs more items than one for each action of each technology, or for each scenario.
pub(super) fn most_items(scenarios: &Scenarios) -> usize {
    let instance = scenarios.instance;
    match instance.has_types() {
        true => scenarios.len().min(instance.technologies.len() * instance.decline()),
        false => instance.decline(),
    }
}

impl Solver for BranchAndBound {
    fn suggest(&mut self, space: &PaymentSpace, contract: &Contract) {
        self.starts.push(menu::points(space, contract));
    }

    fn search(&mut self, task: &Task) -> Found {
        let menus = self.relax_to_menus(task);
        let lower = menus.as_ref().map_or(task.lower, |proof| task.lower.max(proof.lower));
        let (task, items) = (&Task { lower, ..*task }, self.items.min(most_items(task.scenarios)));
        let blocks = ScenarioBlocks::new(task);
        let mut judge = Judge::new(task, &blocks);
        self.starts.push(vec![task.space.origin()]);
        let (point, loss) = starts::best(&mut judge, std::mem::take(&mut self.starts), items);
        let most_nodes = self.nodes_left.min(if task.brief { BRIEF_NODES } else { usize::MAX });
        let mut tree = Tree { task, judge, items, point, loss, nodes: 0, most_nodes };
        let family = match self.items {
            1 => task.space.basis.class.into(),
            items => Family::sized(items, 1),
        };
        let own = (family, tree.run_stages());
        self.nodes_left = self.nodes_left.saturating_sub(tree.nodes);
        let points = Vec::from_iter(tree.point.chunks(task.space.dimension()).map(<[f64]>::to_vec));
        let best = Some((menu::contract(task.space, &points), tree.loss));
        self.starts.push(points);
        let proofs = menus.map(|proof| (Class::Menu.into(), proof)).into_iter().chain([own]);
        Found { best, proofs: proofs.collect() }
    }

    fn is_spent(&self) -> bool {
        self.nodes_left == 0
    }
}

impl BranchAndBound {
    /// For menus of up to so many items, where 1 is a single contract, within so many nodes.
    pub fn new(items: usize, nodes: usize) -> Self {
        Self { items, nodes_left: nodes, starts: Vec::new() }
    }

    /// A rough bound for menus of any size. The best one becomes a start.
    fn relax_to_menus(&mut self, task: &Task) -> Option<Proof> {
        (task.space.is_complete() && menu::is_quick(task) && task.lower + task.gap < task.cutoff)
            .then_some(())?;
        let gap = if task.growing { 0.5 * task.gap } else { task.gap.max(MENU_GAP) };
        let (proof, best) = menu::bisect(&Task { gap, ..*task });
        self.starts.extend(best.map(|(points, _)| points));
        Some(proof)
    }
}

impl Tree<'_> {
    /// Whether the search has used up its nodes, or closed the gap.
    fn is_spent(&self) -> bool {
        self.nodes >= self.most_nodes || self.loss <= self.task.lower + self.task.gap
    }

    /// On very many scenarios, makes the end of a local search the incumbent if it is better.
    fn descend_from(&mut self, start: (Vec<f64>, f64)) {
        let (point, _) = descent::descend(self.task, start);
        let loss = self.judge.loss(&point);
        if loss < self.loss {
            (self.point, self.loss) = (point, loss);
        }
    }

    fn descends(&self) -> bool {
        self.items == 1 && self.most_nodes >= BRIEF_NODES && descent::suits(self.task)
    }

    fn run_stages(&mut self) -> Proof {
        let (task, mut proof) = (self.task, self.task.trivial_proof());
        if self.descends() {
            let rewards = task.instance.problem.face_values();
            let (least, loss) = (&task.space.allowed.least, self.loss);
            for share in LINEAR_STARTS {
                let pay = |(least, reward): (&f64, &f64)| least + share * reward.max(0.0);
                let payments = least.iter().zip(&rewards).map(pay).collect();
                self.descend_from((task.space.point(&task.space.nearest_allowed(payments)), loss));
            }
        }
        for share in STAGES {
            let (lower, top) = (proof.lower.max(task.lower), self.loss.min(task.cutoff));
            let is_closed = self.loss - lower <= CLOSED_GAPS * task.gap || lower >= top;
            if is_closed || self.is_spent() || task.clock.expired() {
                break;
            }
            let level = (lower + task.gap.max(share * (top - lower))).min(task.cutoff);
            let is_last = top - level < LAST_STAGE_GAPS * task.gap;
            let next = self.stage(if is_last { task.cutoff } else { level });
            proof = if next.lower > proof.lower { next } else { proof };
            task.progress.tell(proof.lower, self.loss);
        }
        proof
    }

    /// Finds the best contract below a level, or proves that there is none.
    fn stage(&mut self, level: f64) -> Proof {
        let (task, start) = (self.task, self.nodes);
        let cutoff = |loss: f64| level.min(loss - task.gap);
        let mut checked = cutoff(self.loss);
        let (ceilings, used) = menu::ceilings(task, checked);
        let mut used = BTreeSet::from_iter(used);
        let root =
            |all: Vec<f64>| Node { bound: task.least_loss(), path: vec![], ceilings: all.into() };
        let mut search = BestFirst::new(task.clock, ceilings.map(root));
        let costs = task.scenarios.len() * task.instance.actions();
        let length = (DIVE_WORK / costs).clamp(SHORTEST_DIVE, LONGEST_DIVE);
        while !self.is_spent() && search.goes_on(cutoff(self.loss)) {
            let width = (1 + (self.nodes - start) / length).min(DIVES);
            let nodes = if search.len() > MOST_OPEN + width { usize::MAX } else { length };
            let goal = Goal { incumbent: self.loss, cutoff: cutoff(self.loss), nodes };
            let (blocks, items) = (self.judge.blocks, self.items);
            let dive = |_, node| list::dive(Judge::new(task, blocks), items, node, goal);
            for subtree in
                search.dive(0..width, width > WORTH_THREADS || length < LONGEST_DIVE, dive)
            {
                if let Some(best) = subtree.best.filter(|best| best.1 < self.loss) {
                    (self.point, self.loss) = best;
                }
                self.nodes += subtree.nodes;
                used.extend(subtree.used);
                search.leave(subtree.bound);
                search.extend(subtree.open);
            }
            if self.loss < goal.incumbent && self.descends() {
                self.descend_from((self.point.clone(), self.loss));
            }
            task.progress.tell(task.least_loss(), self.loss);
            // Often no menu does better either, and then the rest of the tree is needless.
            if cutoff(self.loss) < checked {
                checked = cutoff(self.loss);
                if let (None, scenarios) = menu::ceilings(task, checked) {
                    return Proof::new(checked, scenarios, None);
                }
            }
        }
        Proof::new(search.bound().min(cutoff(self.loss)), used.into_iter().collect(), None)
    }
}
