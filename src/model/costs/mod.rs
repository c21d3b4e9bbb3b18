//! The sets that hold the agent's costs, one file for each kind.

mod ball;
mod boxed;
mod finite;
mod grid;
mod polytope;
pub(crate) mod region;
mod scaled;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub use ball::BallCosts;
pub use boxed::BoxCosts;
pub use finite::FiniteCosts;
pub use polytope::{Constraint, PolytopeCosts};
pub use scaled::ScaledCosts;

use self::region::Region;
use super::{Action, decimal, limits};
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

/// A set as the evaluator sees it.
pub(crate) enum Shape<'a> {
    Listed(&'a [Vec<f64>]),
    Convex(Region),
}

/// What every kind of set can do. All but `check` may assume that the set is valid.
pub(crate) trait Kind {
    fn check(&self, actions: &[Action]) -> Result<()>;
    fn shape(&self) -> Shape<'_>;
    /// The central guess.
    fn center(&self) -> Vec<f64>;
    /// The least and the greatest cost of each action, or wider bounds.
    fn extent(&self) -> (Vec<f64>, Vec<f64>);
    /// Whether the set may shrink to these costs, which are within its extent.
    fn admits_center(&self, _costs: &[f64]) -> bool {
        true
    }
    /// The set `delta × costs + (1 − delta) × center`.
    fn shrunk(&self, delta: f64, center: &[f64]) -> CostSet;
    /// At least the number of vectors in the cover.
    fn cover_size(&self, epsilon: f64) -> f64;
    /// Vectors of the set such that every other is within `epsilon` of one in each cost.
    fn cover(&self, epsilon: f64) -> Vec<Vec<f64>>;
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
        Self::Ball(BallCosts { center, radius, p, weights, low: None })
    }

    /// The vectors from `low` to `high` that meet every constraint.
    pub fn polytope(low: Vec<f64>, high: Vec<f64>, constraints: Vec<Constraint>) -> Self {
        Self::Polytope(PolytopeCosts { low, high, constraints })
    }

    pub(crate) fn kind(&self) -> &dyn Kind {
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

/// The point a share `delta` of the way from `from` to `to`, as a short decimal.
fn between(from: f64, to: f64, delta: f64) -> f64 {
    if delta == 1.0 || from == to {
        return to;
    }
    let (start, end) = (decimal::exact(from), decimal::exact(to));
    decimal::nearest(&(decimal::exact(delta) * (end - &start) + start))
}

/// [`between`], for each cost.
fn each_between(from: &[f64], to: &[f64], delta: f64) -> Vec<f64> {
    from.iter().zip(to).map(|(&from, &to)| between(from, to, delta)).collect()
}

/// Whether a value is at most a bound, to nine digits of the terms that it was summed from.
fn nearly_at_most(value: f64, bound: f64, terms: f64) -> bool {
    value <= bound + 1e-9 * terms
}
