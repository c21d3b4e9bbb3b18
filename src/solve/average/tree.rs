//! Depth-first branch and cut on the actions that the scenarios take under a menu.
//!
//! A node's program has each scenario's utility and profit, and the payments of each item. The
//! utility is at least what any item offers. A scenario whose action is fixed gets just what its item
//! pays for that. The others are held only by the Benders cuts of the menus of lotteries. The
//! scenario whose profit the program overstates the most is fixed next.
//!
//! Under a margin, a fixed scenario may still have a harmful action within reach. The node is then
//! split in two: that action is out of reach, or the profit is no more than it gives.

use super::items::{Judge, Menu};
use crate::evaluate::Prices;
use crate::lp::vector::{argmax, inner};
use crate::lp::{Checkpoint, Lp, Range, Verdict};
use crate::solve::deterministic::most_items;
use crate::solve::lottery_menu::Cut;
use crate::solve::task::Task;
use crate::tolerance::{IMPROVEMENT, ITEM_VIOLATION, SCREENING};

/// The most variables in the program. It is dense, and so many scenarios are beyond a proof anyway.
const MOST_COLUMNS: usize = 1_000;
/// A solve counts as this many passes over its table.
const SOLVE_PASSES: usize = 20;

/// One more thing that is fixed of a scenario.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Branch {
    /// The action is its best, under this item. Declining takes no item.
    Takes { action: usize, item: Option<usize> },
    /// The action is out of its reach under every item.
    Deterred(usize),
    /// The profit is no more than the action gives under any item.
    Counted(usize),
}

struct Tree<'a> {
    task: &'a Task<'a>,
    cuts: &'a [Cut],
    /// Its variables are each scenario's utility, each one's profit, and each item's coordinates.
    lp: Lp,
    /// The most items, and whether that leaves one for every action that can be taken.
    items: usize,
    is_unlimited: bool,
    /// How many of them are in use.
    used: usize,
    path: Vec<(usize, Branch)>,
    /// For each scenario, the least pay that buys each action.
    prices: Vec<Vec<f64>>,
    judge: Judge<'a>,
    best: &'a mut Menu,
    work_left: usize,
    /// The least bound of any node that was neither pruned nor split.
    unresolved: f64,
    /// Working space.
    checkpoints: Vec<Checkpoint>,
}

/// Looks for a better menu of up to so many items than `best`. Returns a lower bound on their loss,
/// unless the program would be too large.
pub(super) fn search(
    task: &Task,
    items: usize,
    cuts: &[Cut],
    work: usize,
    best: &mut Menu,
) -> Option<f64> {
    let (count, needed) = (task.scenarios.len(), most_items(task.scenarios));
    let (items, is_unlimited) = (items.min(needed).min(count), items >= needed.min(count));
    let is_open = task.lower < (best.loss - task.gap).min(task.cutoff);
    (is_open && 2 * count + items * task.space.dimension() <= MOST_COLUMNS).then_some(())?;
    let mut tree = Tree {
        task,
        cuts,
        lp: program(task, items),
        items,
        is_unlimited,
        used: 0,
        path: Vec::new(),
        prices: prices(task),
        judge: Judge::new(task),
        best,
        work_left: work,
        unresolved: f64::INFINITY,
        checkpoints: Vec::new(),
    };
    tree.visit(task.lower);
    Some(tree.unresolved.min(tree.cutoff()))
}

fn program(task: &Task, items: usize) -> Lp {
    let (scenarios, all) = (task.scenarios, 0..task.scenarios.len());
    let utility = |k: usize| Range::at_least(scenarios.agent(k).respond_to_least().1.utility);
    let profit = |k: usize| Range::at_most(scenarios.optima[k].high);
    let extra = Vec::from_iter(all.clone().map(utility).chain(all.clone().map(profit)));
    let mut lp = task.space.menu_program(items, &extra).halted_by(task.clock.halt());
    let (utilities, profits) = (lp.columns() - extra.len(), lp.columns() - scenarios.len());
    for k in all {
        lp.add_row(Range::at_most(scenarios.agent(k).surplus()), |row| {
            (row[utilities + k], row[profits + k]) = (1.0, 1.0);
        });
    }
    lp.set_cost(|cost| scenarios.likely().for_each(|(k, weight)| cost[profits + k] = -weight));
    lp
}

fn prices(task: &Task) -> Vec<Vec<f64>> {
    let mut prices = Prices::new(task.instance, task.instance.technology(), task.clock);
    let of_scenario = |k: usize| {
        let agent = task.scenarios.agent(k);
        let price = |a: usize| match agent.is_redundant(a) {
            true => f64::INFINITY,
            false if a == task.instance.decline() || task.clock.expired() => 0.0,
            false => prices.under(agent.technology).price(a, |b| agent.required_lead(a, b)).low,
        };
        (0..agent.costs.len()).map(price).collect()
    };
    (0..task.scenarios.len()).map(of_scenario).collect()
}

impl Tree<'_> {
    fn cutoff(&self) -> f64 {
        (self.best.loss - self.task.gap).min(self.task.cutoff)
    }

    /// The column of a scenario's utility, and that of its profit.
    fn columns(&self, k: usize) -> (usize, usize) {
        let utility = self.items * self.task.space.dimension() + k;
        (utility, utility + self.task.scenarios.len())
    }

    fn visit(&mut self, known: f64) {
        let (task, cutoff) = (self.task, self.cutoff());
        let mut lp = std::mem::replace(&mut self.lp, Lp::new(Vec::new()));
        let verdict = lp.solve_lazily(cutoff, |lp| self.separate(lp));
        self.lp = lp;
        let bound = match verdict {
            Verdict::Optimal if self.lp.bound() < cutoff => self.lp.bound().max(known),
            Verdict::Optimal | Verdict::Infeasible => return,
            _ => return self.unresolved = self.unresolved.min(known),
        };
        let point = self.lp.point().to_vec();
        let loss = self.judge.loss(&point[..self.used.max(1) * task.space.dimension()]);
        let branches = self.branches(&point);
        if loss < self.best.loss - IMPROVEMENT {
            self.offer(&point);
        }
        let Some((k, branches)) = branches else {
            return self.unresolved = self.unresolved.min(bound);
        };
        let (mut checkpoint, used) = (self.checkpoints.pop().unwrap_or_default(), self.used);
        self.lp.save(&mut checkpoint);
        for branch in branches {
            if bound >= self.cutoff() {
                break;
            } else if self.work_left == 0 || task.clock.expired() {
                self.unresolved = self.unresolved.min(bound);
                break;
            }
            self.fix(k, branch);
            self.visit(bound);
            self.lp.restore(&checkpoint);
            self.path.pop();
            self.used = used;
        }
        self.checkpoints.push(checkpoint);
    }

    /// Keeps the menu at a point, or an allowed one near it, if that is the best.
    fn offer(&mut self, point: &[f64]) {
        let space = self.task.space;
        let items = point.chunks(space.dimension()).take(self.used.max(1));
        let allowed =
            |item: &[f64]| space.allowed_or(item, || Some(space.point(&space.payments(item))));
        let mut found = self.judge.menu(items.clone().filter_map(allowed).collect());
        if !space.is_convex() {
            let relaxed = Menu { items: items.map(<[f64]>::to_vec).collect(), loss: f64::INFINITY };
            let bought = self.judge.cheapened(relaxed);
            found = if bought.loss < found.loss { bought } else { found };
        }
        if found.loss < self.best.loss {
            *self.best = self.judge.cheapened(found);
            self.task.progress.tell(self.task.lower, self.best.loss);
        }
    }

    /// Adds for each scenario the row of the items and the cut that are violated the most. Returns
    /// whether there is any.
    fn separate(&mut self, lp: &mut Lp) -> bool {
        let (task, before, point) = (self.task, lp.rows(), lp.point().to_vec());
        self.work_left = self.work_left.saturating_sub(SOLVE_PASSES * before * lp.columns());
        let (count, dimension) = (task.scenarios.len(), task.space.dimension());
        let (items, rest) = point.split_at(self.items * dimension);
        let (items, (utilities, profits)) = (&items[..self.used * dimension], rest.split_at(count));
        if self.used > 0 {
            task.pay.write_top_pays(items, &mut self.judge.top);
            let top = &self.judge.top;
            // Adds the row that an action's top pay, times `sign` plus a variable, is within a limit.
            let mut limit = |action: usize, (column, sign): (usize, f64), most: f64| {
                if top[action] + sign * point[column] > most + ITEM_VIOLATION * (1.0 + top[action])
                {
                    let pays =
                        items.chunks(dimension).map(|item| inner(task.pay.row(action), item));
                    lp.add_row(Range::at_most(most), |row| {
                        task.pay.add_pay(row, 1.0, (argmax(pays).unwrap_or(0), action));
                        row[column] = sign;
                    });
                }
            };
            for (k, _) in task.scenarios.likely() {
                let agent = task.scenarios.agent(k);
                let offered = agent.own(top).iter().zip(agent.costs).map(|(pay, cost)| pay - cost);
                let best = argmax(offered).unwrap_or(0);
                limit(agent.first() + best, (self.columns(k).0, -1.0), agent.costs[best]);
            }
            for &(k, branch) in &self.path {
                let (agent, (utility, profit)) = (task.scenarios.agent(k), self.columns(k));
                match branch {
                    Branch::Takes { .. } => {}
                    Branch::Deterred(a) => {
                        limit(agent.first() + a, (utility, -1.0), agent.costs[a] - task.margin)
                    }
                    Branch::Counted(a) => {
                        limit(agent.first() + a, (profit, 1.0), agent.technology.rewards[a])
                    }
                }
            }
        }
        let mut deepest = vec![(SCREENING, None); count];
        for cut in self.cuts {
            let excess = cut.excess(utilities, profits);
            if excess > deepest[cut.own].0 {
                deepest[cut.own] = (excess, Some(cut));
            }
        }
        for cut in deepest.into_iter().filter_map(|pair| pair.1) {
            let (utility, profit) = self.columns(cut.own);
            lp.add_row(Range::at_most(cut.most), |row| {
                (row[utility], row[profit]) = (cut.own_weight, cut.profit_weight);
                cut.others.iter().for_each(|&(k, weight)| row[self.columns(k).0] = -weight);
            });
        }
        lp.rows() > before
    }

    fn fix(&mut self, k: usize, branch: Branch) {
        self.path.push((k, branch));
        let Branch::Takes { action, item } = branch else {
            // The rows of the least payments stand in until an item is in use.
            return self.used = self.used.max(1);
        };
        let (task, agent) = (self.task, self.task.scenarios.agent(k));
        let (utility, profit) = self.columns(k);
        self.used = self.used.max(item.map_or(0, |item| item + 1));
        let reward = agent.technology.rewards[action];
        self.lp.add_row(Range::at_most(reward - agent.costs[action]), |row| {
            (row[utility], row[profit]) = (1.0, 1.0);
        });
        self.lp.add_row(Range::exactly(agent.costs[action]), |row| {
            task.pay.add_pay(row, 1.0, (item.unwrap_or(0), agent.first() + action));
            row[utility] = -1.0;
        });
        let least = self.lp.column(utility).low.max(self.prices[k][action] - agent.costs[action]);
        self.lp.set_column(utility, Range::at_least(least));
    }

    /// The item and the action that a scenario is fixed to, if it is.
    fn fixed(&self, k: usize) -> Option<(usize, Option<usize>)> {
        self.path.iter().find_map(|&(other, branch)| match branch {
            Branch::Takes { action, item } if other == k => Some((action, item)),
            _ => None,
        })
    }

    /// The scenario whose profit a point overstates the most, with its branches. The judge must hold
    /// the point's menu.
    fn branches(&self, point: &[f64]) -> Option<(usize, Vec<Branch>)> {
        let task = self.task;
        let response = |k: usize| task.respond(k, &self.judge.top).0;
        let is_open = |k: usize| {
            self.fixed(k).is_none_or(|(best, _)| {
                let settled = [Branch::Deterred(response(k)), Branch::Counted(response(k))];
                task.margin > 0.0
                    && response(k) != best
                    && settled.iter().all(|&b| !self.path.contains(&(k, b)))
            })
        };
        let excess = |(k, weight): (usize, f64)| {
            (k, weight * (point[self.columns(k).1] + self.judge.losses[k]))
        };
        let overstated =
            task.scenarios.likely().map(excess).filter(|&(k, excess)| excess > 0.0 && is_open(k));
        let (k, _) = overstated.max_by(|one, other| one.1.total_cmp(&other.1))?;
        Some(match self.fixed(k) {
            Some(_) => (k, vec![Branch::Deterred(response(k)), Branch::Counted(response(k))]),
            None => (k, self.choices(k, point[self.columns(k).0])),
        })
    }

    /// What a scenario may do, from what would earn the most if it were left with `utility`.
    fn choices(&self, k: usize, utility: f64) -> Vec<Branch> {
        let (task, agent) = (self.task, self.task.scenarios.agent(k));
        let alike =
            self.path.iter().filter(|old| task.scenarios.agent(old.0).first() == agent.first());
        let taken = Vec::from_iter(alike.filter_map(|&(other, branch)| match branch {
            Branch::Takes { action, item } => Some((task.scenarios.agent(other), action, item)),
            _ => None,
        }));
        // If one takes `b` and another `a`, then `a` compared with `b` costs the second no more.
        let agrees = |a: usize| {
            taken.iter().all(|&(other, b, _)| {
                let its = other.required_lead(a, b);
                agent.required_lead(a, b) <= its + SCREENING * (1.0 + its.abs())
            })
        };
        let profit = |a: usize| {
            agent.technology.rewards[a] - self.prices[k][a].max(agent.costs[a] + utility)
        };
        let possible =
            (0..agent.costs.len()).filter(|&a| self.prices[k][a].is_finite() && agrees(a));
        let mut actions = Vec::from_iter(possible);
        actions.sort_by(|&a, &b| profit(b).total_cmp(&profit(a)));
        let items = |action: usize| match taken.iter().find(|old| old.1 == action) {
            _ if action == task.instance.decline() => vec![None],
            Some(old) => vec![old.2],
            None if self.is_unlimited => vec![Some(self.next_item())],
            None => (0..self.items.min(self.next_item() + 1)).rev().map(Some).collect(),
        };
        let branches = |action: usize| {
            items(action).into_iter().map(move |item| Branch::Takes { action, item })
        };
        actions.into_iter().flat_map(branches).collect()
    }

    /// The first item that no scenario is fixed to.
    fn next_item(&self) -> usize {
        let item = |(_, branch): &(usize, Branch)| match branch {
            Branch::Takes { item, .. } => item.map(|item| item + 1),
            _ => None,
        };
        self.path.iter().filter_map(item).max().unwrap_or(0)
    }
}
