//! A depth-first search below one node.
//!
//! A node fixes the actions of some scenarios. Its program finds the payments that make those
//! actions best responses with the least regret among those scenarios, under ceilings on each
//! action's pay. The scenario that has the most regret under these payments is fixed next.

use std::sync::Arc;

use super::node::Node;
use super::tighten::{LOOSE, Leads};
use crate::lp::Range;
use crate::lp::vector::{add_scaled_any, argmax, greater, greatest_difference};
use crate::solve::task::{Task, VAST};
use crate::solve::tools::{Cell, Crowd, Mark, Outcome};

/// A ceiling's fall by less than this is not worth following up.
const WORTH: f64 = 1e-2;
/// How many of the scenarios with the most regret are weighed for branching.
const WEIGHED: usize = 32;

/// What a dive leaves.
#[derive(Default)]
pub(super) struct Haul {
    /// A point that beats the value given, with its regret.
    pub best: Option<(Vec<f64>, f64)>,
    /// Nodes that there was no time for.
    pub open: Vec<Node>,
    /// The least bound of any node that could be neither pruned nor split.
    pub unsettled: f64,
    /// The scenarios that the pruning rests on.
    pub used: Vec<usize>,
    pub spent: usize,
}

pub(super) struct Dive<'a> {
    task: &'a Task<'a>,
    crowd: &'a Crowd,
    cell: Cell<'a>,
    /// The row of the first action's ceiling.
    first: usize,
    path: Vec<(u32, u32)>,
    leads: Leads,
    marks: Vec<Mark>,
    value: f64,
    level: f64,
    effort: usize,
    haul: Haul,
    order: Vec<usize>,
    regrets: Vec<f64>,
}

impl<'a> Dive<'a> {
    /// `value` is the regret to beat. Only contracts below `level` are sought.
    pub fn new(task: &'a Task<'a>, crowd: &'a Crowd, value: f64, level: f64) -> Self {
        let cell = Cell::new(task, &[Range::POSITIVE]);
        let haul = Haul { unsettled: f64::INFINITY, ..Haul::default() };
        let (first, (path, leads, marks, order, regrets)) = (cell.lp.rows(), Default::default());
        Self {
            task,
            crowd,
            cell,
            first,
            path,
            leads,
            marks,
            value,
            level,
            effort: 0,
            haul,
            order,
            regrets,
        }
    }

    pub fn run(mut self, node: Node, effort: usize) -> Haul {
        self.effort = effort;
        for action in 0..self.task.instance.decline() {
            let pay = self.task.space.pay(action);
            self.cell.lp.add_row(Range::at_most(node.ceilings[action]), |row| {
                add_scaled_any(row, 1.0, pay)
            });
        }
        let nothing = vec![0.0; self.task.instance.actions()];
        node.path.iter().for_each(|&(k, action)| self.fix(k as usize, action as usize, &nothing));
        self.visit(node.bound, &node.ceilings);
        self.haul.used.sort_unstable();
        self.haul.used.dedup();
        self.finish()
    }

    pub fn finish(self) -> Haul {
        self.haul
    }

    /// Keeps a point if it is the best so far. Returns the expected pays there.
    pub fn try_point(&mut self, point: &[f64]) -> Vec<f64> {
        let pays = self.task.space.pays(point);
        self.crowd.regrets(&pays, &mut self.order, &mut self.regrets);
        let value = self.regrets.iter().fold(0.0, |most, &regret| greater(regret, most));
        if value < self.value {
            (self.value, self.haul.best) = (value, Some((point.to_vec(), value)));
        }
        pays
    }

    fn cutoff(&self) -> f64 {
        (self.value - self.task.gap).min(self.level)
    }

    fn fix(&mut self, k: usize, action: usize, near: &[f64]) {
        let task = self.task;
        self.path.push((k as u32, action as u32));
        self.cell.require(action, task.scenarios.costs(k), near);
        self.cell.lp.add_row(Range::at_most(task.instance.rewards[action] - task.best(k)), |row| {
            add_scaled_any(row, 1.0, task.space.pay(action));
            row[task.space.dimension()] = -1.0;
        });
    }

    /// The least regret among the fixed scenarios, unless the node is pruned or cannot be solved.
    fn least(&mut self, known: f64) -> Option<f64> {
        let regret = self.task.space.dimension();
        self.cell.lp.set_cost(|cost| cost[regret] = 1.0);
        self.cell.lp.set_column(regret, Range::new(0.0, self.cutoff().max(0.0)));
        match self.cell.solve(self.cutoff()) {
            Outcome::Least(bound) => Some(bound.max(known)).filter(|&bound| bound < self.cutoff()),
            Outcome::AtLeast(_) => None,
            Outcome::Unknown => {
                self.haul.unsettled = self.haul.unsettled.min(known);
                None
            }
        }
    }

    /// Lowers the ceilings by the menus' two rules. Returns nothing if the node is pruned.
    fn tighten(&mut self, ceilings: &mut [f64]) -> Option<()> {
        let (task, decline) = (self.task, self.task.instance.decline());
        self.leads.set(task, &self.path);
        for round in 0.. {
            for _ in 0..8 {
                let more =
                    self.leads.sweep(self.crowd, self.cutoff(), ceilings, &mut self.haul.used);
                (ceilings[decline] > -LOOSE).then_some(())?;
                if more < WORTH {
                    break;
                }
            }
            (0..decline)
                .for_each(|a| self.cell.lp.set_row(self.first + a, Range::at_most(ceilings[a])));
            if round > 0 || task.clock.expired() {
                break;
            }
            let mut reached = vec![f64::MIN; decline];
            for action in (0..decline).filter(|&action| self.leads.matters(action)) {
                // A point that reached a vast ceiling would be too large to judge.
                if reached[action] > ceilings[action] - WORTH || ceilings[action] > VAST {
                    continue;
                }
                self.cell.lp.set_cost(|cost| add_scaled_any(cost, -1.0, task.space.pay(action)));
                match self.cell.solve(f64::INFINITY) {
                    Outcome::Least(least) => {
                        ceilings[action] = ceilings[action].min(LOOSE * (1.0 - least) - least)
                    }
                    Outcome::AtLeast(_) => return None,
                    Outcome::Unknown => return Some(()),
                }
                reached
                    .iter_mut()
                    .zip(self.cell.pays())
                    .for_each(|(most, &pay)| *most = greater(pay, *most));
            }
        }
        Some(())
    }

    fn visit(&mut self, known: f64, ceilings: &[f64]) -> Option<()> {
        self.haul.spent += 1;
        let mut ceilings = ceilings.to_vec();
        self.least(known)?;
        self.tighten(&mut ceilings)?;
        let mut bound = self.least(known)?;
        let point = self.cell.point().to_vec();
        let mut pays = self.cell.pays().to_vec();
        if let Some(steps) = &self.task.space.steps {
            self.crowd.regrets(&pays, &mut self.order, &mut self.regrets);
            if self.worst_free(self.cutoff()).is_none() {
                self.haul.spent += 10;
                let (point, least) = self.cell.solve_in_steps(steps, self.cutoff())?;
                (pays, bound) = (self.try_point(&point[..steps.len()]), least);
            }
        } else {
            self.try_point(&point);
        }
        match self.choose(&pays, &ceilings) {
            _ if bound >= self.cutoff() => {}
            Some(k) => self.branch(k, bound, &pays, ceilings.into()),
            None => self.haul.unsettled = self.haul.unsettled.min(bound),
        }
        None
    }

    /// The scenario with the most regret that is not yet fixed, if that is above `level`.
    fn worst_free(&mut self, level: f64) -> Option<usize> {
        self.path.iter().for_each(|&(k, _)| self.regrets[k as usize] = f64::MIN);
        argmax(self.regrets.iter().copied()).filter(|&k| self.regrets[k] > level)
    }

    /// The scenario to branch on: one with much regret whose possible actions are few and far.
    fn choose(&mut self, pays: &[f64], ceilings: &[f64]) -> Option<usize> {
        self.worst_free(self.cutoff())?;
        let mut hurt: Vec<usize> =
            (0..self.regrets.len()).filter(|&k| self.regrets[k] > self.cutoff()).collect();
        if hurt.len() > WEIGHED {
            hurt.select_nth_unstable_by(WEIGHED, |&k, &l| {
                self.regrets[l].total_cmp(&self.regrets[k])
            });
            hurt.truncate(WEIGHED);
        }
        let ease = |k: usize| -> f64 {
            let left = greatest_difference(pays, self.task.scenarios.costs(k));
            let possible = (0..pays.len()).filter(|&a| self.is_possible(k, a, ceilings));
            possible.map(|a| 1.0 / (1e-9 + self.change(k, a, pays, left))).sum()
        };
        argmax(hurt.iter().map(|&k| -ease(k))).map(|place| hurt[place])
    }

    /// Whether a scenario may still take an action. That needs no program.
    fn is_possible(&self, k: usize, action: usize, ceilings: &[f64]) -> bool {
        let (task, costs) = (self.task, self.task.scenarios.costs(k));
        let most =
            ceilings[action].min(task.instance.rewards[action] - task.best(k) + self.cutoff());
        most + LOOSE >= costs[action] && self.leads.allow(action, costs)
    }

    /// How far pays must move for a scenario, which is left with `left`, to take an action.
    fn change(&self, k: usize, action: usize, pays: &[f64], left: f64) -> f64 {
        let (task, cost) = (self.task, self.task.scenarios.costs(k)[action]);
        let excess = task.best(k) - task.instance.rewards[action] + pays[action] - self.cutoff();
        left - pays[action] + cost + excess.max(0.0)
    }

    fn branch(&mut self, k: usize, bound: f64, pays: &[f64], ceilings: Arc<[f64]>) {
        let (task, costs) = (self.task, self.task.scenarios.costs(k));
        self.haul.used.push(k);
        let possible = |&a: &usize| {
            self.is_possible(k, a, &ceilings) && !task.scenarios.is_needless(task.instance, k, a)
        };
        let mut actions: Vec<usize> = (0..costs.len()).filter(possible).collect();
        let left = greatest_difference(pays, costs);
        actions.sort_by(|&a, &b| {
            self.change(k, a, pays, left).total_cmp(&self.change(k, b, pays, left))
        });
        let mut mark = self.marks.pop().unwrap_or_default();
        self.cell.save(&mut mark);
        for action in actions {
            if self.haul.spent >= self.effort
                || self.value <= task.floor + task.gap
                || task.clock.expired()
            {
                let path = [&self.path[..], &[(k as u32, action as u32)]].concat();
                self.haul.open.push(Node { bound, path, ceilings: ceilings.clone() });
            } else if bound < self.cutoff() {
                self.fix(k, action, pays);
                self.visit(bound, &ceilings);
                self.cell.restore(&mark);
                self.path.pop();
            }
        }
        self.marks.push(mark);
    }
}
