//! A [dive](super::dive) on a list of scenarios. One that has too much loss under a node's payments
//! is fixed next.
//!
//! Under a margin, a fixed scenario may still have a harmful action within reach. The node is then
//! split on that action's [`Safeguard`].
//!
//! For a menu, the program has the payments of each item, and a branch also says which item pays
//! the most for its action. Everything else sees only the most that any item pays each action.

use std::sync::Arc;

use super::dive::{Dive, Goal, NodeProgram, Subtree};
use super::judge::Judge;
use super::node::{Branch, Node, Role, possible_items};
use super::propagation::Propagator;
use crate::branching::{DepthFirst, Leaf, Safeguard, rules};
use crate::program::{IncentiveProgram, Minimum, Snapshot};
use crate::solve::task::Task;
use papu_lp::vector::{argmax, inner, rising};
use papu_lp::{Lp, Range};
use papu_model::tolerance::PROPAGATION_SLACK;

/// A ceiling's fall by less than this is not worth following up.
const LEAST_FALL: f64 = 1e-2;
/// How many of the scenarios with the most loss are candidates for branching.
const CANDIDATES: usize = 128;
/// A node branches at pays that are this share of the way from its best ones to its highest.
const GENEROSITY: f64 = 0.7;
/// How many nodes a search for an allowed point counts as, where the space is not convex.
const ALLOWED_POINT_NODES: usize = 10;

impl NodeProgram for IncentiveProgram<'_> {
    fn lp(&mut self) -> &mut Lp {
        &mut self.lp
    }

    fn minimize(&mut self, cutoff: f64) -> Minimum {
        self.solve(cutoff)
    }

    fn write_top_pays(&self, task: &Task, pays: &mut [f64]) {
        task.pay.write_top_pays(self.point(), pays);
    }
}

struct ListDive<'a> {
    task: &'a Task<'a>,
    dive: Dive<'a, IncentiveProgram<'a>, Node, usize>,
    path: Vec<Branch>,
    propagator: Propagator,
    /// It holds the pays and the losses at the node's point.
    judge: Judge<'a>,
}

/// Dives from a node, for a menu of so many items.
pub(super) fn dive(judge: Judge, items: usize, node: Node, goal: Goal) -> Subtree<Node, usize> {
    let task = judge.task;
    let loss = [Range::at_least(task.least_loss())];
    let program = IncentiveProgram::for_menu(task.space, items, &loss, task.clock);
    let mut dive = Dive::new(task, program, items, LEAST_FALL, goal);
    match task.instance.has_types() {
        true => dive.program.limit_pays(node.ceilings.clone()),
        false => dive.add_ceilings(&node.ceilings),
    }
    let origin = vec![0.0; dive.loss_column()];
    let mut tree = ListDive { task, dive, path: Vec::new(), propagator: Default::default(), judge };
    node.path.iter().for_each(|&branch| tree.fix(branch, &origin));
    let bound = tree.visit(node.bound, &node.ceilings).unwrap_or_else(Leaf::bound);
    let mut found = Subtree { bound, ..tree.dive.found };
    found.used.sort_unstable();
    found.used.dedup();
    found
}

impl<'a> DepthFirst for ListDive<'a> {
    type Program = IncentiveProgram<'a>;

    fn program(&mut self) -> (&mut Self::Program, &mut Vec<Snapshot>) {
        (&mut self.dive.program, &mut self.dive.spare)
    }

    fn cutoff(&self) -> f64 {
        self.dive.goal.cutoff
    }

    fn is_spent(&self) -> bool {
        let is_closed = self.dive.goal.incumbent <= self.task.lower + self.task.gap;
        is_closed || self.dive.has_done_its_share()
    }
}

impl ListDive<'_> {
    fn visit(&mut self, known: f64, ceilings: &Arc<[f64]>) -> Result<f64, Leaf> {
        self.dive.found.nodes += 1;
        let mut ceilings = Arc::clone(ceilings);
        self.dive.relax(known)?;
        if !self.task.instance.has_types() {
            self.tighten(Arc::make_mut(&mut ceilings))?;
        }
        let bound = self.dive.relax(known)?;
        let (point, bound) = self.try_point(bound)?;
        let branches = self.margin_branches().map(Vec::from).or_else(|| {
            let k = self.branching_scenario(&point, &ceilings)?;
            Some(self.action_branches(k, &point, &ceilings))
        });
        let children = branches.ok_or(Leaf::Unresolved(bound))?.into_iter().map(|one| (one, bound));
        let visit = |tree: &mut Self, branch, bound| {
            tree.fix(branch, &point);
            let least = tree.visit(bound, &ceilings).unwrap_or_else(Leaf::bound);
            tree.path.pop();
            least
        };
        let leave_open = |tree: &mut Self, branch, bound| {
            let path = [&tree.path[..], &[branch]].concat();
            tree.dive.found.open.push(Node { bound, path, ceilings: ceilings.clone() });
            f64::INFINITY
        };
        Ok(self.branch_or_skip(self.task.clock, children, visit, leave_open))
    }

    /// Adds a branch's rows. `near` is a close point.
    fn fix(&mut self, branch: Branch, near: &[f64]) {
        let (task, (k, action), own) = (self.task, branch.indices(), branch.item as usize);
        let (agent, loss) = (task.scenarios.agent(k), self.dive.loss_column());
        self.path.push(branch);
        if branch.role == Role::Best {
            self.dive.program.require(agent, (own, action), near);
        }
        let (pay, scale) = (task.space.pay(agent.technology), task.loss(k).scale);
        let most = task.loss(k).most_pay(agent.technology.rewards[action], 0.0);
        for item in (0..self.dive.items).filter(|&item| branch.role != Role::Best || item == own) {
            let lp = &mut self.dive.program.lp;
            if let Role::Other { best, safeguard: Safeguard::OutOfReach } = branch.role {
                agent.add_deterrence_row(lp, task.space, (own, best as usize), (item, action));
            } else {
                lp.add_row(Range::at_most(most), |row| {
                    pay.add_pay(row, 1.0, (item, action));
                    row[loss] = -scale;
                });
            }
        }
    }

    /// Lowers the ceilings by the first rule, by the second, and by the first again.
    fn tighten(&mut self, ceilings: &mut [f64]) -> Result<(), Leaf> {
        self.propagator.set(self.task, &self.path);
        self.propagate(ceilings)?;
        let (task, items) = (self.task, self.dive.items);
        let actions = (0..task.instance.decline()).filter(|&a| self.propagator.matters(a));
        let actions = actions.map(|a| (a, possible_items(task, &self.path, a, items)));
        if !task.clock.expired() && self.dive.maximize_pays(ceilings, actions)? {
            self.propagate(ceilings)?;
        }
        Ok(())
    }

    fn propagate(&mut self, ceilings: &mut [f64]) -> Result<f64, Leaf> {
        let (blocks, cutoff) = (self.judge.blocks, self.cutoff());
        self.dive.propagate(ceilings, |all, used| self.propagator.pass(blocks, cutoff, all, used))
    }

    /// Judges the solved program's point, or an allowed one in its place, and offers it if it is
    /// allowed. Returns it, with the node's bound.
    fn try_point(&mut self, mut bound: f64) -> Result<(Vec<f64>, f64), Leaf> {
        let mut point = self.dive.program.point().to_vec();
        let mut loss = self.judge.loss(&point);
        if !self.task.space.is_convex() {
            // The search for an allowed point is costly, so it waits until nothing is left to fix.
            if self.margin_branches().is_some() || self.violated().next().is_some() {
                return Ok((point, bound));
            }
            self.dive.found.nodes += ALLOWED_POINT_NODES;
            (point, bound) = self.dive.program.best_allowed(self.cutoff()).ok_or(Leaf::Pruned)?;
            loss = self.judge.loss(&point);
        }
        self.dive.offer(&point, loss);
        Ok((point, bound))
    }

    /// The scenarios that are not fixed and have a loss above the cutoff. The judge forgets the
    /// losses of the fixed ones.
    fn violated(&mut self) -> impl Iterator<Item = usize> {
        let (cutoff, losses) = (self.cutoff(), &mut self.judge.losses);
        self.path.iter().for_each(|branch| losses[branch.scenario as usize] = f64::MIN);
        (0..losses.len()).filter(move |&k| losses[k] > cutoff)
    }

    /// The two safeguards against the most harmful action that a fixed scenario has within reach.
    fn margin_branches(&self) -> Option<[Branch; 2]> {
        (self.task.margin > 0.0).then_some(())?;
        let Judge { top, losses, .. } = &self.judge;
        let fixed = self.path.iter().filter(|branch| branch.role == Role::Best);
        let harmed = fixed.filter(|branch| losses[branch.scenario as usize] > self.cutoff());
        let open = harmed.filter_map(|branch| {
            let k = branch.indices().0;
            let (action, _) = self.task.respond(k, top);
            let settled = self.path.iter().any(|old| old.indices() == (k, action));
            (!settled).then_some((k, action, branch))
        });
        let (k, action, best) = open.max_by(|a, b| losses[a.0].total_cmp(&losses[b.0]))?;
        let roles = Safeguard::BOTH.map(|safeguard| Role::Other { best: best.action, safeguard });
        Some(roles.map(|role| Branch::new(k, (best.item as usize, action), role)))
    }

    /// The scenario to fix, if the `point` violates any. One that more generous pays violate is the
    /// better choice. The judge is left with the pays that chose it.
    fn branching_scenario(&mut self, point: &[f64], ceilings: &[f64]) -> Option<usize> {
        self.violated().next()?;
        self.dive.raise_pays(&mut self.judge.top, GENEROSITY);
        self.judge.loss_at_top();
        self.hardest_scenario(ceilings).or_else(|| {
            self.judge.loss(point);
            self.hardest_scenario(ceilings)
        })
    }

    /// Of the violated scenarios with the most loss, the one with the least [ease](rules::ease).
    fn hardest_scenario(&mut self, ceilings: &[f64]) -> Option<usize> {
        let mut violated = Vec::from_iter(self.violated());
        let Judge { top, losses, .. } = &self.judge;
        if violated.len() > CANDIDATES {
            violated.select_nth_unstable_by(CANDIDATES, |&k, &l| losses[l].total_cmp(&losses[k]));
            violated.truncate(CANDIDATES);
        }
        let ease = |k: usize| -> f64 {
            let agent = self.task.scenarios.agent(k);
            let (pays, utility) = (agent.own(top), agent.utility(agent.own(top)));
            let possible = (0..pays.len()).filter(|&a| self.is_possible(k, a, ceilings));
            let distance =
                |a| rules::distance(utility, pays[a], agent.costs[a], self.most_pay(k, a));
            possible.map(distance).map(rules::ease).sum()
        };
        argmax(violated.iter().map(|&k| -ease(k))).map(|place| violated[place])
    }

    /// The most pay at which an action keeps a scenario's loss within the cutoff.
    fn most_pay(&self, k: usize, action: usize) -> f64 {
        let reward = self.task.scenarios.agent(k).technology.rewards[action];
        self.task.loss(k).most_pay(reward, self.cutoff())
    }

    /// Whether a scenario may still take an action, as far as can be told without a program.
    fn is_possible(&self, k: usize, action: usize, ceilings: &[f64]) -> bool {
        let agent = self.task.scenarios.agent(k);
        let most = agent.own(ceilings)[action].min(self.most_pay(k, action));
        most + PROPAGATION_SLACK >= agent.costs[action]
            && self.propagator.allow(action, agent.costs)
    }

    /// A branch for each action that a scenario may take, the nearest first, and for each item that
    /// may pay for it. An item that has no action yet is free to move, so it counts as near.
    fn action_branches(&mut self, k: usize, point: &[f64], ceilings: &[f64]) -> Vec<Branch> {
        let (task, agent, items) = (self.task, self.task.scenarios.agent(k), self.dive.items);
        self.dive.found.used.push(k);
        let top = agent.own(&self.judge.top);
        let (utility, mut choices) = (agent.utility(top), Vec::new());
        for a in
            (0..top.len()).filter(|&a| self.is_possible(k, a, ceilings) && !agent.is_redundant(a))
        {
            for item in possible_items(task, &self.path, agent.first() + a, items).rev() {
                let pay = match items > 1 && self.path.iter().any(|old| old.item as usize == item) {
                    true => inner(
                        task.pay.row(agent.first() + a),
                        &point[item * task.space.dimension()..],
                    ),
                    false => top[a],
                };
                let distance = rules::distance(utility, pay, agent.costs[a], self.most_pay(k, a));
                choices.push((distance, Branch::new(k, (item, a), Role::Best)));
            }
        }
        choices.sort_by_cached_key(|one| rising(one.0));
        choices.into_iter().map(|choice| choice.1).collect()
    }
}
