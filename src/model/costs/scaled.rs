//! One cost vector, times an unknown factor.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Kind, check_per_action};
use crate::Result;
use crate::error::require;
use crate::model::{Action, limits};

/// Costs that rise and fall together, such as known hours at an unknown wage.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ScaledCosts {
    /// The cost of each action when the factor is 1.
    pub base: Vec<f64>,
    /// The least factor.
    pub low: f64,
    /// The greatest factor.
    pub high: f64,
}

impl Kind for ScaledCosts {
    fn check(&self, actions: &[Action]) -> Result<()> {
        let Self { base, low, high } = self;
        check_per_action(base, actions, "base cost")?;
        limits::check_not_negative(*low, || "the low factor".into())?;
        limits::check_not_negative(*high, || "the high factor".into())?;
        require!(
            low <= high,
            "the low factor, {low}, is above the high factor, {high}, so the cost set is empty"
        );
        let highest: Vec<f64> = base.iter().map(|cost| cost * high).collect();
        check_per_action(&highest, actions, "highest cost")
    }
}
