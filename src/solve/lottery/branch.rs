//! The least average regret of one payment vector, by branching on each scenario's action. A
//! scenario that is not yet fixed counts as having no regret.

use super::market::{Market, Priced};
use crate::lp::vector::{add_scaled_any, argmax, greatest_difference};
use crate::solve::task::Task;
use crate::solve::tools::{Cell, Mark, Outcome};

struct Search<'a> {
    task: &'a Task<'a>,
    market: &'a Market<'a>,
    cell: Cell<'a>,
    /// For each scenario of the market, its action if that is fixed.
    fixed: Vec<Option<usize>>,
    bar: f64,
    left: usize,
    priced: Priced,
}

/// Looks for points below `bar`, in at most `effort` nodes.
pub(super) fn price(task: &Task, market: &Market, bar: f64, effort: usize) -> Priced {
    let priced = Priced { lower: f64::INFINITY, points: Vec::new(), complete: true };
    let (cell, fixed) = (Cell::new(task, &[]), vec![None; market.scenarios.len()]);
    let left = if task.brief { 20_000 } else { effort / 4 };
    let mut search = Search { task, market, cell, fixed, bar, left, priced };
    search.visit(0.0);
    search.priced
}

impl Search<'_> {
    fn leave(&mut self, bound: f64) {
        self.priced.lower = self.priced.lower.min(bound);
    }

    /// Sets the cost to the fixed scenarios' weighted pay. Returns the rest of their regret.
    fn aim(&mut self) -> f64 {
        let (task, market, mut rest) = (self.task, self.market, 0.0);
        self.cell.lp.set_cost(|cost| {
            for (i, action) in self.fixed.iter().enumerate().filter_map(|(i, a)| Some((i, (*a)?))) {
                add_scaled_any(cost, market.weights[i], task.space.pay(action));
                rest += market.weights[i]
                    * (task.best(market.scenarios[i]) - task.instance.rewards[action]);
            }
        });
        rest
    }

    fn visit(&mut self, known: f64) {
        if self.left == 0 || (self.left.is_multiple_of(16) && self.task.clock.expired()) {
            (self.left, self.priced.complete) = (0, false);
            return self.leave(known);
        }
        self.left -= 1;
        let (task, market, rest) = (self.task, self.market, self.aim());
        let bound = match self.cell.solve(self.bar - rest) {
            Outcome::Least(pay) => known.max(rest + pay),
            Outcome::AtLeast(pay) => return self.leave(known.max(rest + pay)),
            Outcome::Unknown => return self.leave(known),
        };
        let (pays, mut actions) = (self.cell.pays().to_vec(), Vec::new());
        let regret = market.regret(&pays, &mut actions);
        if regret < self.bar {
            let point = match task.space.steps {
                Some(_) => market.cheapest(&actions, &pays),
                None => Some(self.cell.point().to_vec()),
            };
            let regret = |point: &Vec<f64>| market.regret(&task.space.pays(point), &mut Vec::new());
            if let Some(point) = point.filter(|point| regret(point) < self.bar) {
                self.bar = regret(&point) - 0.1 * task.gap;
                self.priced.points.push(point);
            }
        }
        let loss = |i: usize, action: usize, pay: f64| {
            market.weights[i]
                * (task.best(market.scenarios[i]) - task.instance.rewards[action] + pay)
        };
        let open = |i: usize| {
            if self.fixed[i].is_none() { loss(i, actions[i], pays[actions[i]]) } else { f64::MIN }
        };
        let Some(i) =
            argmax((0..actions.len()).map(open)).filter(|&i| open(i) > 0.0 && bound < self.bar)
        else {
            return self.leave(bound);
        };
        let (costs, mut mark) = (market.costs[i], Mark::default());
        let left = greatest_difference(&pays, costs);
        let mut choices: Vec<usize> = (0..costs.len())
            .filter(|&a| !task.scenarios.is_needless(task.instance, market.scenarios[i], a))
            .collect();
        choices
            .sort_by(|&a, &b| loss(i, a, costs[a] + left).total_cmp(&loss(i, b, costs[b] + left)));
        self.cell.save(&mut mark);
        for action in choices {
            let known = bound + loss(i, action, costs[action]).max(0.0);
            if known >= self.bar {
                self.leave(known);
                continue;
            }
            self.fixed[i] = Some(action);
            self.cell.require(action, costs, &pays);
            self.visit(known);
            self.cell.restore(&mark);
        }
        self.fixed[i] = None;
    }
}
