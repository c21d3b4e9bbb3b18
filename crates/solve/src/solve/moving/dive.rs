//! A depth-first search below one node, which separates scenarios as it goes.
//!
//! A node fixes the actions of some scenarios, and its program has the payments that allow those.
//! Three rules lower its ceilings on the pays, in turn: the scenarios of its pool, the most that
//! the program can pay, and new scenarios at the ceilings. That is slow for one node, but leaves
//! few.

use std::sync::Arc;

use super::descent;
use super::node::{Node, Taken};
use super::oracle::{Oracle, Query};
use super::scenario::Scenario;
use crate::solve::task::Task;
use papu_lp::vector::{argmax, dispatch, greater, greatest_difference};
use papu_lp::{Checkpoint, Lp, Range, Verdict};
use papu_model::tolerance::{ACTIVE, LIMIT_CLEARANCE, PROPAGATION_SLACK, ROW_VIOLATION, VAST};

/// The most passes over the pool in a row, and the most rounds of tightening at a node. They end
/// once no ceiling falls by this share of the gap.
const MOST_PASSES: usize = 8;
const MOST_ROUNDS: usize = 20;
const FALL_SHARE: f64 = 0.2;
/// The scenarios that a node hands to its children.
const POOL: usize = 64;
/// How far toward a node's highest pays it branches.
const GENEROSITY: f64 = 0.85;
/// A descent starts from the nodes at every so many levels.
const DESCEND_EVERY: usize = 3;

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
    pub used: Vec<Arc<Scenario>>,
    pub nodes: usize,
}

pub(super) struct Dive<'a, 'o> {
    task: &'a Task<'a>,
    oracle: &'a mut Oracle<'o>,
    /// Its variables are the coordinates and the loss. After the limits come the ceilings.
    lp: Lp,
    first: usize,
    /// The action of each later row, and the other if it is a lead.
    rows: Vec<(usize, Option<usize>)>,
    incumbent: f64,
    level: f64,
    most_nodes: usize,
    subtree: Subtree,
    /// The pays at the last point.
    pays: Vec<f64>,
    /// Working space.
    utilities: Vec<f64>,
    checkpoints: Vec<Checkpoint>,
}

impl<'a, 'o> Dive<'a, 'o> {
    /// `incumbent` is the loss to beat. Only contracts below `level` are sought.
    pub fn new(task: &'a Task<'a>, oracle: &'a mut Oracle<'o>, incumbent: f64, level: f64) -> Self {
        let mut lp =
            task.space.program(&[Range::at_least(task.least_loss())]).halted_by(task.clock.halt());
        let (first, count) = (lp.rows(), task.instance.actions());
        for action in 0..task.instance.decline() {
            lp.add_row(Range::FREE, |row| task.pay.add_pay(row, 1.0, (0, action)));
        }
        Self {
            task,
            oracle,
            lp,
            first,
            rows: Vec::new(),
            incumbent,
            level,
            most_nodes: 0,
            subtree: Subtree { unresolved: f64::INFINITY, ..Subtree::default() },
            pays: vec![0.0; count],
            utilities: vec![0.0; count],
            checkpoints: Vec::new(),
        }
    }

    pub fn run(mut self, node: Node, most_nodes: usize) -> Subtree {
        self.most_nodes = most_nodes;
        node.taken.iter().for_each(|taken| self.require(taken));
        self.visit(node);
        self.subtree
    }

    fn cutoff(&self) -> f64 {
        self.subtree.best.as_ref().map_or(self.level, |best| self.level.min(best.1 - self.task.gap))
    }

    /// A smaller fall of a ceiling is not worth following up.
    fn least_fall(&self) -> f64 {
        (FALL_SHARE * self.task.gap).max(LIMIT_CLEARANCE)
    }

    /// Brings the rows of an action up to date. Its leads get rows only once they are violated.
    fn require(&mut self, taken: &Taken) {
        let (task, own, mut has_loss) = (self.task, taken.action, false);
        let most = Range::at_most(task.rewards[own] - taken.optimum);
        let first = self.lp.rows() - self.rows.len();
        for (row, &(_, other)) in (first..).zip(&self.rows).filter(|pair| pair.1.0 == own) {
            has_loss |= other.is_none();
            self.lp.set_row(row, other.map_or(most, |other| Range::at_least(taken.leads[other])));
        }
        if !has_loss {
            self.rows.push((own, None));
            self.lp.add_row(most, |row| {
                task.pay.add_pay(row, 1.0, (0, own));
                row[task.space.dimension()] = -1.0;
            });
        }
    }

    /// The least cost, which is infinite if no payments will do. There is none if it is unknown.
    fn solve(&mut self, node: &Node) -> Option<f64> {
        let Self { task, lp, rows, pays, .. } = self;
        let verdict = lp.solve_lazily(f64::INFINITY, |lp| {
            task.pay.write_pays(lp.point(), pays);
            let before = rows.len();
            for Taken { action, leads, .. } in node.taken.iter().map(Arc::as_ref) {
                let other = argmax(pays.iter().zip(leads).map(|(pay, lead)| pay + lead));
                let violated = |&j: &usize| pays[j] + leads[j] > pays[*action] + ROW_VIOLATION;
                if let Some(j) =
                    other.filter(violated).filter(|&j| !rows.contains(&(*action, Some(j))))
                {
                    lp.add_row(Range::at_least(leads[j]), |row| {
                        task.pay.write_lead(*action, j, row)
                    });
                    rows.push((*action, Some(j)));
                }
            }
            rows.len() > before
        });
        match verdict {
            Verdict::Optimal => Some(lp.bound()),
            Verdict::Infeasible => Some(f64::INFINITY),
            _ => None,
        }
    }

    /// Raises the node's bound to the least loss among its fixed scenarios. Returns nothing if the
    /// node is pruned or cannot be solved.
    fn relax(&mut self, node: &mut Node) -> Option<()> {
        let (loss, least, cutoff) =
            (self.task.space.dimension(), self.task.least_loss(), self.cutoff());
        self.lp.set_cost(|cost| cost[loss] = 1.0);
        self.lp.set_column(loss, Range::new(least, cutoff.max(least)));
        let Some(bound) = self.solve(node) else {
            self.subtree.unresolved = self.subtree.unresolved.min(node.bound);
            return None;
        };
        node.bound = node.bound.max(bound);
        (node.bound < cutoff).then_some(())
    }

    /// Lowers the ceilings by the pool. Returns the largest fall, or nothing if the node is pruned.
    fn propagate(&mut self, node: &mut Node, pool: &mut Vec<Arc<Scenario>>) -> Option<f64> {
        let (task, cutoff, decline) = (self.task, self.cutoff(), self.task.instance.decline());
        let mut largest = 0.0;
        for _ in 0..MOST_PASSES {
            let mut fall = 0.0;
            let used = dispatch(
                #[inline(always)]
                || {
                    Vec::from_iter(pool.extract_if(
                        ..,
                        #[inline(always)]
                        |scenario| {
                            let own =
                                node.propagate(scenario, task.rewards, cutoff, &mut self.utilities);
                            fall = greater(own, fall);
                            own > 0.0
                        },
                    ))
                },
            );
            self.subtree.used.extend(used.iter().cloned());
            pool.extend(used);
            (node.ceilings[decline] > -PROPAGATION_SLACK).then_some(())?;
            largest = greater(fall, largest);
            if fall < self.least_fall() {
                break;
            }
        }
        for (row, &ceiling) in (self.first..).zip(&node.ceilings[..decline]) {
            self.lp.set_row(row, Range::at_most(ceiling));
        }
        Some(largest)
    }

    /// No pay can pass its maximum in the node's program.
    fn maximize_pays(&mut self, node: &mut Node) -> Option<()> {
        let (task, decline) = (self.task, self.task.instance.decline());
        let mut reached = vec![f64::MIN; decline];
        for action in (0..decline).rev() {
            if reached[action] > node.ceilings[action] - self.least_fall()
                || node.ceilings[action] > VAST
            {
                continue;
            }
            self.lp.set_cost(|cost| task.pay.add_pay(cost, -1.0, (0, action)));
            let Some(least) = self.solve(node) else { break };
            least.is_finite().then_some(())?;
            node.ceilings[action] =
                node.ceilings[action].min(PROPAGATION_SLACK * (1.0 - least) - least);
            reached.iter_mut().zip(&self.pays).for_each(|(most, &pay)| *most = greater(pay, *most));
        }
        Some(())
    }

    /// Adds the scenarios whose limits some pay is `depth` above.
    fn separate(&mut self, pays: &[f64], depth: f64, pool: &mut Vec<Arc<Scenario>>) {
        let query = Query::new(pays, self.cutoff());
        for (action, pay) in pays[..self.oracle.played].iter().enumerate() {
            let limit = self.oracle.lowest(action, query, pay - depth);
            pool.extend(limit.map(|limit| Arc::new(limit.scenario)));
        }
    }

    /// Lowers the ceilings by each rule in turn, until they hardly fall.
    fn tighten(&mut self, node: &mut Node, pool: &mut Vec<Arc<Scenario>>) -> Option<()> {
        self.propagate(node, pool)?;
        for _ in (0..MOST_ROUNDS).take_while(|_| !self.task.clock.expired()) {
            self.maximize_pays(node)?;
            let fall = self.propagate(node, pool)?;
            self.separate(&node.ceilings, self.least_fall(), pool);
            if fall.max(self.propagate(node, pool)?) < self.least_fall() {
                break;
            }
        }
        Some(())
    }

    fn visit(&mut self, mut node: Node) -> Option<()> {
        self.subtree.nodes += 1;
        self.relax(&mut node)?;
        let mut pool = node.pool.to_vec();
        self.tighten(&mut node, &mut pool)?;
        self.relax(&mut node)?;
        let (point, least) =
            (self.lp.point()[..self.task.space.dimension()].to_vec(), self.pays.clone());
        let mut chosen = None;
        for pays in [self.generous_pays(&node), least] {
            self.separate(&pays, 0.0, &mut pool);
            chosen = self.branching_scenario(&node, &pool, &pays).map(|place| (place, pays));
            if chosen.is_some() {
                break;
            }
        }
        let improved =
            (chosen.is_none() || node.depth.is_multiple_of(DESCEND_EVERY)) && self.descend(&point);
        match chosen {
            Some((place, pays)) => {
                let scenario = pool.remove(place);
                pool.push(scenario.clone());
                node.pool = pool[pool.len().saturating_sub(POOL)..].into();
                self.branch(&node, scenario, &pays);
            }
            None if improved => self.subtree.open.push(node),
            None => self.subtree.unresolved = self.subtree.unresolved.min(node.bound),
        }
        None
    }

    /// Returns whether a descent from this point beats the incumbent.
    fn descend(&mut self, point: &[f64]) -> bool {
        let found = descent::descend(self.task, self.oracle, point, self.cutoff());
        let Some(found) = found.filter(|found| found.1 < self.incumbent) else { return false };
        (self.incumbent, self.subtree.best) = (found.1, Some(found));
        true
    }

    /// After a relaxation, pays that are most of the way from its point to the node's highest. The
    /// ceilings rest on those, so a branch that cuts them off lowers the ceilings too.
    fn generous_pays(&mut self, node: &Node) -> Vec<f64> {
        let (task, mut pays) = (self.task, self.pays.clone());
        self.lp.set_cost(|cost| (0..pays.len()).for_each(|a| task.pay.add_pay(cost, -1.0, (0, a))));
        if self.solve(node).is_some_and(f64::is_finite) {
            pays.iter_mut()
                .zip(&self.pays)
                .for_each(|(pay, high)| *pay += GENEROSITY * (high - *pay));
        }
        pays
    }

    /// Each action that a scenario may take, with how far the pays must move for that.
    fn choices(
        &mut self,
        node: &Node,
        scenario: &Scenario,
        pays: &[f64],
    ) -> impl Iterator<Item = (usize, f64)> {
        let (rewards, cutoff) = (self.task.rewards, self.cutoff());
        node.write_utilities(scenario, rewards, cutoff, &mut self.utilities);
        let utility = greatest_difference(pays, &scenario.costs);
        let distance = move |a: usize| {
            let harm = scenario.optimum - rewards[a] + pays[a] - cutoff;
            (a, utility - pays[a] + scenario.costs[a] + harm.max(0.0))
        };
        (0..self.oracle.played).filter(|&a| self.utilities[a] >= 0.0).map(distance)
    }

    /// Of the scenarios that some pays violate, the one whose possible actions are fewest and
    /// farthest.
    fn branching_scenario(
        &mut self,
        node: &Node,
        pool: &[Arc<Scenario>],
        pays: &[f64],
    ) -> Option<usize> {
        let mut best = None::<(usize, f64)>;
        for (place, scenario) in pool.iter().enumerate() {
            let (mut ease, mut nearest) = (0.0, f64::INFINITY);
            for (_, distance) in self.choices(node, scenario, pays) {
                (ease, nearest) = (ease + 1.0 / (ACTIVE + distance), distance.min(nearest));
            }
            if nearest > LIMIT_CLEARANCE && best.is_none_or(|best| ease < best.1) {
                best = Some((place, ease));
            }
        }
        best.map(|best| best.0)
    }

    /// Visits each child in turn, the nearest first, or leaves it open if the dive has done its
    /// share.
    fn branch(&mut self, node: &Node, scenario: Arc<Scenario>, pays: &[f64]) {
        let mut choices = Vec::from_iter(self.choices(node, &scenario, pays));
        choices.sort_by(|one, other| one.1.total_cmp(&other.1));
        let (mut checkpoint, rows) = (self.checkpoints.pop().unwrap_or_default(), self.rows.len());
        self.lp.save(&mut checkpoint);
        for (action, _) in choices {
            let mut child = node.with(&scenario, action);
            child.taken.last().cloned().iter().for_each(|taken| self.require(taken));
            if self.subtree.nodes < self.most_nodes && !self.task.clock.expired() {
                self.visit(child);
            } else if self.relax(&mut child).is_some() {
                self.subtree.open.push(child);
            }
            self.lp.restore(&checkpoint);
            self.rows.truncate(rows);
        }
        self.checkpoints.push(checkpoint);
        self.subtree.used.push(scenario);
    }
}
