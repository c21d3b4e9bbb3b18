//! A cost set of any kind.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::kind::Kind;
use super::{BallCosts, BoxCosts, Constraint, FiniteCosts, PolytopeCosts, ScaledCosts};
use crate::{Action, Result};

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

impl From<FiniteCosts> for CostSet {
    fn from(set: FiniteCosts) -> Self {
        Self::Finite(set)
    }
}

impl CostSet {
    /// The listed vectors.
    pub fn finite(scenarios: Vec<Vec<f64>>) -> Self {
        Self::Finite(FiniteCosts::new(scenarios))
    }

    /// The listed vectors, each with a name.
    pub fn named(scenarios: Vec<Vec<f64>>, names: Vec<String>) -> Self {
        Self::Finite(FiniteCosts::new(scenarios).with_names(names))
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
        Self::Ball(BallCosts { center, radius, p, weights, low: None })
    }

    /// The vectors from `low` to `high` that meet every constraint.
    pub fn polytope(low: Vec<f64>, high: Vec<f64>, constraints: Vec<Constraint>) -> Self {
        Self::Polytope(PolytopeCosts { low, high, constraints })
    }

    /// The scenarios, if the set is a list of them.
    #[doc(hidden)]
    pub fn listed(&self) -> Option<&FiniteCosts> {
        if let Self::Finite(set) = self { Some(set) } else { None }
    }

    #[doc(hidden)]
    pub fn kind(&self) -> &dyn Kind {
        match self {
            Self::Finite(set) => set,
            Self::Box(set) => set,
            Self::Scaled(set) => set,
            Self::Ball(set) => set,
            Self::Polytope(set) => set,
        }
    }

    /// The set `delta × costs + (1 − delta) × center`.
    #[doc(hidden)]
    pub fn shrunk(&self, delta: f64, center: &[f64]) -> Self {
        match self {
            Self::Finite(set) => Self::Finite(set.shrunk(delta, center)),
            Self::Box(set) => Self::Box(set.shrunk(delta, center)),
            Self::Scaled(set) => Self::Scaled(set.shrunk(delta, center)),
            Self::Ball(set) => Self::Ball(set.shrunk(delta, center)),
            Self::Polytope(set) => Self::Polytope(set.shrunk(delta, center)),
        }
    }

    pub(crate) fn check(&self, actions: &[Action]) -> Result<()> {
        self.kind().check(actions)
    }
}
