//! How the agent differs from an exact optimizer who has nothing else to do.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::limits;
use crate::{Result, require};

/// How the agent decides. By default it optimizes exactly, and gets nothing by declining.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct AgentModel {
    /// The agent may make any choice that is less than this far below its best, and makes the one
    /// that is worst for the principal. At 0 it takes its best, and ties go to the principal.
    #[serde(skip_serializing_if = "is_zero")]
    #[schemars(range(min = 0))]
    pub margin: f64,
    /// What declining is worth to the agent. It has the effect of adding this to every cost. It may be
    /// negative only for a risk-averse agent, and then needs format 3.
    #[serde(skip_serializing_if = "is_zero")]
    pub outside_option: f64,
}

fn is_zero(amount: &f64) -> bool {
    *amount == 0.0
}

impl AgentModel {
    /// This agent, with a margin.
    #[must_use]
    pub fn with_margin(self, margin: f64) -> Self {
        Self { margin, ..self }
    }

    /// This agent, with an outside option.
    #[must_use]
    pub fn with_outside_option(self, outside_option: f64) -> Self {
        Self { outside_option, ..self }
    }

    /// Whether there is neither a margin nor an outside option.
    pub fn is_default(&self) -> bool {
        *self == Self::default()
    }

    /// Refuses an outside option that only a utility of pay gives a meaning.
    #[doc(hidden)]
    pub fn check_risk_neutral(self) -> Result<()> {
        let amount = self.outside_option;
        require!(
            amount >= 0.0,
            "the outside option is {amount}, but it may not be negative, except in `optimal` with a \
             utility for a risk-averse agent"
        );
        Ok(())
    }

    pub(super) fn check(self) -> Result<()> {
        limits::check_not_negative(self.margin, || "the margin".into())?;
        limits::check_amount(self.outside_option, || "the outside option".into())
    }
}
