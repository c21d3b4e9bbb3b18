//! A depth-first search below one node.
//!
//! A node fixes the actions of some scenarios. Its program finds the payments that make those
//! actions best responses with the least regret among those scenarios. The scenario that has the
//! most regret under these payments is fixed next.

use std::cmp::Ordering;

use crate::lp::Range;
use crate::lp::vector::{argmax, greatest_difference};
use crate::solve::task::Task;
use crate::solve::tools::{Cell, Crowd, Mark, Outcome};

/// Scenarios with their actions, and a lower bound on the regret of payments that buy them all.
#[derive(Debug, Clone, Default)]
pub(super) struct Node {
    pub bound: f64,
    path: Vec<(u32, u32)>,
}

/// What a dive leaves.
#[derive(Default)]
pub(super) struct Haul {
    /// A point that beats the value given, with its regret.
    pub best: Option<(Vec<f64>, f64)>,
    /// Nodes that there was no time for.
    pub open: Vec<Node>,
    /// Nodes that are settled until there are more scenarios.
    pub parked: Vec<Node>,
    pub dropped: f64,
    pub branched: Vec<usize>,
    pub spent: usize,
}

pub(super) struct Dive<'a> {
    task: &'a Task<'a>,
    crowd: &'a Crowd,
    cell: Cell<'a>,
    path: Vec<(u32, u32)>,
    marks: Vec<Mark>,
    value: f64,
    effort: usize,
    haul: Haul,
    order: Vec<usize>,
    regrets: Vec<f64>,
}

impl<'a> Dive<'a> {
    /// `value` is the regret to beat.
    pub fn new(task: &'a Task<'a>, crowd: &'a Crowd, value: f64) -> Self {
        let mut cell = Cell::new(task, &[Range::POSITIVE]);
        cell.lp.set_cost(|cost| cost[task.space.dimension()] = 1.0);
        let haul = Haul { dropped: f64::INFINITY, ..Haul::default() };
        let (path, marks, order, regrets) = Default::default();
        Self { task, crowd, cell, path, marks, value, effort: 0, haul, order, regrets }
    }

    pub fn run(mut self, node: Node, effort: usize) -> Haul {
        self.effort = effort;
        let nothing = vec![0.0; self.task.instance.actions()];
        node.path.iter().for_each(|&(k, action)| self.fix(k as usize, action as usize, &nothing));
        self.visit(node.bound);
        self.finish()
    }

    pub fn finish(self) -> Haul {
        self.haul
    }

    /// Keeps a point if it is the best so far. Returns the expected pays there.
    pub fn try_point(&mut self, point: &[f64]) -> Vec<f64> {
        let pays = self.task.space.pays(point);
        self.crowd.regrets(&pays, &mut self.order, &mut self.regrets);
        let value = self
            .regrets
            .iter()
            .fold(0.0, |most, &regret| if regret > most { regret } else { most });
        if value < self.value {
            (self.value, self.haul.best) = (value, Some((point.to_vec(), value)));
        }
        pays
    }

    fn cutoff(&self) -> f64 {
        (self.value - self.task.gap).min(self.task.ceiling)
    }

    fn fix(&mut self, k: usize, action: usize, near: &[f64]) {
        let task = self.task;
        self.path.push((k as u32, action as u32));
        self.cell.require(action, task.scenarios.costs(k), near);
        self.cell.lp.add_row(Range::at_most(task.instance.rewards[action] - task.best(k)), |row| {
            let pay = task.space.pay(action);
            row[..pay.len()].copy_from_slice(pay);
            row[pay.len()] = -1.0;
        });
    }

    /// Leaves the present node, which needs no more work on these scenarios.
    fn settle(&mut self, bound: f64) {
        if self.task.growing && bound < self.task.ceiling {
            self.haul.parked.push(Node { bound, path: self.path.clone() });
        } else {
            self.haul.dropped = self.haul.dropped.min(bound);
        }
    }

    fn visit(&mut self, known: f64) {
        self.haul.spent += 1;
        let mut bound = match self.cell.solve(self.cutoff()) {
            Outcome::Least(bound) => bound.max(known),
            Outcome::AtLeast(bound) => return self.settle(bound.max(known)),
            Outcome::Unknown => return self.settle(known),
        };
        let point = self.cell.point().to_vec();
        let (pays, scenario) = if let Some(steps) = &self.task.space.steps {
            let mut pays = self.cell.pays().to_vec();
            self.crowd.regrets(&pays, &mut self.order, &mut self.regrets);
            if self.worst_free(self.cutoff()).is_none() {
                self.haul.spent += 50;
                let Some((point, least)) = self.cell.solve_in_steps(steps, self.cutoff()) else {
                    return self.settle(self.cutoff());
                };
                (pays, bound) = (self.try_point(&point[..steps.len()]), least);
            }
            (pays, self.worst_free(bound))
        } else {
            (self.try_point(&point), self.worst_free(bound))
        };
        match scenario.filter(|_| bound < self.cutoff()) {
            Some(k) => self.branch(k, bound, &pays),
            None => self.settle(bound),
        }
    }

    /// The scenario with the most regret that is not yet fixed, if that is above `level`.
    fn worst_free(&mut self, level: f64) -> Option<usize> {
        self.path.iter().for_each(|&(k, _)| self.regrets[k as usize] = f64::MIN);
        argmax(self.regrets.iter().copied()).filter(|&k| self.regrets[k] > level)
    }

    fn branch(&mut self, k: usize, bound: f64, pays: &[f64]) {
        let (task, costs) = (self.task, self.task.scenarios.costs(k));
        self.haul.branched.push(k);
        // The actions that need the least change, in pay and in regret, come first.
        let left = greatest_difference(pays, costs);
        let least = |a: usize| task.best(k) - task.instance.rewards[a] + costs[a];
        let change = |a: usize| (left - pays[a] + costs[a]).max(least(a) + left - bound);
        let mut actions: Vec<usize> = (0..costs.len()).collect();
        actions.sort_by(|&a, &b| change(a).total_cmp(&change(b)));
        let mut mark = self.marks.pop().unwrap_or_default();
        self.cell.save(&mut mark);
        for action in actions {
            let known = bound.max(least(action));
            if known < task.ceiling && task.scenarios.is_needless(task.instance, k, action) {
                continue;
            }
            let done = self.haul.spent >= self.effort
                || self.value <= task.floor + task.gap
                || (costs.len() * task.scenarios.len() > 50_000 || self.haul.spent % 64 == 63)
                    && task.clock.expired();
            if done || known >= self.cutoff() {
                self.path.push((k as u32, action as u32));
                if known >= self.cutoff() {
                    self.settle(known);
                } else {
                    self.haul.open.push(Node { bound: known, path: self.path.clone() });
                }
            } else {
                self.fix(k, action, pays);
                self.visit(known);
                self.cell.restore(&mark);
            }
            self.path.pop();
        }
        self.marks.push(mark);
    }
}

/// The greatest node has the least bound, and then the longest path.
impl Ord for Node {
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.total_cmp(&self.bound).then(self.path.len().cmp(&other.path.len()))
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Node {}
