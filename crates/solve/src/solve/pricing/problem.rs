//! Weighted scenarios, and what one payment vector earns on them.
//!
//! The searches minimize the *shortfall*: the average target less the average profit. That is the
//! average loss itself unless the objective is a ratio. Pays are stacked.

use crate::program::{Agent, IncentiveProgram};
use crate::solve::task::Task;
use papu_lp::Range;
use papu_lp::vector::{add_scaled_any, falling};
use papu_model::Loss;
use papu_model::tolerance::{SCREENING, SEARCH_TIE};

pub(in crate::solve) struct PricingProblem<'a> {
    task: &'a Task<'a>,
    /// By falling weight.
    pub scenarios: Vec<usize>,
    /// They sum to 1.
    pub weights: Vec<f64>,
    pub agents: Vec<Agent<'a>>,
    /// A bound on the greatest loss, as a function of the average profit.
    pub loss: Loss,
    /// The task's gap, as a shortfall.
    pub gap: f64,
}

/// What an exact search found.
pub(in crate::solve) struct Priced {
    /// No payments have a lower shortfall.
    pub lower: f64,
    /// Points below the cutoff that was set.
    pub points: Vec<Vec<f64>>,
    pub complete: bool,
}

impl<'a> PricingProblem<'a> {
    pub fn new(task: &'a Task<'a>, mut weighted: Vec<(usize, f64)>) -> Self {
        weighted.sort_by_cached_key(|one| falling(one.1));
        let total: f64 = weighted.iter().map(|pair| pair.1).sum();
        let (scenarios, weights): (Vec<usize>, Vec<f64>) =
            weighted.into_iter().map(|(k, weight)| (k, weight / total)).unzip();
        let loss = Loss::average(scenarios.iter().map(|&k| task.loss(k)), &weights);
        let agents = scenarios.iter().map(|&k| task.scenarios.agent(k)).collect();
        Self { task, scenarios, weights, agents, loss, gap: task.gap * loss.scale }
    }

    /// Each scenario's agent, with its weight.
    #[inline(always)]
    pub fn weighted(&self) -> impl Iterator<Item = (Agent<'a>, f64)> {
        self.agents.iter().copied().zip(self.weights.iter().copied())
    }

    /// The most that can be earned from the scenario at a place.
    pub fn optimum(&self, place: usize) -> f64 {
        self.task.scenarios.optima[self.scenarios[place]].high
    }

    /// The shortfall that no payments go below.
    pub fn least_shortfall(&self) -> f64 {
        let most = self.weights.iter().enumerate().map(|(i, weight)| weight * self.optimum(i));
        self.loss.shortfall(most.sum())
    }

    /// The shortfall under the given pays. Writes each scenario's action.
    #[inline(always)]
    pub fn shortfall(&self, pays: &[f64], actions: &mut Vec<usize>) -> f64 {
        actions.clear();
        let mut shortfall = self.loss.target;
        for (agent, weight) in self.weighted() {
            let (action, payoffs) = agent.respond(agent.own(pays), SEARCH_TIE);
            actions.push(action);
            shortfall -= weight * payoffs.profit;
        }
        shortfall
    }

    /// The most that the agents can get on average from a vector whose shortfall is below `cutoff`,
    /// since it comes out of the first-best surplus.
    pub fn most_utility(&self, cutoff: f64) -> f64 {
        let surplus = self.weighted().map(|(agent, weight)| weight * agent.surplus());
        SCREENING + cutoff - self.loss.shortfall(surplus.sum())
    }

    /// The cheapest allowed point that buys these actions, one per scenario. `near` is a point
    /// close to it.
    pub fn cheapest(&self, actions: &[usize], near: &[f64]) -> Option<Vec<f64>> {
        let (task, weighted) = (self.task, || self.weighted().zip(actions));
        let mut program = IncentiveProgram::new(task.space, &[], task.clock);
        for ((agent, _), &action) in weighted() {
            match task.margin > 0.0 {
                true => self.keep_worst(&mut program, agent, action, near),
                false => program.require(agent, (0, action), near),
            }
        }
        program.lp.set_cost(|cost| {
            for ((agent, weight), &action) in weighted() {
                add_scaled_any(cost, weight, task.pay.row(agent.first() + action));
            }
        });
        program.best_allowed(f64::INFINITY).map(|(point, _)| point)
    }

    /// Under a margin, keeps the principal's profit from an agent at least that of `action`. Each
    /// other action gets the [safeguard](crate::branching::Safeguard) that is nearer to holding at
    /// the point `near`.
    fn keep_worst(
        &self,
        program: &mut IncentiveProgram,
        agent: Agent,
        action: usize,
        near: &[f64],
    ) {
        let (pay, rewards) = (self.task.space.pay(agent.technology), &agent.technology.rewards);
        let (task, near) = (self.task, &pay.pays(near));
        let (best, payoffs) = agent.without_margin().respond(near, 0.0);
        for other in (0..near.len()).filter(|&other| other != action) {
            let within = task.margin - (payoffs.utility - near[other] + agent.costs[other]);
            let lead = rewards[action] - rewards[other];
            let harm = lead - (near[action] - near[other]);
            if other != best && within < harm {
                agent.add_deterrence_row(&mut program.lp, task.space, (0, best), (0, other));
            } else {
                let write = |row: &mut [f64]| pay.write_lead(action, other, row);
                program.lp.add_row(Range::at_least(lead), write);
            }
        }
    }

    /// An allowed point in place of one from the relaxed space, which has these actions.
    pub fn allowed_near(&self, point: &[f64], actions: &[usize]) -> Option<Vec<f64>> {
        self.task.space.allowed_or(point, || self.cheapest(actions, point))
    }
}
