//! A depth-first search below one node.
//!
//! A node fixes the actions of some scenarios. Its program finds the payments that make those
//! actions best responses with the least loss among those scenarios, under ceilings on each
//! action's pay. A scenario that has much more loss under these payments is fixed next.
//!
//! Under a margin, a fixed scenario may still have a harmful action within reach. The node is then
//! split in two: that action is out of reach, or its loss counts too.
//!
//! For a menu, the program has the payments of each item, and a branch also says which item pays
//! the most for its action. Everything else sees only the most that any item pays each action.

use std::sync::Arc;

use super::node::{Branch, Node, Role, possible_items};
use super::propagation::Propagator;
use crate::program::{IncentiveProgram, Minimum, Snapshot};
use crate::solve::blocks::ScenarioBlocks;
use crate::solve::task::Task;
use papu_lp::Range;
use papu_lp::vector::{argmax, greater};
use papu_model::tolerance::{ACTIVE, PROPAGATION_SLACK, VAST};

/// A ceiling's fall by less than this is not worth following up.
const LEAST_FALL: f64 = 1e-2;
/// The most passes of propagation in a row.
const MOST_PASSES: usize = 8;
/// How many of the scenarios with the most loss are candidates for branching.
const CANDIDATES: usize = 32;
/// How many nodes a search for an allowed point counts as, where the space is not convex.
const ALLOWED_POINT_NODES: usize = 10;

/// The result of a dive.
#[derive(Default)]
pub(super) struct Subtree {
    /// A point that beats the incumbent, with its loss.
    pub best: Option<(Vec<f64>, f64)>,
    /// Nodes that there was no time for.
    pub open: Vec<Node>,
    /// The least bound of any node that could be neither pruned nor split.
    pub unresolved: f64,
    /// The scenarios that the pruning rests on.
    pub used: Vec<usize>,
    pub nodes: usize,
}

/// The stacked pays at a point.
struct Pays {
    point: Vec<f64>,
    /// The most that any item pays each action.
    top: Vec<f64>,
    /// Each item's pays in turn, if there are several.
    by_item: Vec<f64>,
}

impl Pays {
    fn by_item(&self) -> &[f64] {
        if self.by_item.is_empty() { &self.top } else { &self.by_item }
    }
}

pub(super) struct Dive<'a> {
    task: &'a Task<'a>,
    blocks: &'a ScenarioBlocks<'a>,
    items: usize,
    /// Its variables are the coordinates of each item, and then the loss.
    program: IncentiveProgram<'a>,
    /// The row of the first action's ceiling, for the first item.
    first: usize,
    path: Vec<Branch>,
    propagator: Propagator,
    incumbent: f64,
    level: f64,
    most_nodes: usize,
    subtree: Subtree,
    /// Each scenario's loss at the last point.
    losses: Vec<f64>,
    /// Working space.
    snapshots: Vec<Snapshot>,
    order: Vec<usize>,
}

impl<'a> Dive<'a> {
    /// `incumbent` is the loss to beat. Only contracts below `level` are sought.
    pub fn new(
        task: &'a Task<'a>,
        blocks: &'a ScenarioBlocks<'a>,
        items: usize,
        incumbent: f64,
        level: f64,
    ) -> Self {
        let loss = [Range::at_least(task.least_loss())];
        let program = IncentiveProgram::for_menu(task.space, items, &loss, task.clock);
        Self {
            task,
            blocks,
            items,
            first: program.lp.rows(),
            program,
            path: Vec::new(),
            propagator: Propagator::default(),
            incumbent,
            level,
            most_nodes: 0,
            subtree: Subtree { unresolved: f64::INFINITY, ..Subtree::default() },
            losses: Vec::new(),
            snapshots: Vec::new(),
            order: Vec::new(),
        }
    }

    pub fn run(mut self, node: Node, most_nodes: usize) -> Subtree {
        self.most_nodes = most_nodes;
        let (task, types) = (self.task, self.task.instance.has_types());
        if types {
            self.program.limit_pays(node.ceilings.clone());
        }
        for item in (0..self.items).filter(|_| !types) {
            for action in 0..task.instance.decline() {
                let write = |row: &mut [f64]| task.pay.add_pay(row, 1.0, (item, action));
                self.program.lp.add_row(Range::at_most(node.ceilings[action]), write);
            }
        }
        let origin = vec![0.0; self.loss_column()];
        node.path.iter().for_each(|&branch| self.fix(branch, &origin));
        self.visit(node.bound, &node.ceilings);
        self.subtree.used.sort_unstable();
        self.subtree.used.dedup();
        self.subtree
    }

    /// Keeps an allowed point if it is the best so far. Returns the pays there.
    fn try_point(&mut self, point: &[f64]) -> Pays {
        let pays = self.measure(point);
        let loss = self.task.scenarios.join(self.losses.iter().copied());
        if loss < self.incumbent {
            (self.incumbent, self.subtree.best) = (loss, Some((point.to_vec(), loss)));
        }
        pays
    }

    /// Finds each scenario's loss at a point. Returns the pays there.
    fn measure(&mut self, point: &[f64]) -> Pays {
        let (pay, actions) = (self.task.pay, self.task.rewards.len());
        let mut pays = Pays { point: point.to_vec(), top: vec![0.0; actions], by_item: Vec::new() };
        pay.write_top_pays(point, &mut pays.top);
        if self.items > 1 {
            pays.by_item.resize(self.items * actions, 0.0);
            pay.write_item_pays(point, &mut pays.by_item);
        }
        self.blocks.losses(&pays.top, &mut self.order, &mut self.losses);
        pays
    }

    /// The column of the loss.
    fn loss_column(&self) -> usize {
        self.items * self.task.space.dimension()
    }

    fn cutoff(&self) -> f64 {
        (self.incumbent - self.task.gap).min(self.level)
    }

    /// Adds a branch's rows. `near` is a close point.
    fn fix(&mut self, branch: Branch, near: &[f64]) {
        let (task, (k, action), own) = (self.task, branch.indices(), branch.item as usize);
        let (agent, loss) = (task.scenarios.agent(k), self.loss_column());
        self.path.push(branch);
        if branch.role == Role::Best {
            self.program.require(agent, (own, action), near);
        }
        let (pay, scale) = (task.space.pay(agent.technology), task.loss(k).scale);
        let most = task.loss(k).most_pay(agent.technology.rewards[action], 0.0);
        for item in (0..self.items).filter(|&item| branch.role != Role::Best || item == own) {
            let lp = &mut self.program.lp;
            if let Role::OutOfReach { best } = branch.role {
                agent.add_deterrence_row(lp, task.space, (own, best as usize), (item, action));
            } else {
                lp.add_row(Range::at_most(most), |row| {
                    pay.add_pay(row, 1.0, (item, action));
                    row[loss] = -scale;
                });
            }
        }
    }

    /// The least loss among the fixed scenarios, unless the node is pruned or cannot be solved.
    fn relaxation(&mut self, known: f64) -> Option<f64> {
        let (loss, least, cutoff) = (self.loss_column(), self.task.least_loss(), self.cutoff());
        self.program.lp.set_cost(|cost| cost[loss] = 1.0);
        self.program.lp.set_column(loss, Range::new(least, cutoff.max(least)));
        match self.program.solve(cutoff) {
            Minimum::Is(bound) => Some(bound.max(known)).filter(|&bound| bound < cutoff),
            Minimum::AtLeast(_) => None,
            Minimum::Unknown => {
                self.subtree.unresolved = self.subtree.unresolved.min(known);
                None
            }
        }
    }

    /// Lowers the ceilings by the menus' two rules. Returns nothing if the node is pruned.
    fn tighten(&mut self, ceilings: &mut [f64]) -> Option<()> {
        self.propagator.set(self.task, &self.path);
        self.propagate(ceilings)?;
        if !self.task.clock.expired() && self.maximize_pays(ceilings)? {
            self.propagate(ceilings)?;
        }
        Some(())
    }

    /// The first rule: no scenario may be offered more than the cutoff leaves it.
    fn propagate(&mut self, ceilings: &mut [f64]) -> Option<()> {
        let (cutoff, decline) = (self.cutoff(), self.task.instance.decline());
        for _ in 0..MOST_PASSES {
            let fall =
                self.propagator.propagate(self.blocks, cutoff, ceilings, &mut self.subtree.used);
            (ceilings[decline] > -PROPAGATION_SLACK).then_some(())?;
            if fall < LEAST_FALL {
                break;
            }
        }
        let each_item = ceilings[..decline].iter().cycle().take(self.items * decline);
        for (row, &ceiling) in (self.first..).zip(each_item) {
            self.program.lp.set_row(row, Range::at_most(ceiling));
        }
        Some(())
    }

    /// The second rule, which is optimization-based bound tightening: no pay can pass its maximum
    /// in the node's program. Returns whether every program was solved.
    fn maximize_pays(&mut self, ceilings: &mut [f64]) -> Option<bool> {
        let (task, decline) = (self.task, self.task.instance.decline());
        let (mut reached, mut pays) = (vec![f64::MIN; decline], vec![0.0; decline]);
        for action in (0..decline).filter(|&action| self.propagator.matters(action)) {
            // Under a vast ceiling, the maximum would be too large to check.
            let mut most = if ceilings[action] > VAST { f64::INFINITY } else { f64::MIN };
            for item in possible_items(task, &self.path, action, self.items).rev() {
                // An earlier point may show that the ceiling cannot fall much.
                if greater(reached[action], most) > ceilings[action] - LEAST_FALL {
                    most = f64::INFINITY;
                    break;
                }
                self.program.lp.set_cost(|cost| task.pay.add_pay(cost, -1.0, (item, action)));
                most = match self.program.solve(f64::INFINITY) {
                    Minimum::Is(least) => greater(-least, most),
                    Minimum::AtLeast(_) => return None,
                    Minimum::Unknown => return Some(false),
                };
                task.pay.write_top_pays(self.program.point(), &mut pays);
                reached.iter_mut().zip(&pays).for_each(|(most, &pay)| *most = greater(pay, *most));
            }
            ceilings[action] = ceilings[action].min(PROPAGATION_SLACK * (1.0 + most) + most);
        }
        Some(true)
    }

    fn visit(&mut self, known: f64, ceilings: &[f64]) -> Option<()> {
        self.subtree.nodes += 1;
        let mut ceilings = ceilings.to_vec();
        self.relaxation(known)?;
        if !self.task.instance.has_types() {
            self.tighten(&mut ceilings)?;
        }
        let bound = self.relaxation(known)?;
        let (pays, bound) = self.candidate(bound)?;
        let branches = self.margin_branches(&pays.top).map(Vec::from).or_else(|| {
            let k = self.branching_scenario(&pays.top, &ceilings)?;
            Some(self.action_branches(k, &pays, &ceilings))
        });
        match branches {
            _ if bound >= self.cutoff() => {}
            Some(branches) => self.branch(branches, bound, &pays.point, ceilings.into()),
            None => self.subtree.unresolved = self.subtree.unresolved.min(bound),
        }
        None
    }

    /// Tries the relaxation's point. Returns the pays to branch at, and the node's bound.
    fn candidate(&mut self, bound: f64) -> Option<(Pays, f64)> {
        let point = self.program.point().to_vec();
        if self.task.space.is_convex() {
            return Some((self.try_point(&point), bound));
        }
        // The search for an allowed point is costly, so it waits until no scenario is left to fix.
        let pays = self.measure(&point);
        if self.margin_branches(&pays.top).is_some() || self.has_violated_scenario() {
            return Some((pays, bound));
        }
        self.subtree.nodes += ALLOWED_POINT_NODES;
        let (point, bound) = self.program.best_allowed(self.cutoff())?;
        Some((self.try_point(&point), bound))
    }

    /// Whether a scenario that is not fixed has a loss above the cutoff. It forgets the losses of
    /// the fixed ones.
    fn has_violated_scenario(&mut self) -> bool {
        self.path.iter().for_each(|branch| self.losses[branch.scenario as usize] = f64::MIN);
        let cutoff = self.cutoff();
        self.losses.iter().any(|&loss| loss > cutoff)
    }

    /// The two ways to deal with the most harmful action that a fixed scenario has within reach.
    fn margin_branches(&self, pays: &[f64]) -> Option<[Branch; 2]> {
        (self.task.margin > 0.0).then_some(())?;
        let fixed = self.path.iter().filter(|branch| branch.role == Role::Best);
        let harmed = fixed.filter(|branch| self.losses[branch.scenario as usize] > self.cutoff());
        let open = harmed.filter_map(|branch| {
            let k = branch.indices().0;
            let (action, _) = self.task.respond(k, pays);
            let settled = self.path.iter().any(|old| old.indices() == (k, action));
            (!settled).then_some((k, action, branch))
        });
        let (k, action, best) =
            open.max_by(|a, b| self.losses[a.0].total_cmp(&self.losses[b.0]))?;
        let roles = [Role::OutOfReach { best: best.action }, Role::Harmless];
        Some(roles.map(|role| Branch::new(k, (best.item as usize, action), role)))
    }

    /// The scenario to branch on: one with much loss whose possible actions are few and far.
    fn branching_scenario(&mut self, pays: &[f64], ceilings: &[f64]) -> Option<usize> {
        self.has_violated_scenario().then_some(())?;
        let losses = &self.losses;
        let mut violated = Vec::from_iter((0..losses.len()).filter(|&k| losses[k] > self.cutoff()));
        if violated.len() > CANDIDATES {
            violated.select_nth_unstable_by(CANDIDATES, |&k, &l| losses[l].total_cmp(&losses[k]));
            violated.truncate(CANDIDATES);
        }
        let ease = |k: usize| -> f64 {
            let agent = self.task.scenarios.agent(k);
            let (pays, utility) = (agent.own(pays), agent.utility(agent.own(pays)));
            let possible = (0..pays.len()).filter(|&a| self.is_possible(k, a, ceilings));
            possible.map(|a| 1.0 / (ACTIVE + self.distance(k, a, pays, utility))).sum()
        };
        argmax(violated.iter().map(|&k| -ease(k))).map(|place| violated[place])
    }

    /// Whether a scenario may still take an action. That needs no program.
    fn is_possible(&self, k: usize, action: usize, ceilings: &[f64]) -> bool {
        let agent = self.task.scenarios.agent(k);
        let harmless = self.task.loss(k).most_pay(agent.technology.rewards[action], self.cutoff());
        agent.own(ceilings)[action].min(harmless) + PROPAGATION_SLACK >= agent.costs[action]
            && self.propagator.allow(action, agent.costs)
    }

    /// How far its own pays must move for a scenario, whose agent now gets `utility`, to take an
    /// action.
    fn distance(&self, k: usize, action: usize, pays: &[f64], utility: f64) -> f64 {
        let agent = self.task.scenarios.agent(k);
        let harmless = self.task.loss(k).most_pay(agent.technology.rewards[action], self.cutoff());
        utility - pays[action] + agent.costs[action] + (pays[action] - harmless).max(0.0)
    }

    /// A branch for each action that a scenario may take, the nearest first, and for each item that
    /// may pay for it. An item that has no action yet is free to move, so it counts as near.
    fn action_branches(&mut self, k: usize, pays: &Pays, ceilings: &[f64]) -> Vec<Branch> {
        let (agent, count) = (self.task.scenarios.agent(k), pays.top.len());
        self.subtree.used.push(k);
        let possible = |&a: &usize| self.is_possible(k, a, ceilings) && !agent.is_redundant(a);
        let choices = |a: usize| {
            let items = possible_items(self.task, &self.path, agent.first() + a, self.items);
            items.rev().map(move |item| (item, a))
        };
        let mut choices = Vec::from_iter((0..agent.costs.len()).filter(possible).flat_map(choices));
        let utility = agent.utility(agent.own(&pays.top));
        let distance = |&(item, action): &(usize, usize)| {
            let is_free = self.items > 1 && self.path.iter().all(|old| old.item as usize != item);
            let own = if is_free { &pays.top } else { &pays.by_item()[item * count..] };
            self.distance(k, action, agent.own(own), utility)
        };
        choices.sort_by(|one, other| distance(one).total_cmp(&distance(other)));
        choices.into_iter().map(|choice| Branch::new(k, choice, Role::Best)).collect()
    }

    /// Visits each branch in turn, or leaves it open if the dive has done its share.
    fn branch(&mut self, branches: Vec<Branch>, bound: f64, near: &[f64], ceilings: Arc<[f64]>) {
        let (task, mut snapshot) = (self.task, self.snapshots.pop().unwrap_or_default());
        self.program.save(&mut snapshot);
        for branch in branches {
            if self.subtree.nodes >= self.most_nodes
                || self.incumbent <= task.lower + task.gap
                || task.clock.expired()
            {
                let path = [&self.path[..], &[branch]].concat();
                self.subtree.open.push(Node { bound, path, ceilings: ceilings.clone() });
            } else if bound < self.cutoff() {
                self.fix(branch, near);
                self.visit(bound, &ceilings);
                self.program.restore(&snapshot);
                self.path.pop();
            }
        }
        self.snapshots.push(snapshot);
    }
}
