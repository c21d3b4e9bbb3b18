//! Scenarios with weights, for which one payment vector with the least average regret is sought.

use crate::evaluate::best_response;
use crate::lp::Range;
use crate::lp::vector::{add_scaled_any, greatest_difference};
use crate::solve::task::{NEAR, Task};
use crate::solve::tools::{Cell, Outcome};

pub(super) struct Market<'a> {
    task: &'a Task<'a>,
    /// By falling weight.
    pub scenarios: Vec<usize>,
    /// They sum to 1.
    pub weights: Vec<f64>,
    pub costs: Vec<&'a [f64]>,
    /// The average of the best possible earnings.
    pub best: f64,
}

/// What an exact search found.
pub(super) struct Priced {
    /// No payments have a lower average regret.
    pub lower: f64,
    /// Points below the bar that was set.
    pub points: Vec<Vec<f64>>,
    pub complete: bool,
}

impl<'a> Market<'a> {
    pub fn new(task: &'a Task<'a>, mut weighted: Vec<(usize, f64)>) -> Self {
        weighted.sort_by(|one, other| other.1.total_cmp(&one.1));
        let total: f64 = weighted.iter().map(|pair| pair.1).sum();
        let (scenarios, weights): (Vec<usize>, Vec<f64>) =
            weighted.into_iter().map(|(k, weight)| (k, weight / total)).unzip();
        let best = scenarios.iter().zip(&weights).map(|(&k, weight)| weight * task.best(k)).sum();
        let costs = scenarios.iter().map(|&k| task.scenarios.costs(k)).collect();
        Self { task, scenarios, weights, costs, best }
    }

    /// The average regret under the given expected pays. Writes each scenario's action.
    #[inline(always)]
    pub fn regret(&self, pays: &[f64], actions: &mut Vec<usize>) -> f64 {
        actions.clear();
        let mut regret = self.best;
        for (costs, weight) in self.costs.iter().zip(&self.weights) {
            let (action, gains) = best_response(&self.task.instance.rewards, pays, costs, NEAR);
            actions.push(action);
            regret -= weight * gains.principal;
        }
        regret
    }

    /// The most that each action can be paid by a vector whose average regret is below `bar`: what
    /// the agents are left with comes out of the total gain from trade.
    pub fn ceilings(&self, bar: f64) -> Vec<f64> {
        let rewards = &self.task.instance.rewards;
        let mut ceilings = vec![bar - self.best + 1e-7; rewards.len()];
        for (costs, weight) in self.costs.iter().zip(&self.weights) {
            let gain = greatest_difference(rewards, costs);
            ceilings
                .iter_mut()
                .zip(*costs)
                .for_each(|(most, cost)| *most += weight * (gain + cost));
        }
        ceilings
    }

    /// The cheapest point that buys these actions, one per scenario. `near` is the pays of a point
    /// close to it.
    pub fn cheapest(&self, actions: &[usize], near: &[f64]) -> Option<Vec<f64>> {
        let (mut cell, space) = (Cell::new(self.task, &[] as &[Range]), self.task.space);
        actions
            .iter()
            .zip(&self.costs)
            .for_each(|(&action, costs)| cell.require(action, costs, near));
        cell.lp.set_cost(|cost| {
            for (&action, &weight) in actions.iter().zip(&self.weights) {
                add_scaled_any(cost, weight, space.pay(action));
            }
        });
        match &space.steps {
            Some(steps) => cell.solve_in_steps(steps, f64::INFINITY).map(|found| found.0),
            None => matches!(cell.solve(f64::INFINITY), Outcome::Least(_))
                .then(|| cell.point().to_vec()),
        }
    }
}
