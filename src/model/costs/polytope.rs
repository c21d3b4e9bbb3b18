//! A box cut by linear inequalities.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Kind, boxed};
use crate::Result;
use crate::error::require;
use crate::model::{Action, limits};

/// Ranges of costs, and what is known about how they relate.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct PolytopeCosts {
    /// The least cost of each action.
    pub low: Vec<f64>,
    /// The greatest cost of each action.
    pub high: Vec<f64>,
    /// The inequalities that the costs meet.
    pub constraints: Vec<Constraint>,
}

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

    fn check(&self, actions: &[Action]) -> Result<()> {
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

impl Kind for PolytopeCosts {
    fn check(&self, actions: &[Action]) -> Result<()> {
        boxed::check_ranges(&self.low, &self.high, actions)?;
        limits::check(self.constraints.len(), limits::CONSTRAINTS, "constraints")?;
        for (i, constraint) in self.constraints.iter().enumerate() {
            constraint.check(actions).map_err(|error| error.at(format!("constraint {}", i + 1)))?;
        }
        Ok(())
    }
}
