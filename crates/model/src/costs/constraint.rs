//! A linear inequality on the costs.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::tolerance::MEMBERSHIP;
use crate::{Action, Result, limits, require};
use papu_lp::vector::inner;

/// The inequality `coefficients · costs ≤ at_most`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Constraint {
    /// One number per action.
    pub coefficients: Vec<f64>,
    /// The most that the weighted sum of costs may be.
    pub at_most: f64,
}

impl Constraint {
    /// The inequality `coefficients · costs ≤ at_most`.
    pub fn new(coefficients: Vec<f64>, at_most: f64) -> Self {
        Self { coefficients, at_most }
    }

    /// Whether the costs meet the inequality, loosened (`side` 1) or tightened (−1) by rounding.
    pub(super) fn admits(&self, costs: &[f64], side: f64) -> bool {
        let terms: f64 = self.coefficients.iter().zip(costs).map(|(k, c)| (k * c).abs()).sum();
        nearly_at_most(inner(&self.coefficients, costs), self.at_most, side * terms)
    }

    pub(super) fn check(&self, actions: &[Action]) -> Result<()> {
        require!(
            self.coefficients.len() == actions.len(),
            "there are {} coefficients, but {} actions",
            self.coefficients.len(),
            actions.len()
        );
        for (&value, action) in self.coefficients.iter().zip(actions) {
            limits::check_amount(value, || {
                format!("the coefficient of action \"{}\"", action.name)
            })?;
        }
        limits::check_amount(self.at_most, || "at_most".into())
    }
}
/// Whether a value is at most a bound, allowing for rounding in the terms that it was summed from.
pub(super) fn nearly_at_most(value: f64, bound: f64, terms: f64) -> bool {
    value <= bound + MEMBERSHIP * terms
}
