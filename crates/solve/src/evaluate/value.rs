//! Bounds on a value by any objective, and how they are written.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::Objective;

/// Two proved bounds on a regret, a profit or a ratio. A ratio is a share, such as 0.8.
///
/// A contract that loses money where `OPT` is 0 earns no share of it. Its ratio is −∞, which JSON
/// writes as `null`. Any ratio below minus a million is given in that way too.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Value {
    /// The value is at least this.
    #[serde(with = "or_null")]
    #[schemars(with = "f64", extend("type" = ["number", "null"]))]
    pub lower: f64,
    /// The value is at most this.
    #[serde(with = "or_null")]
    #[schemars(with = "f64", extend("type" = ["number", "null"]))]
    pub upper: f64,
}

#[doc(hidden)]
impl Value {
    pub fn new(lower: f64, upper: f64) -> Self {
        Self { lower, upper }
    }

    /// The two bounds in order. Where they cross by a rounding error, the limit gives way.
    pub fn between(objective: Objective, reached: f64, limit: f64) -> Self {
        match objective.is_maximized() {
            true => Self { lower: reached, upper: limit.max(reached) },
            false => Self { lower: limit.min(reached), upper: reached },
        }
    }

    /// The bound that a contract is proved to reach.
    pub fn reached(self, objective: Objective) -> f64 {
        if objective.is_maximized() { self.lower } else { self.upper }
    }

    /// The bound that is not passed: in a solution by any contract of the class, and in an
    /// evaluation by the contract itself.
    pub fn limit(self, objective: Objective) -> f64 {
        if objective.is_maximized() { self.upper } else { self.lower }
    }

    /// The distance between the bounds, which is 0 if both are −∞.
    pub fn width(self) -> f64 {
        if self.lower == self.upper { 0.0 } else { self.upper - self.lower }
    }

    /// The bounds on a value that these bounds on its loss stand for.
    pub(crate) fn of_loss(objective: Objective, lower: f64, upper: f64) -> Self {
        let (lower, upper) = if objective.is_maximized() { (upper, lower) } else { (lower, upper) };
        Self { lower: objective.value_of(lower), upper: objective.value_of(upper) }
    }

    /// What a result that has no value is first read with.
    pub(crate) fn unknown() -> Self {
        Self { lower: f64::NAN, upper: f64::NAN }
    }
}

/// A number that may be −∞, which is then written as `null`.
pub(crate) mod or_null {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub fn serialize<S: Serializer>(value: &f64, to: S) -> Result<S::Ok, S::Error> {
        value.is_finite().then_some(value).serialize(to)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<f64, D::Error> {
        Ok(Option::deserialize(from)?.unwrap_or(f64::NEG_INFINITY))
    }
}

/// Completes serde's derived functions for a result that is marked `remote = "Self"`. A result
/// that was saved without a `value` is one for the regret, so it takes those bounds.
macro_rules! value_defaults_to_regret {
    ($result:ty) => {
        impl serde::Serialize for $result {
            fn serialize<S: serde::Serializer>(
                &self,
                to: S,
            ) -> std::result::Result<S::Ok, S::Error> {
                Self::serialize(self, to)
            }
        }

        impl<'de> serde::Deserialize<'de> for $result {
            fn deserialize<D: serde::Deserializer<'de>>(
                from: D,
            ) -> std::result::Result<Self, D::Error> {
                let mut result = Self::deserialize(from)?;
                if result.value.lower.is_nan() {
                    result.value = result.regret.into();
                }
                Ok(result)
            }
        }
    };
}
pub(crate) use value_defaults_to_regret;
