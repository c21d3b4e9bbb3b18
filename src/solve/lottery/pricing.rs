//! The pricing problem: the one payment vector whose average loss over weighted scenarios is least.
//! It is the Bayesian contract problem, and is NP-hard.

use crate::lp::Range;
use crate::lp::vector::add_scaled_any;
use crate::model::Loss;
use crate::program::{Agent, IncentiveProgram};
use crate::solve::task::Task;
use crate::tolerance::{SCREENING, SEARCH_TIE};

pub(in crate::solve) struct PricingProblem<'a> {
    task: &'a Task<'a>,
    /// By falling weight.
    pub scenarios: Vec<usize>,
    /// They sum to 1.
    pub weights: Vec<f64>,
    pub costs: Vec<&'a [f64]>,
    /// The average loss, as a function of the average profit.
    pub loss: Loss,
}

/// What an exact search found.
pub(super) struct Priced {
    /// No payments have a lower average loss.
    pub lower: f64,
    /// Points below the cutoff that was set.
    pub points: Vec<Vec<f64>>,
    pub complete: bool,
}

impl<'a> PricingProblem<'a> {
    pub fn new(task: &'a Task<'a>, mut weighted: Vec<(usize, f64)>) -> Self {
        weighted.sort_by(|one, other| other.1.total_cmp(&one.1));
        let total: f64 = weighted.iter().map(|pair| pair.1).sum();
        let (scenarios, weights): (Vec<usize>, Vec<f64>) =
            weighted.into_iter().map(|(k, weight)| (k, weight / total)).unzip();
        let loss = Loss::average(scenarios.iter().map(|&k| task.loss(k)), &weights);
        let costs = scenarios.iter().map(|&k| task.scenarios.costs(k)).collect();
        Self { task, scenarios, weights, costs, loss }
    }

    /// Each scenario's agent, with its weight.
    #[inline(always)]
    fn agents(&self) -> impl Iterator<Item = (Agent<'a>, f64)> {
        let first = self.task.scenarios.agent(self.scenarios[0]);
        self.costs.iter().zip(&self.weights).map(move |(&costs, &w)| (Agent { costs, ..first }, w))
    }

    /// The average loss that no payments go below.
    pub fn least_loss(&self) -> f64 {
        let least = self.scenarios.iter().map(|&k| self.task.scenarios.least_loss(k));
        least.zip(&self.weights).fold(0.0, |sum, (least, weight)| sum + weight * least)
    }

    /// The average loss under the given pays. Writes each scenario's action.
    #[inline(always)]
    pub fn average_loss(&self, pays: &[f64], actions: &mut Vec<usize>) -> f64 {
        actions.clear();
        let mut loss = self.loss.of(0.0);
        for (agent, weight) in self.agents() {
            let (action, payoffs) = agent.respond(pays, SEARCH_TIE);
            actions.push(action);
            loss -= weight * payoffs.profit;
        }
        loss
    }

    /// The most that each action can be paid by a vector whose average loss is below `cutoff`: the
    /// agents' utility comes out of the first-best surplus.
    pub fn ceilings(&self, cutoff: f64) -> Vec<f64> {
        let mut ceilings =
            vec![SCREENING - self.loss.least_profit(cutoff); self.task.rewards.len()];
        for (agent, weight) in self.agents() {
            let surplus = agent.surplus();
            ceilings
                .iter_mut()
                .zip(agent.costs)
                .for_each(|(most, c)| *most += weight * (surplus + c));
        }
        ceilings
    }

    /// The cheapest allowed point that buys these actions, one per scenario. `near` is the pays of
    /// a point close to it.
    pub fn cheapest(&self, actions: &[usize], near: &[f64]) -> Option<Vec<f64>> {
        let (task, weighted) = (self.task, || self.agents().zip(actions));
        let mut program = IncentiveProgram::new(task.space, &[], task.clock);
        for ((agent, _), &action) in weighted() {
            match task.margin > 0.0 {
                true => self.keep_worst(&mut program, agent, action, near),
                false => program.require(agent, (0, action), near),
            }
        }
        program.lp.set_cost(|cost| {
            weighted().for_each(|((_, weight), &a)| add_scaled_any(cost, weight, task.pay.row(a)));
        });
        program.best_allowed(f64::INFINITY).map(|(point, _)| point)
    }

    /// Under a margin, keeps the principal's profit from an agent at least that of `action`. Each
    /// other action is to be no worse for the principal or else out of reach, whichever is nearer
    /// to being so under the pays `near`.
    fn keep_worst(
        &self,
        program: &mut IncentiveProgram,
        agent: Agent,
        action: usize,
        near: &[f64],
    ) {
        let (task, (best, payoffs)) = (self.task, agent.without_margin().respond(near, 0.0));
        for other in (0..near.len()).filter(|&other| other != action) {
            let within = task.margin - (payoffs.utility - near[other] + agent.costs[other]);
            let lead = task.rewards[action] - task.rewards[other];
            let harm = lead - (near[action] - near[other]);
            if other != best && within < harm {
                agent.add_deterrence_row(&mut program.lp, task.space, (0, best), (0, other));
            } else {
                let write = |row: &mut [f64]| task.pay.write_lead(action, other, row);
                program.lp.add_row(Range::at_least(lead), write);
            }
        }
    }

    /// An allowed point in place of one from the relaxed space, which has these actions and pays.
    pub fn allowed_near(&self, point: &[f64], actions: &[usize], pays: &[f64]) -> Option<Vec<f64>> {
        self.task.space.allowed_or(point, || self.cheapest(actions, pays))
    }
}
