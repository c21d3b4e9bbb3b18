//! Some scenarios, and what an offer is judged by in them.
//!
//! The reference's programs have no negative variables or prices. So they minimize a *shortfall*:
//! the objective's [loss](crate::loss), moved so that it is never below 0.
//!
//! | objective | shortfall |
//! | --- | --- |
//! | regret | the regret |
//! | worst case | the greatest `OPT` less the profit |
//! | ratio | 1 less the ratio |
//! | any, with weights | the average regret, which is least where the average profit is greatest |

use papu::{FiniteCosts, Objective};

use crate::model::Model;
use crate::program::{Form, Program, constant};
use crate::{Q, dot, exact, float, loss, sum};

pub struct Game<'a> {
    /// The rules and the agent, which all scenarios share.
    pub model: &'a Model,
    /// The model of each scenario's own probabilities.
    pub models: Vec<&'a Model>,
    pub costs: Vec<Vec<Q>>,
    /// Each scenario's `OPT`.
    pub best: Vec<Q>,
    /// With weights, the scenarios' average counts in place of the worst.
    pub weights: Option<Vec<Q>>,
    pub objective: Objective,
}

impl<'a> Game<'a> {
    /// The regret on the whole of a finite set, or on some vectors of another.
    pub fn new(model: &'a Model, scenarios: &[Vec<f64>], weights: Option<&[f64]>) -> Self {
        let models = (0..scenarios.len()).map(|k| model.of(k)).collect();
        Self::among(Objective::Regret, model, models, scenarios, weights)
    }

    /// An objective on the whole of a finite set.
    pub fn on(objective: Objective, model: &'a Model, set: &FiniteCosts) -> Self {
        let weights = (objective == Objective::Expected).then(|| loss::shares(set));
        Self { objective, weights, ..Self::new(model, &set.scenarios, None) }
    }

    /// An objective on any scenarios, each with its own model.
    pub fn among(
        objective: Objective,
        model: &'a Model,
        models: Vec<&'a Model>,
        scenarios: &[Vec<f64>],
        weights: Option<&[f64]>,
    ) -> Self {
        let costs: Vec<Vec<Q>> = scenarios.iter().map(|costs| model.costs(costs)).collect();
        let best = models.iter().zip(&costs).map(|(own, costs)| own.best_possible(costs)).collect();
        let weights = weights.map(|weights| weights.iter().map(|&w| exact(w)).collect());
        Self { model, models, costs, best, weights, objective }
    }

    /// The game of just these scenarios. Only with weights is its shortfall sure to be moved alike.
    pub fn only(&self, kept: &[usize]) -> Self {
        fn pick<T: Clone>(all: &[T], kept: &[usize]) -> Vec<T> {
            kept.iter().map(|&k| all[k].clone()).collect()
        }
        Self {
            models: pick(&self.models, kept),
            costs: pick(&self.costs, kept),
            best: pick(&self.best, kept),
            weights: self.weights.as_ref().map(|weights| pick(weights, kept)),
            ..*self
        }
    }

    /// The first scenario that has the same probabilities as this one.
    pub fn kind(&self, scenario: usize) -> usize {
        let own = self.models[scenario];
        self.models.iter().position(|&one| std::ptr::eq(one, own) || one.rows == own.rows).unwrap()
    }

    /// The profit at which a scenario has no shortfall. No offer earns more.
    pub fn target(&self, scenario: usize) -> &Q {
        match (self.objective, &self.weights) {
            (Objective::WorstCase, None) => self.best.iter().max().unwrap(),
            _ => &self.best[scenario],
        }
    }

    /// A scenario's part of the shortfall, at this profit.
    pub fn shortfall(&self, scenario: usize, profit: &Q) -> Q {
        match (self.objective, &self.weights) {
            (_, Some(weights)) => &weights[scenario] * (&self.best[scenario] - profit),
            (Objective::Ratio, _) => {
                Q::ONE + loss::at(Objective::Ratio, &self.best[scenario], profit)
            }
            _ => self.target(scenario) - profit,
        }
    }

    /// The shortfall that has these parts.
    pub fn joined(&self, parts: impl Iterator<Item = Q>) -> Q {
        if self.weights.is_some() { sum(parts) } else { parts.max().unwrap() }
    }

    /// The shortfall of a single contract.
    pub fn shortfall_of(&self, payments: &[Q]) -> Q {
        let profit = |k: usize| self.models[k].play(payments, &self.costs[k]).1;
        self.joined((0..self.costs.len()).map(|k| self.shortfall(k, &profit(k))))
    }

    /// The shortfall of an offer that has this loss.
    pub fn level(&self, loss: f64) -> f64 {
        let average = |weights: &[Q]| float(&dot(weights, &self.best));
        match (self.objective, &self.weights) {
            (Objective::Regret, _) => loss,
            (Objective::Ratio, None) => 1.0 + loss,
            (Objective::Ratio, Some(weights)) => (1.0 + loss) * average(weights),
            (_, None) => float(self.target(0)) + loss,
            (_, Some(weights)) => average(weights) + loss * float(&sum(weights.clone())),
        }
    }

    /// A program whose first variables make up the shortfall.
    pub fn program(&self) -> Program {
        Program { prices: self.weights.clone().unwrap_or(vec![Q::ONE]), rows: Vec::new() }
    }

    /// Makes the shortfall cover what a scenario earns less than its target.
    pub fn charge(&self, program: &mut Program, scenario: usize, profit: Form) {
        let allowance = match (self.objective, &self.weights) {
            (_, Some(_)) => (scenario, Q::ONE),
            (Objective::Ratio, _) => (0, self.best[scenario].clone()),
            _ => (0, Q::ONE),
        };
        program
            .at_most(constant(self.target(scenario).clone()), [profit, vec![allowance]].concat());
    }
}
