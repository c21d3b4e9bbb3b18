//! A [dive](Dive) that separates scenarios as it goes.
//!
//! Three rules lower a node's ceilings in turn: the scenarios of its pool, the most that its
//! program can pay, and new scenarios from the oracle. That is slow for one node, but leaves few
//! nodes.

use std::sync::Arc;

use super::descent::descend;
use super::node::{Choice, Limits, Node};
use super::oracle::{Oracle, Query};
use super::program::Program;
use super::scenario::Scenario;
use crate::branching::{DepthFirst, Leaf, Safeguard, rules};
use crate::solve::deterministic::{Dive, Goal, Subtree};
use crate::solve::task::Task;
use papu_lp::Checkpoint;
use papu_lp::vector::{argmax, dispatch, greater, greatest_difference, rising};
use papu_model::tolerance::{LIMIT_CLEARANCE, PROPAGATION_SLACK};

/// The most rounds of the three rules at a node.
const MOST_ROUNDS: usize = 20;
/// A ceiling's fall by less than this share of the gap is not worth following up.
const FALL_SHARE: f64 = 0.2;
/// How many scenarios a node hands to its children.
const POOL: usize = 64;
/// A node branches at pays that are this share of the way from its best ones to its highest.
const GENEROSITY: f64 = 0.85;
/// A descent starts from each node whose depth is a multiple of this.
const DESCEND_EVERY: usize = 3;

type Pool = Vec<Arc<Scenario>>;

struct MovingDive<'a, 'o> {
    task: &'a Task<'a>,
    oracle: &'a mut Oracle<'o>,
    dive: Dive<'a, Program<'a>, Node, Arc<Scenario>>,
    /// Working space.
    utilities: Vec<f64>,
}

pub(super) fn dive(
    task: &Task,
    oracle: &mut Oracle,
    node: Node,
    goal: Goal,
) -> Subtree<Node, Arc<Scenario>> {
    let least_fall = (FALL_SHARE * task.gap).max(LIMIT_CLEARANCE);
    let mut dive = Dive::new(task, Program::new(task), 1, least_fall, goal);
    dive.add_ceilings(&node.ceilings);
    dive.program.require(&node.taken, 0);
    let utilities = vec![0.0; task.instance.actions()];
    let mut tree = MovingDive { task, oracle, dive, utilities };
    let bound = tree.visit(node).unwrap_or_else(Leaf::bound);
    Subtree { bound, ..tree.dive.found }
}

impl<'a> DepthFirst for MovingDive<'a, '_> {
    type Program = Program<'a>;

    fn program(&mut self) -> (&mut Self::Program, &mut Vec<(Checkpoint, usize)>) {
        (&mut self.dive.program, &mut self.dive.spare)
    }

    fn cutoff(&self) -> f64 {
        self.dive.goal.cutoff
    }
}

impl MovingDive<'_, '_> {
    fn visit(&mut self, mut node: Node) -> Result<f64, Leaf> {
        self.dive.found.nodes += 1;
        node.bound = self.dive.relax(node.bound)?;
        let mut pool = node.pool.to_vec();
        self.tighten(&mut node, &mut pool)?;
        node.bound = self.dive.relax(node.bound)?;
        let point = self.dive.program.lp.point()[..self.task.space.dimension()].to_vec();
        let least = self.dive.program.pays.clone();
        let mut generous = least.clone();
        self.dive.raise_pays(&mut generous, GENEROSITY);
        let chosen = [generous, least].into_iter().find_map(|pays| {
            self.separate(&pays, 0.0, &mut pool);
            Some((self.branching_scenario(&node, &pool, &pays)?, pays))
        });
        let improved = (chosen.is_none() || node.depth.is_multiple_of(DESCEND_EVERY))
            && descend(self.task, self.oracle, &point, self.dive.goal.cutoff)
                .is_some_and(|(point, loss)| self.dive.offer(&point, loss));
        match chosen {
            Some((place, pays)) => {
                let scenario = pool.remove(place);
                pool.push(scenario.clone());
                node.pool = pool[pool.len().saturating_sub(POOL)..].into();
                Ok(self.fix(&node, scenario, &pays))
            }
            // Under the lower cutoff, the node may have a scenario to branch on.
            None if improved => Ok(self.leave_open(node)),
            None => Err(Leaf::Unresolved(node.bound)),
        }
    }

    /// Leaves a node to a later dive, so that its bound does not count in this one.
    fn leave_open(&mut self, node: Node) -> f64 {
        self.dive.found.open.push(node);
        f64::INFINITY
    }

    /// Fixes a scenario to each of its actions, the nearest first. Once the dive has done its
    /// share, a child is only bounded.
    fn fix(&mut self, node: &Node, scenario: Arc<Scenario>, pays: &[f64]) -> f64 {
        let mut choices = Vec::new();
        self.list_choices(node, &scenario, pays, |choice, far| choices.push((choice, far)));
        choices.sort_by_cached_key(|one| rising(one.1));
        let children = choices.into_iter().map(|(choice, _)| (choice, node.bound));
        let least = self.branch(self.task.clock, children, |tree, choice, known| {
            let (child, changed) = node.with(&scenario, choice, tree.task.margin);
            tree.dive.program.require(&child.taken, child.taken.len() - changed);
            let visited = match tree.dive.has_done_its_share() {
                true => {
                    tree.dive.relax(known).map(|bound| tree.leave_open(Node { bound, ..child }))
                }
                false => tree.visit(child),
            };
            visited.unwrap_or_else(Leaf::bound)
        });
        self.dive.found.used.push(scenario);
        least
    }

    /// Lowers the ceilings by each rule in turn, until they hardly fall.
    fn tighten(&mut self, node: &mut Node, pool: &mut Pool) -> Result<(), Leaf> {
        let task = self.task;
        self.propagate(node, pool)?;
        for _ in (0..MOST_ROUNDS).take_while(|_| !task.clock.expired()) {
            let actions = (0..task.instance.decline()).rev().map(|action| (action, 0..1));
            self.dive.maximize_pays(&mut node.ceilings, actions)?;
            let fall = self.propagate(node, pool)?;
            self.separate(&node.ceilings, self.dive.least_fall, pool);
            if fall.max(self.propagate(node, pool)?) < self.dive.least_fall {
                break;
            }
        }
        Ok(())
    }

    /// Lowers the ceilings by the pool. The scenarios that lower any move to its end.
    fn propagate(&mut self, node: &mut Node, pool: &mut Pool) -> Result<f64, Leaf> {
        let limits = Limits { taken: &node.taken, task: self.task, level: self.cutoff() };
        self.dive.propagate(&mut node.ceilings, |ceilings, used| {
            let (mut largest, before) = (0.0, used.len());
            dispatch(
                #[inline(always)]
                || {
                    used.extend(pool.extract_if(
                        ..,
                        #[inline(always)]
                        |scenario| {
                            let fall = limits.propagate(scenario, ceilings, &mut self.utilities);
                            largest = greater(fall, largest);
                            fall > 0.0
                        },
                    ))
                },
            );
            pool.extend_from_slice(&used[before..]);
            largest
        })
    }

    /// Adds to the pool the scenarios whose limits some pay is `depth` above.
    fn separate(&mut self, pays: &[f64], depth: f64, pool: &mut Pool) {
        let query = Query::new(pays, self.cutoff());
        for (action, pay) in pays[..self.oracle.played].iter().enumerate() {
            let limit = self.oracle.lowest(action, query, pay - depth);
            pool.extend(limit.map(|limit| Arc::new(limit.scenario)));
        }
    }

    /// Gives each choice that a scenario may make to `take`, with its [distance](rules::distance).
    /// Under a margin, an action that leaves a harmful one within reach has a choice for each
    /// safeguard.
    #[inline(always)]
    fn list_choices(
        &mut self,
        node: &Node,
        scenario: &Scenario,
        pays: &[f64],
        mut take: impl FnMut(Choice, f64),
    ) {
        let (Task { rewards, margin, .. }, costs) = (*self.task, &scenario.costs);
        let limits = Limits { taken: &node.taken, task: self.task, level: self.cutoff() };
        limits.write_utilities(scenario, &node.ceilings, &mut self.utilities);
        let (utility, spare) = (greatest_difference(pays, costs), limits.spare(scenario));
        let all = 0..self.oracle.played;
        // How far an action's pay must fall for each safeguard.
        let falls =
            |b: usize| [pays[b] - costs[b] - utility + margin, pays[b] - rewards[b] - spare];
        let harm = |b: usize| falls(b).into_iter().fold(f64::INFINITY, f64::min);
        let (harmful, settled) = match margin > 0.0 {
            true => (
                argmax(all.clone().map(harm)).filter(|&b| harm(b) > LIMIT_CLEARANCE),
                all.clone().find(|&a| node.settles(scenario, a)),
            ),
            false => (None, None),
        };
        let is_possible = |&a: &usize| self.utilities[a] >= 0.0 && settled.is_none_or(|b| a == b);
        for action in all.filter(is_possible) {
            let far =
                rules::distance(utility, pays[action], costs[action], rewards[action] + spare);
            match harmful.filter(|&other| other != action) {
                None => take(Choice { action, safeguard: None }, far),
                Some(other) => {
                    for (safeguard, fall) in Safeguard::BOTH.into_iter().zip(falls(other)) {
                        let is_open = safeguard == Safeguard::OutOfReach
                            || rewards[other] + spare >= -PROPAGATION_SLACK;
                        if is_open {
                            let choice = Choice { action, safeguard: Some((other, safeguard)) };
                            take(choice, far.max(fall));
                        }
                    }
                }
            }
        }
    }

    /// Of the scenarios that some pays violate, the one with the least [ease](rules::ease).
    fn branching_scenario(&mut self, node: &Node, pool: &Pool, pays: &[f64]) -> Option<usize> {
        let mut best = None::<(usize, f64)>;
        for (place, scenario) in pool.iter().enumerate() {
            let (mut ease, mut nearest) = (0.0, f64::INFINITY);
            self.list_choices(node, scenario, pays, |_, distance| {
                (ease, nearest) = (ease + rules::ease(distance), distance.min(nearest));
            });
            if nearest > LIMIT_CLEARANCE && best.is_none_or(|best| ease < best.1) {
                best = Some((place, ease));
            }
        }
        best.map(|best| best.0)
    }
}
