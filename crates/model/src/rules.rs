//! Limits on what the principal may pay.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The two rules on payments that need no list of outcomes. [`Terms`](crate::Terms) has them all.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Rules {
    /// The most that any outcome may pay.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_payment: Option<f64>,
    /// Whether an outcome listed later must never pay less.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub monotone: bool,
}

impl Rules {
    /// These rules, with a cap on every payment.
    #[must_use]
    pub fn with_max_payment(self, cap: f64) -> Self {
        Self { max_payment: Some(cap), ..self }
    }

    /// These rules, with or without the rule that later outcomes never pay less.
    #[must_use]
    pub fn with_monotone(self, monotone: bool) -> Self {
        Self { monotone, ..self }
    }

    /// Whether there is no rule.
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// Whether payments obey the rules.
    pub fn allow(&self, payments: &[f64]) -> bool {
        self.max_payment.is_none_or(|cap| payments.iter().all(|&p| p <= cap))
            && (!self.monotone || payments.is_sorted())
    }
}
