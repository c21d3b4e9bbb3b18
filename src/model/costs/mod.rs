//! The sets that hold the agent's costs, one file for each kind.

mod ball;
mod boxed;
mod finite;
mod polytope;
mod scaled;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub use ball::BallCosts;
pub use boxed::BoxCosts;
pub use finite::FiniteCosts;
pub use polytope::{Constraint, PolytopeCosts};
pub use scaled::ScaledCosts;

use super::{Action, limits};
use crate::Result;
use crate::error::require;

/// What the principal knows of the agent's costs: a set that holds the vector of one cost per
/// action. [`Problem::new`](crate::Problem::new) checks it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(tag = "type", rename_all = "lowercase")]
#[non_exhaustive]
pub enum CostSet {
    /// A list of cost vectors.
    Finite(FiniteCosts),
    /// Each cost in its own range.
    Box(BoxCosts),
    /// One vector, times an unknown factor.
    Scaled(ScaledCosts),
    /// The vectors near a center.
    Ball(BallCosts),
    /// A box cut by linear inequalities.
    Polytope(PolytopeCosts),
}

/// What every kind of set can do.
trait Kind {
    fn check(&self, actions: &[Action]) -> Result<()>;
}

impl CostSet {
    /// The listed vectors.
    pub fn finite(scenarios: Vec<Vec<f64>>) -> Self {
        Self::Finite(FiniteCosts { scenarios, names: None })
    }

    /// The listed vectors, each with a name.
    pub fn named(scenarios: Vec<Vec<f64>>, names: Vec<String>) -> Self {
        Self::Finite(FiniteCosts { scenarios, names: Some(names) })
    }

    /// Each cost from its `low` to its `high`.
    pub fn boxed(low: Vec<f64>, high: Vec<f64>) -> Self {
        Self::Box(BoxCosts { low, high })
    }

    /// `base` times a factor from `low` to `high`.
    pub fn scaled(base: Vec<f64>, low: f64, high: f64) -> Self {
        Self::Scaled(ScaledCosts { base, low, high })
    }

    /// `center + weights∘x` with `‖x‖p ≤ radius` and no cost negative. `p` may be infinite.
    pub fn ball(center: Vec<f64>, radius: f64, p: f64, weights: Option<Vec<f64>>) -> Self {
        Self::Ball(BallCosts { center, radius, p, weights })
    }

    /// The vectors from `low` to `high` that meet every constraint.
    pub fn polytope(low: Vec<f64>, high: Vec<f64>, constraints: Vec<Constraint>) -> Self {
        Self::Polytope(PolytopeCosts { low, high, constraints })
    }

    fn kind(&self) -> &dyn Kind {
        match self {
            Self::Finite(set) => set,
            Self::Box(set) => set,
            Self::Scaled(set) => set,
            Self::Ball(set) => set,
            Self::Polytope(set) => set,
        }
    }

    pub(crate) fn check(&self, actions: &[Action]) -> Result<()> {
        self.kind().check(actions)
    }
}

/// Checks a list of one number per action, none negative. `what` names one such number.
pub(crate) fn check_per_action(values: &[f64], actions: &[Action], what: &str) -> Result<()> {
    require!(
        values.len() == actions.len(),
        "there are {} {what}s, but {} actions",
        values.len(),
        actions.len()
    );
    values.iter().zip(actions).try_for_each(|(&value, action)| {
        limits::check_not_negative(value, || format!("the {what} of action \"{}\"", action.name))
    })
}
