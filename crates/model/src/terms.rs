//! Every rule on payments, as the user states it.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Outcome, PerOutcome, Rules, limits};
use crate::diagnostic::Result;
use crate::{require, say};

/// The rules that every payment vector obeys, including the best one for known costs. They add a
/// floor, tiers and caps by outcome to the [`Rules`].
///
/// ```
/// use papu::Terms;
///
/// let terms = Terms::default()
///     .with_min_payment(5.0)
///     .with_max_payment(vec![None, Some(40.0), Some(80.0)])
///     .with_same_pay(["failed", "passed on retry"]);
/// let problem = papu::examples::get("vendor", None)?.with_terms(terms)?;
/// assert_eq!(problem.least_payments(), [5.0; 3]);
/// # Ok::<(), papu::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[schemars(rename = "Rules", description = "Limits that every payment vector obeys.")]
#[non_exhaustive]
pub struct Terms {
    /// The least that an outcome may pay: one number, or one for each outcome. Above 0 it is a base
    /// fee, and below 0 it allows a penalty.
    #[serde(skip_serializing_if = "PerOutcome::is_default")]
    #[schemars(with = "InFile<f64>")]
    pub min_payment: PerOutcome<f64>,
    /// The most that an outcome may pay: one number, or one for each outcome with null for no cap.
    #[serde(skip_serializing_if = "PerOutcome::is_default")]
    #[schemars(with = "InFile<Option<f64>>")]
    pub max_payment: PerOutcome<Option<f64>>,
    /// Groups of outcomes, by name, that must pay alike.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub same_pay: Vec<Vec<String>>,
    /// Whether an outcome listed later must never pay less.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub monotone: bool,
}

/// The forms that a floor or a cap may take in a problem's file.
#[derive(Serialize, JsonSchema)]
#[serde(untagged)]
#[schemars(inline)]
pub(crate) enum InFile<T> {
    /// The same for every outcome.
    All(T),
    /// One for each outcome.
    Each(Vec<T>),
    /// For some outcomes, or cases, by name.
    Named(BTreeMap<String, T>),
}

impl Terms {
    /// These terms with a floor: an `f64`, or a `Vec` with one for each outcome.
    #[must_use]
    pub fn with_min_payment(self, floor: impl Into<PerOutcome<f64>>) -> Self {
        Self { min_payment: floor.into(), ..self }
    }

    /// These terms with a cap: an `Option<f64>`, or a `Vec` with one for each outcome.
    #[must_use]
    pub fn with_max_payment(self, cap: impl Into<PerOutcome<Option<f64>>>) -> Self {
        Self { max_payment: cap.into(), ..self }
    }

    /// These terms with one more group of outcomes that must pay alike.
    #[must_use]
    pub fn with_same_pay(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.same_pay.push(names.into_iter().map(Into::into).collect());
        self
    }

    /// These terms, with or without the rule that later outcomes never pay less.
    #[must_use]
    pub fn with_monotone(self, monotone: bool) -> Self {
        Self { monotone, ..self }
    }

    /// Whether there is no rule.
    pub fn is_empty(&self) -> bool {
        self.are_rules() && self.rules().is_empty()
    }

    /// The same, with a list of amounts that are all alike as one.
    pub(crate) fn shortened(self) -> Self {
        let (min_payment, max_payment) =
            (self.min_payment.shortened(), self.max_payment.shortened());
        Self { min_payment, max_payment, ..self }
    }

    /// Whether [`Rules`] can say all of this.
    pub(crate) fn are_rules(&self) -> bool {
        self.min_payment.is_default()
            && self.same_pay.is_empty()
            && (matches!(self.max_payment, PerOutcome::All(_)) || self.max_payment.is_default())
    }

    /// The part of these terms that [`Rules`] can say.
    pub(super) fn rules(&self) -> Rules {
        let max_payment = if let PerOutcome::All(cap) = self.max_payment { cap } else { None };
        Rules { max_payment, monotone: self.monotone }
    }

    /// These terms with that part replaced. Caps by outcome stay unless `rules` has a cap.
    pub(super) fn with_rules(self, rules: Rules) -> Self {
        let max_payment = match (self.max_payment, rules.max_payment) {
            (each @ PerOutcome::Each(_), None) => each,
            (_, cap) => PerOutcome::All(cap),
        };
        Self { max_payment, monotone: rules.monotone, ..self }
    }

    /// Checks each rule by itself. Returns the outcomes of each group that must pay alike.
    pub(crate) fn check(&self, outcomes: &[Outcome]) -> Result<Vec<Vec<usize>>> {
        self.min_payment.check("min-payment", outcomes)?;
        self.max_payment.check("max-payment", outcomes)?;
        limits::check(self.same_pay.len(), limits::OUTCOMES, "groups in same_pay")?;
        let group = |names: &Vec<String>| {
            let place = |name: &String| outcome_named(outcomes, name).map_err(|e| e.at("same_pay"));
            let mut places = names.iter().map(place).collect::<Result<Vec<usize>>>()?;
            places.sort_unstable();
            places.dedup();
            require!(
                places.len() > 1,
                "same_pay: a group needs two or more different outcomes, but one has {}",
                names.first().map_or("none".into(), |name| format!("only \"{name}\""))
            );
            Ok(places)
        };
        self.same_pay.iter().map(group).collect()
    }
}

/// How many outcomes an error lists.
const OUTCOMES_LISTED: usize = 8;

/// The place of the outcome that has this name.
fn outcome_named(outcomes: &[Outcome], name: &str) -> Result<usize> {
    outcomes.iter().position(|outcome| outcome.name == name).ok_or_else(|| {
        let names = outcomes.iter().take(OUTCOMES_LISTED).map(|one| format!("\"{}\"", one.name));
        let more = if outcomes.len() > OUTCOMES_LISTED { " and more" } else { "" };
        let names = Vec::from_iter(names).join(", ");
        let kind = outcomes.first().map_or("outcome", Outcome::kind);
        say!("there is no {kind} \"{name}\"; the {kind}s are {names}{more}")
    })
}
