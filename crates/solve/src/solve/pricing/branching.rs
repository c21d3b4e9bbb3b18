//! Exact pricing by depth-first branch and bound on each scenario's action.
//!
//! A scenario that is not yet fixed earns at most `OPT`. It also earns at most its first-best
//! surplus less what any one action offers the agent, which is linear. Whichever of these is the
//! least at the parent's point counts.
//!
//! Under a margin, the action that is fixed is the agent's best, and each scenario has one more
//! variable: the *harm* that it does by taking another. If an action does more harm than that, the
//! node is split on its [`Safeguard`].

use super::problem::{Priced, PricingProblem};
use crate::branching::{DepthFirst, Safeguard};
use crate::program::{IncentiveProgram, Minimum, Snapshot};
use crate::solve::task::Task;
use papu_lp::Range;
use papu_lp::vector::{add_scaled_any, argmax, rising};

/// Nodes in a brief search.
const BRIEF_NODES: usize = 20_000;
/// A node here takes a linear program, and counts as this many of a spatial search.
const NODE_COST: usize = 4;
/// A node this deep is left unresolved, to spare the stack.
const MOST_DEPTH: usize = 1_000;
/// A further point must be better than the last by this share of the gap.
const STEP_OF_GAP: f64 = 0.1;

struct Tree<'a> {
    task: &'a Task<'a>,
    problem: &'a PricingProblem<'a>,
    program: IncentiveProgram<'a>,
    /// For each of the problem's scenarios, its action if that is fixed.
    fixed: Vec<Option<usize>>,
    /// The scenarios and actions that have a safeguard.
    guarded: Vec<(usize, usize)>,
    /// Each scenario's first-best surplus.
    surpluses: Vec<f64>,
    /// The shortfall if no scenario is fixed.
    least: f64,
    cutoff: f64,
    nodes_left: usize,
    /// The points that were found, and whether no node was left for lack of work or time.
    points: Vec<Vec<f64>>,
    complete: bool,
    spare: Vec<Snapshot>,
}

/// Looks for points below `cutoff`, with the work of `nodes` nodes at most.
pub(super) fn price(task: &Task, problem: &PricingProblem, cutoff: f64, nodes: usize) -> Priced {
    let harms = vec![Range::POSITIVE; if task.margin > 0.0 { problem.scenarios.len() } else { 0 }];
    let mut tree = Tree {
        task,
        problem,
        program: IncentiveProgram::new(task.space, &harms, task.clock),
        fixed: vec![None; problem.scenarios.len()],
        guarded: Vec::new(),
        surpluses: problem.agents.iter().map(|agent| agent.surplus()).collect(),
        least: problem.least_shortfall(),
        cutoff,
        nodes_left: if task.brief { BRIEF_NODES } else { nodes / NODE_COST },
        points: Vec::new(),
        complete: true,
        spare: Vec::new(),
    };
    let lower = tree.visit(tree.least, &vec![None; problem.scenarios.len()]);
    Priced { lower, points: tree.points, complete: tree.complete }
}

impl<'a> DepthFirst for Tree<'a> {
    type Program = IncentiveProgram<'a>;

    fn program(&mut self) -> (&mut Self::Program, &mut Vec<Snapshot>) {
        (&mut self.program, &mut self.spare)
    }

    fn cutoff(&self) -> f64 {
        self.cutoff
    }

    fn is_spent(&self) -> bool {
        self.nodes_left == 0
    }
}

impl Tree<'_> {
    /// Leaves a node with this bound unsearched.
    fn give_up<B>(&mut self, _: B, bound: f64) -> f64 {
        self.complete = false;
        bound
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
        let each = || self.fixed.iter().zip(offered).enumerate();
        let fixed = || each().filter_map(|(i, (a, b))| Some((i, a.or(*b)?)));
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

    /// `offered` has, for each scenario that is not fixed, the action whose utility bounds its
    /// profit.
    fn visit(&mut self, known: f64, offered: &[Option<usize>]) -> f64 {
        self.nodes_left = self.nodes_left.saturating_sub(1);
        if self.fixed.iter().flatten().count() + self.guarded.len() > MOST_DEPTH {
            return self.give_up((), known);
        }
        let rest = self.set_cost(offered);
        let bound = match self.program.solve(self.cutoff - rest) {
            Minimum::Is(pay) => known.max(rest + pay),
            Minimum::AtLeast(pay) => return known.max(rest + pay),
            Minimum::Unknown => return known,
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
                None => self.branch_on_action(i, bound, (&point, own(i)), next),
                Some(best) => self.branch_on_harm(i, best, actions[i], (bound, next)),
            },
            _ => bound,
        }
    }

    /// What a fixed scenario adds to the shortfall by taking `action` and not its `best`, beyond
    /// what the program counts.
    fn uncounted_harm(&self, i: usize, best: usize, action: usize, pays: &[f64]) -> f64 {
        if self.task.margin == 0.0 || action == best || self.guarded.contains(&(i, action)) {
            return f64::MIN;
        }
        let counted = self.program.lp.point()[self.task.space.dimension() + i];
        self.excess(i, action, pays[action]) - self.excess(i, best, pays[best] + counted)
    }

    /// Gives an action of a fixed scenario each safeguard in turn.
    fn branch_on_harm(
        &mut self,
        i: usize,
        best: usize,
        action: usize,
        (bound, offered): (f64, &[Option<usize>]),
    ) -> f64 {
        let (task, agent) = (self.task, self.problem.agents[i]);
        let lead = agent.technology.rewards[best] - agent.technology.rewards[action];
        let visit = |tree: &mut Self, safeguard, bound| {
            let lp = &mut tree.program.lp;
            if safeguard == Safeguard::OutOfReach {
                agent.add_deterrence_row(lp, task.space, (0, best), (0, action));
            } else {
                lp.add_row(Range::at_least(lead), |row| {
                    task.space.pay(agent.technology).write_lead(best, action, row);
                    row[task.space.dimension() + i] = 1.0;
                });
            }
            tree.visit(bound, offered)
        };
        self.guarded.push((i, action));
        let children = Safeguard::BOTH.map(|safeguard| (safeguard, bound));
        let least = self.branch_or_skip(task.clock, children, visit, Self::give_up);
        self.guarded.pop();
        least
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
                self.points.push(point);
            }
        }
        actions
    }

    /// Fixes a scenario to each of its actions in turn, the most promising first.
    fn branch_on_action(
        &mut self,
        i: usize,
        bound: f64,
        (near, pays): (&[f64], &[f64]),
        offered: &[Option<usize>],
    ) -> f64 {
        let agent = self.problem.agents[i];
        let utility = agent.utility(pays);
        let mut actions = Vec::from_iter((0..pays.len()).filter(|&a| !agent.is_redundant(a)));
        let likely = |a: usize| self.excess(i, a, agent.costs[a] + utility);
        actions.sort_by_cached_key(|&a| rising(likely(a)));
        // The bound without this scenario's share.
        let rest = self.set_cost(&Vec::from_iter(
            offered.iter().enumerate().map(|(j, a)| a.filter(|_| j != i)),
        ));
        let base = match self.program.solve(f64::INFINITY) {
            Minimum::Is(pay) => rest + pay,
            _ => self.least,
        };
        // The agent takes no action whose pay is below its cost.
        let child = |a: usize| (a, bound.max(base + self.excess(i, a, agent.costs[a])));
        let children = Vec::from_iter(actions.into_iter().map(child));
        let visit = |tree: &mut Self, action, bound| {
            tree.fixed[i] = Some(action);
            tree.program.require(agent, (0, action), near);
            tree.visit(bound, offered)
        };
        let least = self.branch_or_skip(self.task.clock, children, visit, Self::give_up);
        self.fixed[i] = None;
        least
    }
}
