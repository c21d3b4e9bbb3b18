//! The classes of contract.

use std::fmt;
use std::str::FromStr;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::Error;

/// The kind of contract to search among.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Class {
    /// One payment for each outcome.
    #[default]
    Deterministic,
    /// Several deterministic contracts, of which the agent picks one.
    Menu,
    /// A lottery over deterministic contracts, drawn before the agent acts.
    Randomized,
    /// Several lotteries, of which the agent picks one.
    RandomizedMenu,
    /// One share, from 0 to 1, of each reward, on top of any floor. A negative reward adds nothing.
    Linear,
    /// One amount for every outcome from some place in the list on, and the floor before it.
    Threshold,
}

impl Class {
    /// Every class, from the simplest to the richest.
    pub const ALL: &[Self] = &[
        Self::Linear,
        Self::Threshold,
        Self::Deterministic,
        Self::Menu,
        Self::Randomized,
        Self::RandomizedMenu,
    ];

    /// The name that files and the command use.
    pub fn name(self) -> &'static str {
        match self {
            Self::Deterministic => "deterministic",
            Self::Menu => "menu",
            Self::Randomized => "randomized",
            Self::RandomizedMenu => "randomized-menu",
            Self::Linear => "linear",
            Self::Threshold => "threshold",
        }
    }

    /// Whether every contract of `other` is in this class.
    pub fn contains(self, other: Self) -> bool {
        match other {
            _ if matches!(self, Self::Linear | Self::Threshold) => self == other,
            Self::Linear | Self::Threshold | Self::Deterministic => true,
            _ => self == other || self == Self::RandomizedMenu,
        }
    }

    /// Whether the class has lotteries.
    pub fn is_randomized(self) -> bool {
        matches!(self, Self::Randomized | Self::RandomizedMenu)
    }

    /// Whether the class has menus.
    pub fn has_menus(self) -> bool {
        matches!(self, Self::Menu | Self::RandomizedMenu)
    }

    /// The one of the paper's four classes that has menus or not, and lotteries or not.
    pub(super) fn shaped(menus: bool, lotteries: bool) -> Self {
        match (menus, lotteries) {
            (false, false) => Self::Deterministic,
            (true, false) => Self::Menu,
            (false, true) => Self::Randomized,
            (true, true) => Self::RandomizedMenu,
        }
    }
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Class {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL.iter().copied().find(|class| class.name() == name).ok_or_else(|| {
            let names: Vec<&str> = Self::ALL.iter().map(|class| class.name()).collect();
            Error::Input(format!("\"{name}\" is not a class; the classes are {}", names.join(", ")))
        })
    }
}
