//! What makes a contract the best.

use std::fmt;
use std::str::FromStr;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::Error;

/// What a contract is judged by.
#[derive(
    Debug,
    Clone,
    Copy,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    Serialize,
    Deserialize,
    JsonSchema,
)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Objective {
    /// The least worst-case regret: `OPT` less the profit.
    #[default]
    Regret,
    /// The most profit in the worst case.
    WorstCase,
    /// The largest share of `OPT` that is earned everywhere.
    Ratio,
    /// The most profit on average, by the weights of a finite set's scenarios.
    Expected,
}

impl Objective {
    /// Every objective.
    pub const ALL: &[Self] = &[Self::Regret, Self::WorstCase, Self::Ratio, Self::Expected];

    /// The name that files and the command use.
    pub fn name(self) -> &'static str {
        match self {
            Self::Regret => "regret",
            Self::WorstCase => "worst-case",
            Self::Ratio => "ratio",
            Self::Expected => "expected",
        }
    }

    /// Whether a greater value is the better, as it is for all but the regret.
    pub fn is_maximized(self) -> bool {
        self != Self::Regret
    }

    /// Whether the value is a profit.
    #[doc(hidden)]
    pub fn is_profit(self) -> bool {
        matches!(self, Self::WorstCase | Self::Expected)
    }
}

impl fmt::Display for Objective {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Objective {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL.iter().copied().find(|one| one.name() == name).ok_or_else(|| {
            let names = Vec::from_iter(Self::ALL.iter().map(|one| one.name())).join(", ");
            Error::Input(format!("\"{name}\" is not an objective; the objectives are {names}"))
        })
    }
}
