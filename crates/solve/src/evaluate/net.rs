//! From a problem to the [net](Problem::net) one that the solvers get, and from their result back.
//!
//! The fallback is taken off every reward, and added back to every profit. A regret and a ratio
//! stay as they are. With a judge, the payments that they return are turned into those of its
//! cases.

use std::sync::Arc;

use super::{ActionPrice, Evaluation, Optimum, Response, Sampling, Simulation, Value, WorstCase};
use crate::{Objective, Problem, Progress, Result, Settings};
use papu_model::decimal::{self, exact};

/// A result that holds profits.
pub(crate) trait Profits {
    /// Adds an amount to each. `objective` says what its values are of.
    fn raise(&mut self, by: f64, objective: Objective);

    /// Turns any payments that it holds into those of the problem's cases, and names these.
    fn by_case(&mut self, _: &Problem) {}
}

/// Does `work` on the problem that the solvers get, and gives its result for the one that was
/// stated.
pub(crate) fn on_net<T: Profits>(
    problem: &Problem,
    settings: &Settings,
    work: impl FnOnce(&Problem, &Settings) -> Result<T>,
) -> Result<T> {
    let fallback = problem.fallback();
    let mut net = settings.clone();
    if let Some(observer) = settings.observer.clone().filter(|_| fallback != 0.0) {
        net.observer = Some(Arc::new(move |now: &Progress| {
            let by = if now.objective.is_profit() { fallback } else { 0.0 };
            observer(&Progress { lower: now.lower + by, upper: now.upper + by, ..*now });
        }));
    }
    let mut found = work(&problem.net(), &net)?;
    if fallback != 0.0 {
        found.raise(fallback, settings.objective);
    }
    found.by_case(problem);
    Ok(found)
}

/// The sum of two decimals, as the nearest double.
pub(crate) fn sum(profit: f64, by: f64) -> f64 {
    if by == 0.0 { profit } else { decimal::nearest(&(exact(profit) + exact(by))) }
}

/// The same for a lower bound, which stays one.
pub(crate) fn lower_sum(profit: f64, by: f64) -> f64 {
    if by == 0.0 || !profit.is_finite() {
        profit
    } else {
        decimal::at_most(&(exact(profit) + exact(by)))
    }
}

impl Profits for Value {
    fn raise(&mut self, by: f64, objective: Objective) {
        if objective.is_profit() {
            *self = Self::new(lower_sum(self.lower, by), 0.0 - lower_sum(-self.upper, -by));
        }
    }
}

impl Profits for Sampling {
    fn raise(&mut self, by: f64, objective: Objective) {
        if objective.is_profit() {
            self.value = lower_sum(self.value, by);
        }
    }
}

impl Profits for Simulation {
    fn raise(&mut self, by: f64, objective: Objective) {
        self.figure.raise(by, objective);
        self.values.iter_mut().filter(|_| objective.is_profit()).for_each(|value| *value += by);
    }
}

impl Profits for WorstCase {
    fn raise(&mut self, by: f64, _: Objective) {
        (self.utility, self.best_possible) = (sum(self.utility, by), sum(self.best_possible, by));
    }
}

impl Profits for Response {
    fn raise(&mut self, by: f64, _: Objective) {
        (self.utility, self.best_possible) = (sum(self.utility, by), sum(self.best_possible, by));
    }
}

impl Profits for Optimum {
    fn raise(&mut self, by: f64, _: Objective) {
        self.utility = sum(self.utility, by);
        self.upper = self.upper.map(|upper| 0.0 - lower_sum(-upper, -by));
        self.first_best.iter_mut().for_each(|first| first.utility = sum(first.utility, by));
    }

    fn by_case(&mut self, problem: &Problem) {
        self.cases = problem.cases();
        problem.gather(&mut self.payments);
        self.first_best.iter_mut().for_each(|first| problem.gather(&mut first.payments));
        for ActionPrice { min_pay, min_budget, min_variance, .. } in &mut self.actions {
            let purchases = [min_pay, min_budget, min_variance].into_iter().flatten();
            purchases.for_each(|purchase| problem.gather(&mut purchase.payments));
        }
    }
}

impl Profits for Evaluation {
    fn raise(&mut self, by: f64, objective: Objective) {
        self.value.raise(by, objective);
        self.sampling.raise(by, objective);
        self.worst_case.raise(by, objective);
    }
}

impl<T: Profits> Profits for Option<T> {
    fn raise(&mut self, by: f64, objective: Objective) {
        self.iter_mut().for_each(|one| one.raise(by, objective));
    }
}

impl<T: Profits> Profits for Vec<T> {
    fn raise(&mut self, by: f64, objective: Objective) {
        self.iter_mut().for_each(|one| one.raise(by, objective));
    }
}
