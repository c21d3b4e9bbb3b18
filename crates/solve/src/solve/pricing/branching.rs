//! Exact pricing by depth-first branch and bound on each scenario's action.
//!
//! A scenario that is not yet fixed earns at most `OPT`. It also earns at most its first-best
//! surplus less what any one action offers the agent, which is linear. Whichever of these is the
//! least at the parent's point counts.
//!
//! Under a margin, the action that is fixed is the agent's best, and each scenario has one more
//! variable: the *harm* that it does by taking another. An action that does more harm than that is
//! branched on: it is out of reach, or its harm counts.

use super::problem::{Priced, PricingProblem};
use crate::program::{IncentiveProgram, Minimum, Snapshot};
use crate::solve::task::Task;
use papu_lp::Range;
use papu_lp::vector::{add_scaled_any, argmax};

/// Nodes in a brief search.
const BRIEF_NODES: usize = 20_000;
/// A node here takes a linear program, and counts as this many of a spatial search.
const NODE_COST: usize = 4;
/// A node this deep is left unresolved, to spare the stack.
const MOST_DEPTH: usize = 1_000;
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
    /// The scenarios and actions that have been branched on for their harm.
    settled: Vec<(usize, usize)>,
    /// Each scenario's first-best surplus.
    surpluses: Vec<f64>,
    /// The shortfall if no scenario is fixed.
    least: f64,
    cutoff: f64,
    nodes_left: usize,
    priced: Priced,
}

/// Looks for points below `cutoff`, with the work of `nodes` nodes at most.
pub(super) fn price(task: &Task, problem: &PricingProblem, cutoff: f64, nodes: usize) -> Priced {
    let harms = vec![Range::POSITIVE; if task.margin > 0.0 { problem.scenarios.len() } else { 0 }];
    let mut search = Search {
        task,
        problem,
        program: IncentiveProgram::new(task.space, &harms, task.clock),
        fixed: vec![None; problem.scenarios.len()],
        settled: Vec::new(),
        surpluses: problem.agents.iter().map(|agent| agent.surplus()).collect(),
        least: problem.least_shortfall(),
        cutoff,
        nodes_left: if task.brief { BRIEF_NODES } else { nodes / NODE_COST },
        priced: Priced { lower: f64::INFINITY, points: Vec::new(), complete: true },
    };
    search.visit(search.least, &vec![None; problem.scenarios.len()]);
    search.priced
}

impl Search<'_> {
    fn leave(&mut self, bound: f64) {
        self.priced.lower = self.priced.lower.min(bound);
    }

    /// What a scenario adds to the least shortfall by taking an action at this pay.
    fn excess(&self, i: usize, action: usize, pay: f64) -> f64 {
        let profit = self.problem.agents[i].technology.rewards[action] - pay;
        self.problem.weights[i] * (self.problem.optimum(i) - profit)
    }

    /// The least that it adds if an action has this pay, whichever it takes.
    fn least_excess(&self, i: usize, action: usize, pay: f64) -> f64 {
        let utility = pay - self.problem.agents[i].costs[action] - self.task.margin;
        self.problem.weights[i] * (self.problem.optimum(i) - self.surpluses[i] + utility)
    }

    /// Sets the cost to the weighted pay of each scenario's fixed or `offered` action. Returns the
    /// rest of the shortfall.
    fn set_cost(&mut self, offered: &[Option<usize>]) -> f64 {
        let fixed = || {
            self.fixed
                .iter()
                .zip(offered)
                .enumerate()
                .filter_map(|(i, (a, b))| Some((i, a.or(*b)?)))
        };
        let rest = fixed().fold(self.least, |sum, (i, action)| match self.fixed[i] {
            Some(_) => sum + self.excess(i, action, 0.0),
            None => sum + self.least_excess(i, action, 0.0),
        });
        let (PricingProblem { weights, agents, .. }, pay) = (self.problem, self.task.pay);
        let first_harm = self.task.space.dimension();
        self.program.lp.set_cost(|cost| {
            cost[first_harm..].iter_mut().zip(weights).for_each(|(cost, weight)| *cost = *weight);
            fixed()
                .for_each(|(i, a)| add_scaled_any(cost, weights[i], pay.row(agents[i].first() + a)))
        });
        rest
    }

    fn visit(&mut self, known: f64, offered: &[Option<usize>]) {
        let left = self.nodes_left;
        if left == 0 || (left.is_multiple_of(CLOCK_EVERY) && self.task.clock.expired()) {
            (self.nodes_left, self.priced.complete) = (0, false);
            return self.leave(known);
        }
        self.nodes_left -= 1;
        let rest = self.set_cost(offered);
        if self.fixed.iter().flatten().count() + self.settled.len() > MOST_DEPTH {
            self.priced.complete = false;
            return self.leave(known);
        }
        let bound = match self.program.solve(self.cutoff - rest) {
            Minimum::Is(pay) => known.max(rest + pay),
            Minimum::AtLeast(pay) => return self.leave(known.max(rest + pay)),
            Minimum::Unknown => return self.leave(known),
        };
        let point = self.program.point().to_vec();
        let pays = self.task.pay.pays(&point);
        let problem = self.problem;
        let own = |i: usize| problem.agents[i].own(&pays);
        let actions = self.try_point(&pays);
        let counted = |i: usize| offered[i].map_or(0.0, |a| self.least_excess(i, a, own(i)[a]));
        let offer =
            |(i, &a): (usize, &usize)| (self.least_excess(i, a, own(i)[a]) > 0.0).then_some(a);
        let next = &Vec::from_iter(actions.iter().enumerate().map(offer));
        let open = |i: usize| match self.fixed[i] {
            None => self.excess(i, actions[i], own(i)[actions[i]]) - counted(i),
            Some(best) => self.uncounted_harm(i, best, actions[i], own(i)),
        };
        match argmax((0..actions.len()).map(open)).filter(|&i| open(i) > 0.0) {
            Some(i) if bound < self.cutoff => match self.fixed[i] {
                None => self.branch(i, bound, (&point, own(i)), next),
                Some(best) => self.branch_on_harm(i, best, actions[i], (bound, next)),
            },
            _ => self.leave(bound),
        }
    }

    /// What a fixed scenario adds to the shortfall by taking `action` and not its `best`, beyond
    /// what the program counts.
    fn uncounted_harm(&self, i: usize, best: usize, action: usize, pays: &[f64]) -> f64 {
        if self.task.margin == 0.0 || action == best || self.settled.contains(&(i, action)) {
            return f64::MIN;
        }
        let counted = self.program.lp.point()[self.task.space.dimension() + i];
        self.excess(i, action, pays[action]) - self.excess(i, best, pays[best] + counted)
    }

    /// Puts an action out of a fixed scenario's reach, and then counts its harm instead.
    fn branch_on_harm(
        &mut self,
        i: usize,
        best: usize,
        action: usize,
        (bound, offered): (f64, &[Option<usize>]),
    ) {
        let (task, mut snapshot) = (self.task, Snapshot::default());
        self.settled.push((i, action));
        self.program.save(&mut snapshot);
        let agent = self.problem.agents[i];
        let rewards = &agent.technology.rewards;
        agent.add_deterrence_row(&mut self.program.lp, task.space, (0, best), (0, action));
        self.visit(bound, offered);
        self.program.restore(&snapshot);
        self.program.lp.add_row(Range::at_least(rewards[best] - rewards[action]), |row| {
            task.space.pay(agent.technology).write_lead(best, action, row);
            row[task.space.dimension() + i] = 1.0;
        });
        self.visit(bound, offered);
        self.program.restore(&snapshot);
        self.settled.pop();
    }

    /// Keeps the program's point if it is below the cutoff. Returns each scenario's action there.
    fn try_point(&mut self, pays: &[f64]) -> Vec<usize> {
        let (problem, mut actions) = (self.problem, Vec::new());
        if problem.shortfall(pays, &mut actions) < self.cutoff
            && let Some(point) = problem.allowed_near(self.program.point(), &actions)
        {
            let shortfall = problem.shortfall(&self.task.pay.pays(&point), &mut Vec::new());
            if shortfall < self.cutoff {
                self.cutoff = shortfall - STEP_OF_GAP * problem.gap;
                self.priced.points.push(point);
            }
        }
        actions
    }

    /// Fixes a scenario to each of its actions in turn, the most promising first.
    fn branch(
        &mut self,
        i: usize,
        bound: f64,
        (near, pays): (&[f64], &[f64]),
        offered: &[Option<usize>],
    ) {
        let agent = self.problem.agents[i];
        let (utility, mut snapshot) = (agent.utility(pays), Snapshot::default());
        let mut actions = Vec::from_iter((0..pays.len()).filter(|&a| !agent.is_redundant(a)));
        let likely = |a: usize| self.excess(i, a, agent.costs[a] + utility);
        actions.sort_by(|&a, &b| likely(a).total_cmp(&likely(b)));
        self.program.save(&mut snapshot);
        // The bound without this scenario's share.
        let rest = self.set_cost(&Vec::from_iter(
            offered.iter().enumerate().map(|(j, a)| a.filter(|_| j != i)),
        ));
        let base = match self.program.solve(f64::INFINITY) {
            Minimum::Is(pay) => rest + pay,
            _ => self.least,
        };
        for action in actions {
            // The agent takes no action whose pay is below its cost.
            let known = bound.max(base + self.excess(i, action, agent.costs[action]));
            if known >= self.cutoff {
                self.leave(known);
                continue;
            }
            self.fixed[i] = Some(action);
            self.program.require(agent, (0, action), near);
            self.visit(known, offered);
            self.program.restore(&snapshot);
        }
        self.fixed[i] = None;
    }
}
