//! An amount that is given once, or for each outcome.

use std::fmt;
use std::marker::PhantomData;

use schemars::JsonSchema;
use serde::de::value::SeqAccessDeserializer;
use serde::de::{self, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use super::{Outcome, limits};
use crate::diagnostic::{Diagnostic, Result, key};
use crate::{require, say};

/// A value for all the outcomes alike, or one for each in order.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[serde(untagged)]
#[schemars(inline)]
pub enum PerOutcome<T> {
    /// The same for every outcome.
    All(T),
    /// One for each outcome.
    Each(Vec<T>),
}

/// Serde's own reading of an untagged enum would lose the place and the cause of a fault.
impl<'de, T: Deserialize<'de> + Default + From<f64>> Deserialize<'de> for PerOutcome<T> {
    fn deserialize<D: Deserializer<'de>>(input: D) -> std::result::Result<Self, D::Error> {
        input.deserialize_any(Amounts(PhantomData))
    }
}

struct Amounts<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de> + Default + From<f64>> Visitor<'de> for Amounts<T> {
    type Value = PerOutcome<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number, or a list with one for each outcome")
    }

    fn visit_unit<E: de::Error>(self) -> std::result::Result<Self::Value, E> {
        Ok(PerOutcome::default())
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> std::result::Result<Self::Value, E> {
        Ok(PerOutcome::All(value.into()))
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> std::result::Result<Self::Value, E> {
        self.visit_f64(value as f64)
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> std::result::Result<Self::Value, E> {
        self.visit_f64(value as f64)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> std::result::Result<Self::Value, E> {
        match text.trim().parse() {
            Ok(value) => self.visit_f64(value),
            Err(_) => Err(E::invalid_type(de::Unexpected::Str(text), &self)),
        }
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> std::result::Result<Self::Value, A::Error> {
        Vec::deserialize(SeqAccessDeserializer::new(list)).map(PerOutcome::Each)
    }
}

impl<T: Default> Default for PerOutcome<T> {
    fn default() -> Self {
        Self::All(T::default())
    }
}

impl<T> From<T> for PerOutcome<T> {
    fn from(value: T) -> Self {
        Self::All(value)
    }
}

impl<T> From<Vec<T>> for PerOutcome<T> {
    fn from(values: Vec<T>) -> Self {
        Self::Each(values)
    }
}

impl<T: Copy + Default + PartialEq> PerOutcome<T> {
    /// The value for the outcome at this place in the list.
    pub fn get(&self, outcome: usize) -> T {
        match self {
            Self::All(value) => *value,
            Self::Each(values) => values.get(outcome).copied().unwrap_or_default(),
        }
    }

    /// Whether this says what leaving the rule out would.
    pub fn is_default(&self) -> bool {
        match self {
            Self::All(value) => *value == T::default(),
            Self::Each(values) => values.iter().all(|value| *value == T::default()),
        }
    }

    /// The same, as one value if all are alike.
    pub(crate) fn shortened(self) -> Self {
        match &self {
            Self::Each(values) if values.iter().all(|value| *value == values[0]) => {
                Self::All(self.get(0))
            }
            _ => self,
        }
    }

    /// Checks that there is a value for each outcome, and that each is an amount.
    pub(crate) fn check(&self, rule: &'static str, outcomes: &[Outcome]) -> Result<()>
    where
        T: Into<Option<f64>>,
    {
        if let Self::Each(values) = self {
            let (given, count) = (values.len(), outcomes.len());
            require!(
                given == count,
                "{} has {given} entries, but there are {}",
                key(rule),
                Outcome::count(outcomes)
            );
        }
        (0..outcomes.len()).try_for_each(|w| {
            let amount = self.get(w).into().unwrap_or_default();
            // The fault is a sentence that lacks its subject.
            let checked = limits::check_amount(amount, String::new);
            checked.map_err(|fault| say!("{}{fault}", self.describe(rule, &outcomes[w])))
        })
    }

    /// The rule's name, with the outcome's if the values differ by outcome.
    pub(super) fn describe(&self, rule: &'static str, outcome: &Outcome) -> Diagnostic {
        match self {
            Self::All(_) => say!("{}", key(rule)),
            Self::Each(_) => say!("{} for {}", key(rule), outcome.title()),
        }
    }
}
