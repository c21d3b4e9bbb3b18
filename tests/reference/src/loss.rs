//! Every objective as a *loss*, of which less is better: the regret, or else minus the value.
//! Amounts are shares of the scale, and a ratio is a plain share.

use dashu_int::UBig;
use papu::{Contract, FiniteCosts, Objective, Value};

use crate::model::Model;
use crate::{Q, SLACK, dot, exact, sum};

/// Stands in for an infinite loss. As a double it is infinite.
pub fn endless() -> Q {
    Q::from(UBig::from(10u8).pow(400))
}

/// The loss of earning `profit` where `OPT` is `best`.
pub fn at(objective: Objective, best: &Q, profit: &Q) -> Q {
    match objective {
        Objective::Regret => best - profit,
        Objective::WorstCase | Objective::Expected => -profit,
        Objective::Ratio if !best.is_zero() => -profit / best,
        Objective::Ratio if *profit < Q::ZERO => endless(),
        Objective::Ratio => -Q::ONE,
        _ => panic!("an unknown objective"),
    }
}

/// A contract's loss at some costs, digit for digit.
pub fn replayed(objective: Objective, model: &Model, contract: &Contract, written: &[f64]) -> Q {
    let costs = model.costs(written);
    at(objective, &model.best_possible(&costs), &model.replay(contract, &costs).1)
}

/// A contract's loss in each of the scenarios, which are the whole of a finite set or any vectors
/// of another.
pub fn in_each(
    objective: Objective,
    model: &Model,
    contract: &Contract,
    scenarios: &[Vec<f64>],
) -> Vec<Q> {
    let each = scenarios.iter().enumerate();
    each.map(|(k, costs)| replayed(objective, model.of(k), contract, costs)).collect()
}

/// The loss on a finite set, from those in its scenarios. Only `expected` heeds the weights.
pub fn joined(objective: Objective, set: &FiniteCosts, losses: Vec<Q>) -> Q {
    match objective {
        Objective::Expected => dot(&shares(set), &losses),
        _ => losses.into_iter().max().unwrap(),
    }
}

/// A contract's loss on a finite set.
pub fn on(objective: Objective, model: &Model, contract: &Contract, set: &FiniteCosts) -> Q {
    joined(objective, set, in_each(objective, model, contract, &set.scenarios))
}

/// Each scenario's weight as a share of them all.
pub fn shares(set: &FiniteCosts) -> Vec<Q> {
    let weight = |k: usize| set.weights.as_ref().map_or(Q::ONE, |weights| exact(weights[k]));
    let total = sum((0..set.scenarios.len()).map(weight));
    (0..set.scenarios.len()).map(|k| weight(k) / &total).collect()
}

/// Bounds on a loss.
#[derive(Debug, Clone, Copy)]
pub struct Losses {
    pub lower: f64,
    pub upper: f64,
}

impl Losses {
    /// What papu's bounds on a value say of the loss.
    pub fn stated(objective: Objective, model: &Model, value: impl Into<Value>) -> Self {
        let Value { lower, upper, .. } = value.into();
        match objective {
            Objective::Regret => Self { lower: model.share(lower), upper: model.share(upper) },
            Objective::Ratio => Self { lower: -upper, upper: -lower },
            _ => Self { lower: -model.share(upper), upper: -model.share(lower) },
        }
    }

    /// The bounds, each moved outward by [`SLACK`]. A ratio has no scale and may be of any size, so
    /// beyond ±1 its slack is a share of itself.
    pub fn widened(self, objective: Objective) -> Self {
        let slack = |loss: f64| match objective {
            Objective::Ratio if loss.is_finite() => SLACK * loss.abs().max(1.0),
            _ => SLACK,
        };
        Self { lower: self.lower - slack(self.lower), upper: self.upper + slack(self.upper) }
    }

    pub fn hold(self, loss: f64) -> bool {
        self.lower <= loss && loss <= self.upper
    }

    /// How far apart the bounds are. Two that are both infinite have met.
    pub fn width(self) -> f64 {
        if self.lower == self.upper { 0.0 } else { self.upper - self.lower }
    }
}
