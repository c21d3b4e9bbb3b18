//! How a run ended.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// How a run ended. The bounds hold under every status.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// The bounds are within the gap.
    Optimal,
    /// Time ran out first, or the share of it that a search had.
    TimeLimit,
    /// The run was cancelled.
    Interrupted,
    /// The method aims at no gap, as with a confidence, or it can go no further.
    Approximate,
}

impl Status {
    /// The name that files use.
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::TimeLimit => "time-limit",
            Self::Interrupted => "interrupted",
            Self::Approximate => "approximate",
        }
    }
}

impl std::fmt::Display for Status {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(self.name())
    }
}
