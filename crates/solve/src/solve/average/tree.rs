//! Depth-first branch and cut on the actions that the scenarios take under a menu.
//!
//! A node's program has each scenario's utility and profit, and the payments of each item. The
//! utility is at least what any item offers. A scenario whose action is fixed gets just what its
//! item pays for that. The others are held only by the cuts of the menus of lotteries. The scenario
//! whose profit the program overstates the most is fixed next.
//!
//! Under a margin, a fixed scenario may still have a harmful action within reach. The node is then
//! split on that action's [`Safeguard`].

use std::cell::OnceCell;

use super::items::Menu;
use crate::branching::{DepthFirst, Leaf, Safeguard, rules};
use crate::evaluate::Prices;
use crate::program::Minimum;
use crate::solve::deterministic::{Judge, most_items};
use crate::solve::lottery_menu::Cut;
use crate::solve::task::Task;
use papu_lp::vector::{argmax, falling, inner};
use papu_lp::{Checkpoint, Lp, Range};
use papu_model::tolerance::{IMPROVEMENT, ITEM_VIOLATION, SCREENING};

/// The most variables in the program. It is dense, and so many scenarios are beyond a proof anyway.
const MOST_COLUMNS: usize = 1_000;
/// A node counts as this many passes over its table.
const NODE_PASSES: usize = 40;

/// One more thing that is fixed of a scenario.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Branch {
    /// The action is its best, under this item. Declining takes no item.
    Takes { action: usize, item: Option<usize> },
    /// Another action has this safeguard under every item.
    Other(usize, Safeguard),
}

/// A scenario, and the ways to go on with it.
type Branching = (usize, Vec<Branch>);

struct Tree<'a> {
    task: &'a Task<'a>,
    cuts: &'a [Cut],
    /// Its variables are each item's coordinates, each scenario's utility, and each one's profit.
    lp: Lp,
    /// The row of the first scenario's surplus.
    first: usize,
    /// The most items, and whether that leaves one for every action that can be taken.
    items: usize,
    is_unlimited: bool,
    /// How many of them are in use.
    used: usize,
    path: Vec<(usize, Branch)>,
    /// For each scenario, the least pay that buys each action.
    prices: &'a [Vec<f64>],
    judge: Judge<'a>,
    best: &'a mut Menu,
    work_left: usize,
    spare: Vec<Checkpoint>,
}

/// Looks for a better menu of up to so many items than `best`. Returns a lower bound on their loss.
/// The first search that needs the `prices` works them out.
pub(super) fn search(
    judge: Judge,
    items: usize,
    cuts: &[Cut],
    prices: &OnceCell<Vec<Vec<f64>>>,
    work: usize,
    best: &mut Menu,
) -> f64 {
    let task = judge.task;
    let (count, needed) = (task.scenarios.len(), most_items(task.scenarios));
    let (items, is_unlimited) = (items.min(needed).min(count), items >= needed.min(count));
    let is_open = task.lower < (best.loss - task.gap).min(task.cutoff);
    if !is_open || 2 * count + items * task.space.dimension() > MOST_COLUMNS {
        return task.lower;
    }
    let mut tree = Tree {
        task,
        cuts,
        lp: program(task, items),
        first: items * task.space.rows.len(),
        items,
        is_unlimited,
        used: 0,
        path: Vec::new(),
        prices: prices.get_or_init(|| least_pays(task)),
        judge,
        best,
        work_left: work,
        spare: Vec::new(),
    };
    tree.visit(task.lower).min(tree.cutoff()).max(task.lower)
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

fn least_pays(task: &Task) -> Vec<Vec<f64>> {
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

impl DepthFirst for Tree<'_> {
    type Program = Lp;

    fn program(&mut self) -> (&mut Lp, &mut Vec<Checkpoint>) {
        (&mut self.lp, &mut self.spare)
    }

    fn cutoff(&self) -> f64 {
        (self.best.loss - self.task.gap).min(self.task.cutoff)
    }

    fn is_spent(&self) -> bool {
        self.work_left == 0
    }
}

impl Tree<'_> {
    /// The column of a scenario's utility, and that of its profit.
    fn columns(&self, k: usize) -> (usize, usize) {
        let utility = self.items * self.task.space.dimension() + k;
        (utility, utility + self.task.scenarios.len())
    }

    fn visit(&mut self, known: f64) -> f64 {
        let mut lp = std::mem::replace(&mut self.lp, Lp::new(Vec::new()));
        let solved = self.solve(&mut lp, known);
        self.lp = lp;
        let (bound, (k, branches)) = match solved {
            Ok(split) => split,
            Err(leaf) => return leaf.bound(),
        };
        let child = |branch| (branch, self.child_bound(k, branch).max(bound));
        let (children, used) = (Vec::from_iter(branches.into_iter().map(child)), self.used);
        self.branch(self.task.clock, children, |tree, branch, bound| {
            tree.fix(k, branch);
            let least = tree.visit(bound);
            tree.path.pop();
            tree.used = used;
            least
        })
    }

    /// A bound on a child of the node that was solved last, from its multipliers. An action lowers
    /// the limit on the scenario's surplus, and that on its profit.
    fn child_bound(&self, k: usize, branch: Branch) -> f64 {
        let (task, agent) = (self.task, self.task.scenarios.agent(k));
        let (Branch::Takes { action, .. }, true) = (branch, task.space.is_convex()) else {
            return f64::MIN;
        };
        let (reward, on_surplus) =
            (agent.technology.rewards[action], -self.lp.dual(self.first + k));
        let on_profit =
            if self.cuts.is_empty() { task.scenarios.weights[k] - on_surplus } else { 0.0 };
        let lost_profit = task.scenarios.optima[k].high - (reward - self.prices[k][action]);
        self.lp.bound() - SCREENING
            + on_surplus * (agent.surplus() - (reward - agent.costs[action]))
            + on_profit.max(0.0) * lost_profit.max(0.0)
    }

    /// Solves a node and tries its menu. Returns its bound and its branches.
    fn solve(&mut self, lp: &mut Lp, known: f64) -> Result<(f64, Branching), Leaf> {
        let (space, cutoff) = (self.task.space, self.cutoff());
        self.work_left = self.work_left.saturating_sub(NODE_PASSES * lp.rows() * lp.columns());
        let mut bound =
            match Minimum::of(lp.solve_lazily(cutoff, |lp| self.separate(lp)), lp, cutoff) {
                Minimum::Is(bound) => bound.max(known),
                Minimum::AtLeast(_) => return Err(Leaf::Pruned),
                Minimum::Unknown => return Err(Leaf::Unresolved(known)),
            };
        let (mut point, length) = (lp.point().to_vec(), self.used.max(1) * space.dimension());
        let mut loss = self.judge.loss(&point[..length]);
        let mut branches = self.branches(&point);
        if !space.is_convex() {
            // The search for allowed points is costly, so it waits until nothing is left to fix.
            if let Some(branches) = branches {
                return Ok((bound, branches));
            }
            let solve = |lp: &mut Lp| lp.solve_lazily(cutoff, |lp| self.separate(lp));
            let allowed = space.minimize_all(lp, length / space.dimension(), cutoff, solve);
            (point, bound) = allowed.ok().flatten().ok_or(Leaf::Pruned)?;
            loss = self.judge.loss(&point[..length]);
            branches = self.branches(&point);
        }
        if loss < self.best.loss - IMPROVEMENT {
            let items = point[..length].chunks(space.dimension()).map(<[f64]>::to_vec).collect();
            *self.best = Menu { items, loss }.cheapened(&mut self.judge);
            self.task.progress.tell(self.task.lower, self.best.loss);
        }
        Ok((bound, branches.ok_or(Leaf::Unresolved(bound))?))
    }

    /// Adds for each scenario the row of the items and the cut that are violated the most. Returns
    /// whether there is any.
    fn separate(&mut self, lp: &mut Lp) -> bool {
        let (task, before, point) = (self.task, lp.rows(), lp.point().to_vec());
        let (count, dimension) = (task.scenarios.len(), task.space.dimension());
        let (items, rest) = point.split_at(self.items * dimension);
        let (items, (utilities, profits)) = (&items[..self.used * dimension], rest.split_at(count));
        if self.used > 0 {
            task.pay.write_top_pays(items, &mut self.judge.top);
            let top = &self.judge.top;
            // Adds the row `top pay of the action + sign × variable ≤ most` if it is violated.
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
                    Branch::Other(a, Safeguard::OutOfReach) => {
                        limit(agent.first() + a, (utility, -1.0), agent.costs[a] - task.margin)
                    }
                    Branch::Other(a, Safeguard::Harmless) => {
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

    /// The action that a scenario is fixed to, if it is.
    fn fixed(&self, k: usize) -> Option<usize> {
        self.path.iter().find_map(|&(other, branch)| match branch {
            Branch::Takes { action, .. } if other == k => Some(action),
            _ => None,
        })
    }

    /// The scenario whose profit a point overstates the most, with its branches. The judge must
    /// hold the point's menu.
    fn branches(&self, point: &[f64]) -> Option<Branching> {
        let task = self.task;
        let response = |k: usize| task.respond(k, &self.judge.top).0;
        let guards = |k: usize| Safeguard::BOTH.map(|one| Branch::Other(response(k), one));
        let is_open = |k: usize| {
            let is_guarded = || guards(k).iter().any(|&one| self.path.contains(&(k, one)));
            self.fixed(k)
                .is_none_or(|best| task.margin > 0.0 && response(k) != best && !is_guarded())
        };
        let excess = |(k, weight): (usize, f64)| {
            (k, weight * (point[self.columns(k).1] + self.judge.losses[k]))
        };
        let overstated =
            task.scenarios.likely().map(excess).filter(|&(k, excess)| excess > 0.0 && is_open(k));
        let (k, _) = overstated.max_by(|one, other| one.1.total_cmp(&other.1))?;
        Some(match self.fixed(k) {
            Some(_) => (k, guards(k).into()),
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
        let agrees =
            |a| taken.iter().all(|&(other, b, _)| rules::are_compatible((agent, a), (other, b)));
        let profit = |a: usize| {
            agent.technology.rewards[a] - self.prices[k][a].max(agent.costs[a] + utility)
        };
        let possible =
            (0..agent.costs.len()).filter(|&a| self.prices[k][a].is_finite() && agrees(a));
        let mut actions = Vec::from_iter(possible);
        actions.sort_by_cached_key(|&a| falling(profit(a)));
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
