//! The agent's utility of pay, `u`, and its inverse `h`.

use std::fmt;
use std::str::FromStr;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Error, Result};
use papu_model::decimal::{exact, nearest};
use papu_model::io::wording::quoted;
use papu_model::tolerance::OPERATION_ROUNDING;
use papu_model::{limits, require};

/// What a payment `x` is worth to a risk-averse agent. It reads and prints as `sqrt`, `log`,
/// `power:2` or `exponential:0.1`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(into = "String", try_from = "String")]
#[schemars(with = "String")]
#[non_exhaustive]
pub enum Utility {
    /// `√x`.
    Sqrt,
    /// `ln x`.
    Log,
    /// `x^(1−γ)/(1−γ)`, for a relative risk aversion `γ` of 0 or more. At 1 it is `ln x`.
    Power(f64),
    /// `−e^(−ax)`, for an absolute risk aversion `a` above 0.
    Exponential(f64),
}

impl Utility {
    pub(super) fn check(self) -> Result<()> {
        let (most, least, largest) =
            (limits::RELATIVE_AVERSION, limits::SMALLEST_SCALE, limits::AMOUNT);
        match self {
            Self::Sqrt | Self::Log => {}
            Self::Power(aversion) => require!(
                (0.0..=most).contains(&aversion),
                "the risk aversion of power is {aversion}, but it must be from 0 to {most}"
            ),
            Self::Exponential(aversion) => require!(
                (least..=largest).contains(&aversion),
                "the risk aversion of exponential is {aversion}, but it must be above 0: from \
                 {least:e} to {largest:e}"
            ),
        }
        Ok(())
    }
}

impl fmt::Display for Utility {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let number = papu_model::io::wording::number_text;
        match *self {
            Self::Sqrt => f.write_str("sqrt"),
            Self::Log => f.write_str("log"),
            Self::Power(aversion) => write!(f, "power:{}", number(aversion)),
            Self::Exponential(aversion) => write!(f, "exponential:{}", number(aversion)),
        }
    }
}

impl FromStr for Utility {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let plain = text.trim().to_lowercase();
        let parts = plain.split_once(':').map(|(name, value)| (name.trim(), value.trim().parse()));
        let found = match (&*plain, parts) {
            ("sqrt", _) => Self::Sqrt,
            ("log", _) => Self::Log,
            (_, Some(("power", Ok(aversion)))) => Self::Power(aversion),
            (_, Some(("exponential", Ok(aversion)))) => Self::Exponential(aversion),
            _ => {
                return Err(Error::Input(format!(
                    "{} is not a utility; write sqrt or log, or give the risk aversion, as in \
                     power:2 or exponential:0.1",
                    quoted(text)
                )));
            }
        };
        found.check().map(|()| found)
    }
}

impl From<Utility> for String {
    fn from(utility: Utility) -> Self {
        utility.to_string()
    }
}

impl TryFrom<String> for Utility {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

/// A utility, ready for arithmetic.
#[derive(Debug, Clone, Copy)]
pub(super) enum Curve {
    Log,
    /// `factor × x^exponent`, where `exponent = 1 − aversion`.
    Power {
        factor: f64,
        exponent: f64,
        aversion: f64,
    },
    Exponential {
        aversion: f64,
    },
}

impl Curve {
    pub fn new(utility: Utility) -> Self {
        match utility {
            Utility::Sqrt => Self::Power { factor: 1.0, exponent: 0.5, aversion: 0.5 },
            Utility::Log | Utility::Power(1.0) => Self::Log,
            Utility::Power(aversion) => {
                // Near 1, a difference of doubles would lose most digits of the decimal.
                let exponent = nearest(&(exact(1.0) - exact(aversion)));
                Self::Power { factor: 1.0 / exponent, exponent, aversion }
            }
            Utility::Exponential(aversion) => Self::Exponential { aversion },
        }
    }

    /// `u(pay)`. It may be −∞.
    pub fn of(self, pay: f64) -> f64 {
        match self {
            Self::Log => pay.ln(),
            Self::Power { factor, exponent, .. } => factor * pay.powf(exponent),
            Self::Exponential { aversion } => -(-aversion * pay).exp(),
        }
    }

    /// `h(utility)`, the pay that gives it. It is infinite if none does.
    pub fn pay(self, utility: f64) -> f64 {
        match self {
            _ if utility >= self.supremum() => f64::INFINITY,
            Self::Log => utility.exp(),
            Self::Power { factor, exponent, .. } => {
                (utility / factor).max(0.0).powf(1.0 / exponent)
            }
            Self::Exponential { aversion } => -(-utility).ln() / aversion,
        }
    }

    /// What the utility nears as the pay grows.
    pub fn supremum(self) -> f64 {
        if self.of(f64::INFINITY).is_finite() { 0.0 } else { f64::INFINITY }
    }

    /// Whether a pay below 0 has a utility.
    pub fn takes_penalties(self) -> bool {
        matches!(self, Self::Exponential { .. })
    }

    /// `h′ = 1/u′` at a pay: the price of one more unit of utility.
    pub fn slope(self, pay: f64) -> f64 {
        match self {
            Self::Log => pay,
            Self::Power { factor, exponent, aversion } => pay.powf(aversion) / (factor * exponent),
            Self::Exponential { aversion } => (aversion * pay).exp() / aversion,
        }
    }

    /// The pay at which the [slope](Self::slope) is this, which must be above 0.
    pub fn pay_at_slope(self, slope: f64) -> f64 {
        match self {
            Self::Log => slope,
            Self::Power { factor, exponent, aversion } => {
                (slope * factor * exponent).powf(1.0 / aversion)
            }
            Self::Exponential { aversion } => (aversion * slope).ln() / aversion,
        }
    }

    /// `h″/h′` at a utility.
    pub fn bend(self, utility: f64) -> f64 {
        match self {
            Self::Log => 1.0,
            Self::Power { exponent, aversion, .. } => aversion / (exponent * utility),
            Self::Exponential { .. } => -1.0 / utility,
        }
    }

    /// How far a computed utility may be from that of the decimal that its pay stands for. An error
    /// in the pay or in the exponent grows with the logarithm of the result.
    pub fn rounding(self, utility: f64) -> f64 {
        let size = utility.abs();
        OPERATION_ROUNDING
            * match self {
                Self::Log => size + 1.0,
                _ if size == 0.0 => 0.0,
                Self::Power { factor, exponent, .. } => {
                    size * (1.0 + exponent.abs() + (utility / factor).ln().abs())
                }
                Self::Exponential { .. } => size * (1.0 + size.ln().abs()),
            }
    }
}
