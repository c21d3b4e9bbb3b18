//! One payment vector, or a menu of a few: branch and bound on the actions that the scenarios take.
//!
//! The least loss of a menu is a lower bound, and often the answer. From there the search goes up
//! in stages, each looking only for contracts below some level, because the rules that solve menus
//! prune far more at a low level.
//!
//! Open nodes wait in order of their bounds. Each batch takes a fixed number of them and dives from
//! each for a fixed amount of work, in parallel, so the result does not depend on the threads.
//!
//! Land and Doig, "An automatic method of solving discrete programming problems", Econometrica 28,
//! 1960.

mod descent;
mod dive;
mod node;
mod propagation;
mod starts;

use std::collections::{BTreeSet, BinaryHeap};

use self::dive::Dive;
use self::node::Node;
use super::blocks::ScenarioBlocks;
use super::menu;
use super::task::{Found, Proof, Solver, Task};
use crate::evaluate::Scenarios;
use crate::program::PaymentSpace;
use crate::run::map_each;
use crate::{Class, Contract, Lottery};
use papu_model::Family;

/// Dives in a batch, once the search has proved to be a long one.
const DIVES: usize = 48;
/// With more dives than this, they run in parallel.
const WORTH_THREADS: usize = 8;
/// Nodes in a dive. It is shorter where its nodes would look at more than so many costs in all.
const LONGEST_DIVE: usize = 100;
const SHORTEST_DIVE: usize = 10;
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
    blocks: ScenarioBlocks<'a>,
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
        self.starts.push(contract.draws().map(|draw| space.point(&draw.payments)).collect());
    }

    fn search(&mut self, task: &Task) -> Found {
        let menus = self.relax_to_menus(task);
        let lower = menus.as_ref().map_or(task.lower, |proof| task.lower.max(proof.lower));
        let (task, items) = (&Task { lower, ..*task }, self.items.min(most_items(task.scenarios)));
        let blocks = ScenarioBlocks::new(task);
        self.starts.push(vec![task.space.origin()]);
        let (point, loss) = starts::best(task, &blocks, std::mem::take(&mut self.starts), items);
        let most_nodes = self.nodes_left.min(if task.brief { BRIEF_NODES } else { usize::MAX });
        let mut tree = Tree { task, blocks, items, point, loss, nodes: 0, most_nodes };
        let family = match self.items {
            1 => task.space.basis.class.into(),
            items => Family::sized(items, 1),
        };
        let own = (family, tree.run_stages());
        self.nodes_left = self.nodes_left.saturating_sub(tree.nodes);
        let points = tree.point.chunks(task.space.dimension());
        let menu = points.clone().map(|point| Lottery::certain(task.space.payments(point)));
        self.starts.push(points.map(<[f64]>::to_vec).collect());
        let proofs = menus.map(|proof| (Class::Menu.into(), proof)).into_iter().chain([own]);
        Found { best: Some((Contract::new(menu.collect()), tree.loss)), proofs: proofs.collect() }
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
    fn is_over(&self) -> bool {
        let task = self.task;
        task.clock.expired() || self.nodes >= self.most_nodes || self.loss <= task.lower + task.gap
    }

    /// On very many scenarios, makes the end of a local search the incumbent if it is better.
    fn descend_from(&mut self, start: (Vec<f64>, f64)) {
        let (point, _) = descent::descend(self.task, start);
        let (mut order, mut losses) = (Vec::new(), Vec::new());
        self.blocks.losses(&self.task.pay.pays(&point), &mut order, &mut losses);
        let loss = self.task.scenarios.join(losses);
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
            let rewards = task.instance.problem.rewards();
            let (least, loss) = (&task.space.allowed.least, self.loss);
            for share in LINEAR_STARTS {
                let payments = least
                    .iter()
                    .zip(&rewards)
                    .map(|(least, reward)| least + share * reward.max(0.0));
                self.descend_from((
                    task.space.point(&task.space.nearest_allowed(payments.collect())),
                    loss,
                ));
            }
        }
        for share in STAGES {
            let (lower, top) = (proof.lower.max(task.lower), self.loss.min(task.cutoff));
            if self.is_over() || self.loss - lower <= CLOSED_GAPS * task.gap || lower >= top {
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
        let (mut used, mut unresolved) = (BTreeSet::from_iter(used), f64::INFINITY);
        let mut open =
            BinaryHeap::from_iter(ceilings.map(|all| Node::root(task.least_loss(), all)));
        let costs = task.scenarios.len() * task.instance.actions();
        let length = (DIVE_WORK / costs).clamp(SHORTEST_DIVE, LONGEST_DIVE);
        while !self.is_over() && open.peek().is_some_and(|node| node.bound < cutoff(self.loss)) {
            let width = (1 + (self.nodes - start) / length).min(DIVES);
            let batch: Vec<Node> = std::iter::from_fn(|| open.pop()).take(width).collect();
            let limit = if open.len() > MOST_OPEN { usize::MAX } else { length };
            let dive = |node: Node| {
                Dive::new(task, &self.blocks, self.items, self.loss, level).run(node, limit)
            };
            let before = self.loss;
            for subtree in map_each(batch, width > WORTH_THREADS || length < LONGEST_DIVE, dive) {
                if let Some(best) = subtree.best.filter(|best| best.1 < self.loss) {
                    (self.point, self.loss) = best;
                }
                self.nodes += subtree.nodes;
                unresolved = unresolved.min(subtree.unresolved);
                used.extend(subtree.used);
                open.extend(subtree.open);
            }
            if self.loss < before && self.descends() {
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
        let lower = open.peek().map_or(unresolved, |node| node.bound.min(unresolved));
        Proof::new(lower.min(cutoff(self.loss)), used.into_iter().collect(), None)
    }
}
