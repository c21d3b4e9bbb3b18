//! Exact pricing by depth-first branch and bound on each scenario's action. A scenario that is not
//! yet fixed counts as having the least loss that it can have.

use super::pricing::{Priced, PricingProblem};
use crate::lp::vector::{add_scaled_any, argmax};
use crate::program::{IncentiveProgram, Minimum, Snapshot};
use crate::solve::task::Task;

/// Nodes in a brief search.
const BRIEF_NODES: usize = 20_000;
/// A node here takes a linear program, and counts as this many of a spatial search.
const NODE_COST: usize = 4;
/// Nodes between looks at the clock.
const CLOCK_EVERY: usize = 16;
/// A further point must be better than the last by this share of the gap.
const STEP_OF_GAP: f64 = 0.1;

struct Search<'a> {
    task: &'a Task<'a>,
    problem: &'a PricingProblem<'a>,
    program: IncentiveProgram<'a>,
    /// For each of the problem's scenarios, its action if that is fixed.
    fixed: Vec<Option<usize>>,
    /// The average loss if no scenario is fixed.
    least: f64,
    cutoff: f64,
    nodes_left: usize,
    priced: Priced,
}

/// Looks for points below `cutoff`, with the work of `nodes` nodes at most.
pub(super) fn price(task: &Task, problem: &PricingProblem, cutoff: f64, nodes: usize) -> Priced {
    let mut search = Search {
        task,
        problem,
        program: IncentiveProgram::new(task.space, &[], task.clock),
        fixed: vec![None; problem.scenarios.len()],
        least: problem.least_loss(),
        cutoff,
        nodes_left: if task.brief { BRIEF_NODES } else { nodes / NODE_COST },
        priced: Priced { lower: f64::INFINITY, points: Vec::new(), complete: true },
    };
    search.visit(search.least);
    search.priced
}

impl Search<'_> {
    fn leave(&mut self, bound: f64) {
        self.priced.lower = self.priced.lower.min(bound);
    }

    /// What a scenario adds to the least average loss by taking an action at this pay.
    fn excess(&self, i: usize, action: usize, pay: f64) -> f64 {
        let (task, k) = (self.task, self.problem.scenarios[i]);
        let loss = task.loss(k).of(task.rewards[action]) + pay;
        self.problem.weights[i] * (loss - task.scenarios.least_loss(k))
    }

    /// Sets the cost to the fixed scenarios' weighted pay. Returns the rest of the average loss.
    fn set_cost(&mut self) -> f64 {
        let fixed = || self.fixed.iter().enumerate().filter_map(|(i, a)| Some((i, (*a)?)));
        let rest = fixed().fold(self.least, |sum, (i, action)| sum + self.excess(i, action, 0.0));
        let (weights, pay) = (&self.problem.weights, self.task.pay);
        self.program.lp.set_cost(|cost| {
            fixed().for_each(|(i, a)| add_scaled_any(cost, weights[i], pay.row(a)))
        });
        rest
    }

    fn visit(&mut self, known: f64) {
        let left = self.nodes_left;
        if left == 0 || (left.is_multiple_of(CLOCK_EVERY) && self.task.clock.expired()) {
            (self.nodes_left, self.priced.complete) = (0, false);
            return self.leave(known);
        }
        self.nodes_left -= 1;
        let rest = self.set_cost();
        let bound = match self.program.solve(self.cutoff - rest) {
            Minimum::Is(pay) => known.max(rest + pay),
            Minimum::AtLeast(pay) => return self.leave(known.max(rest + pay)),
            Minimum::Unknown => return self.leave(known),
        };
        let pays = self.task.pay.pays(self.program.point());
        let actions = self.try_point(&pays);
        let open = |i: usize| match self.fixed[i] {
            None => self.excess(i, actions[i], pays[actions[i]]),
            Some(_) => f64::MIN,
        };
        match argmax((0..actions.len()).map(open)).filter(|&i| open(i) > 0.0) {
            Some(i) if bound < self.cutoff => self.branch(i, bound, &pays),
            _ => self.leave(bound),
        }
    }

    /// Keeps the program's point if it is below the cutoff. Returns each scenario's action there.
    fn try_point(&mut self, pays: &[f64]) -> Vec<usize> {
        let (problem, mut actions) = (self.problem, Vec::new());
        if problem.average_loss(pays, &mut actions) < self.cutoff
            && let Some(point) = problem.allowed_near(self.program.point(), &actions, pays)
        {
            let loss = problem.average_loss(&self.task.pay.pays(&point), &mut Vec::new());
            if loss < self.cutoff {
                self.cutoff = loss - STEP_OF_GAP * self.task.gap;
                self.priced.points.push(point);
            }
        }
        actions
    }

    /// Fixes a scenario to each of its actions in turn, the most promising first.
    fn branch(&mut self, i: usize, bound: f64, pays: &[f64]) {
        let agent = self.task.scenarios.agent(self.problem.scenarios[i]);
        let (utility, mut snapshot) = (agent.utility(pays), Snapshot::default());
        let mut actions = Vec::from_iter((0..pays.len()).filter(|&a| !agent.is_redundant(a)));
        let likely = |a: usize| self.excess(i, a, agent.costs[a] + utility);
        actions.sort_by(|&a, &b| likely(a).total_cmp(&likely(b)));
        self.program.save(&mut snapshot);
        for action in actions {
            // The agent takes no action whose pay is below its cost.
            let known = bound + self.excess(i, action, agent.costs[action]).max(0.0);
            if known >= self.cutoff {
                self.leave(known);
                continue;
            }
            self.fixed[i] = Some(action);
            self.program.require(agent, action, pays);
            self.visit(known);
            self.program.restore(&snapshot);
        }
        self.fixed[i] = None;
    }
}
