//! The profit that a search must assure.

use std::fmt;
use std::str::FromStr;

use serde::Deserialize;

use crate::{Error, Result, limits};
use papu_model::{decimal, require};

/// The least that a contract must earn even if the agent has methods that the problem does not
/// list. Parses from `60` or from `90%`.
#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[serde(try_from = "Given")]
#[non_exhaustive]
pub enum Assure {
    /// This much for each task.
    Amount(f64),
    /// This share, from 0 to 1, of the most that a single contract can assure.
    Share(f64),
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Given {
    Number(f64),
    Text(String),
}

impl TryFrom<Given> for Assure {
    type Error = Error;

    fn try_from(given: Given) -> Result<Self> {
        match given {
            Given::Number(amount) => Ok(Self::Amount(amount)),
            Given::Text(text) => text.parse(),
        }
    }
}

impl FromStr for Assure {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let number = |text: &str| text.trim().parse().ok().filter(|x: &f64| x.is_finite());
        let found = match text.trim().strip_suffix('%') {
            Some(percent) => number(percent).map(|x| Self::Share(decimal::product(x, 0.01))),
            None => number(text).map(Self::Amount),
        };
        let advice =
            "write an amount for one task, such as 60, or a share of the most, such as 90%";
        found.ok_or_else(|| Error::Input(advice.into()))
    }
}

impl fmt::Display for Assure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Share(share) if share.is_finite() => {
                write!(f, "{}%", decimal::product(share, 100.0))
            }
            Self::Amount(number) | Self::Share(number) => write!(f, "{number}"),
        }
    }
}

impl Assure {
    /// The amount, if the `most` that can be assured is this. A share of a loss is a greater loss.
    #[doc(hidden)]
    pub fn amount(self, most: f64) -> f64 {
        match self {
            Self::Amount(amount) => amount,
            Self::Share(share) => {
                decimal::product(if most < 0.0 { 2.0 - share } else { share }, most)
            }
        }
    }

    pub(super) fn check(self) -> Result<()> {
        match self {
            Self::Amount(amount) => limits::check_amount(amount, || "the profit to assure".into()),
            Self::Share(share) => {
                require!(
                    (0.0..=1.0).contains(&share),
                    "the share to assure is {self}, but it must be from 0% to 100% of the most"
                );
                Ok(())
            }
        }
    }
}
