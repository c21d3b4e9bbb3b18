//! Each cost in its own range.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Kind, check_per_action};
use crate::Result;
use crate::error::require;
use crate::model::Action;

/// Each cost in its own range, whatever the others are.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct BoxCosts {
    /// The least cost of each action.
    pub low: Vec<f64>,
    /// The greatest cost of each action.
    pub high: Vec<f64>,
}

pub(super) fn check_ranges(low: &[f64], high: &[f64], actions: &[Action]) -> Result<()> {
    check_per_action(low, actions, "low cost")?;
    check_per_action(high, actions, "high cost")?;
    for ((low, high), action) in low.iter().zip(high).zip(actions) {
        require!(
            low <= high,
            "action \"{}\": its low cost, {low}, is above its high cost, {high}, so the cost set is empty",
            action.name
        );
    }
    Ok(())
}

impl Kind for BoxCosts {
    fn check(&self, actions: &[Action]) -> Result<()> {
        check_ranges(&self.low, &self.high, actions)
    }
}
