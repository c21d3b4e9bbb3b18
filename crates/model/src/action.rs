//! Outcomes, and the actions that lead to them.

use dashu_ratio::RBig;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{decimal, limits};
use crate::io::wording::listed;
use crate::tolerance::{DECIMAL_NOISE, PROBABILITY_SUM};
use crate::{Result, require};

/// Something that the principal can see and pay for.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Outcome {
    /// A name that no other outcome has.
    pub name: String,
    /// What the outcome is worth to the principal. It may be negative.
    pub reward: f64,
    /// Whether that reward is only an example, which papu then warns of. It needs format 3.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub example: bool,
    #[serde(skip)]
    is_case: bool,
}

impl Outcome {
    /// An outcome and its worth.
    pub fn new(name: impl Into<String>, reward: f64) -> Self {
        Self { name: name.into(), reward, example: false, is_case: false }
    }

    /// A case of a problem with a judge, in the place of an outcome.
    pub(crate) fn case(name: String, face_value: f64) -> Self {
        Self { name, reward: face_value, example: false, is_case: true }
    }

    /// What messages call it.
    #[doc(hidden)]
    pub fn kind(&self) -> &'static str {
        if self.is_case { "case" } else { "outcome" }
    }

    /// Such as `outcome "late"`.
    #[doc(hidden)]
    pub fn title(&self) -> String {
        format!("{} \"{}\"", self.kind(), self.name)
    }

    /// Such as "3 outcomes". Cases are named, since no file lists them.
    pub(crate) fn count(all: &[Self]) -> String {
        match all.first() {
            Some(first) if first.is_case => {
                format!("{} cases: {}", all.len(), listed(all.iter().map(|one| &one.name)))
            }
            _ => format!("{} outcomes", all.len()),
        }
    }
}

/// How often an action gives each outcome, in the order of the outcomes.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Distribution {
    /// Probabilities that sum to 1, up to their rounding.
    Probabilities(Vec<f64>),
    /// Whole numbers of trials.
    Counts(Vec<f64>),
}

/// Something that the agent can do, unseen.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Action {
    /// A name that no other action has.
    pub name: String,
    /// The action's outcomes, as written.
    #[serde(flatten)]
    pub distribution: Distribution,
}

/// A checked distribution.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Row {
    pub written: Distribution,
    pub probabilities: Vec<f64>,
    /// Whether the written numbers are divided by their sum.
    divided: bool,
    pub warning: Option<String>,
}

impl Action {
    /// An action with a probability for each outcome.
    pub fn with_probabilities(name: impl Into<String>, probabilities: Vec<f64>) -> Self {
        Self { name: name.into(), distribution: Distribution::Probabilities(probabilities) }
    }

    /// An action with a count of trials for each outcome.
    pub fn with_counts(name: impl Into<String>, counts: Vec<f64>) -> Self {
        Self { name: name.into(), distribution: Distribution::Counts(counts) }
    }

    /// The count of each outcome, if the action has counts.
    pub(crate) fn counts(&self) -> Option<&[f64]> {
        self.distribution.counts()
    }
}

impl Distribution {
    /// The count of each outcome, if these are counts.
    #[doc(hidden)]
    pub fn counts(&self) -> Option<&[f64]> {
        matches!(self, Self::Counts(_)).then(|| self.values())
    }

    #[doc(hidden)]
    pub fn values(&self) -> &[f64] {
        let (Self::Probabilities(values) | Self::Counts(values)) = self;
        values
    }
}

impl Row {
    pub fn exact(&self) -> Vec<RBig> {
        let values: Vec<RBig> = self.written.values().iter().map(|&v| decimal::exact(v)).collect();
        if !self.divided {
            return values;
        }
        let total = values.iter().fold(RBig::ZERO, |sum, v| sum + v);
        values.into_iter().map(|v| v / &total).collect()
    }

    /// Checks the row of the action with this name.
    pub fn new(name: &str, written: Distribution, outcomes: &[Outcome]) -> Result<Self> {
        let names = outcomes.iter().map(|outcome| &outcome.name);
        Self::checked(|| format!("action \"{name}\""), written, ("outcome", names))
    }

    /// Probabilities that were worked out from checked ones.
    pub fn derived(probabilities: Vec<f64>) -> Self {
        let written = Distribution::Probabilities(probabilities.clone());
        Self { written, probabilities, divided: false, warning: None }
    }

    /// Checks a row whose columns are of some kind, and have these names.
    pub fn checked<'a>(
        subject: impl Fn() -> String,
        written: Distribution,
        (kind, names): (&str, impl ExactSizeIterator<Item = &'a String>),
    ) -> Result<Self> {
        let (values, counted) = (written.values(), written.counts().is_some());
        let (one, many) =
            if counted { ("count", "counts") } else { ("probability", "probabilities") };
        require!(
            values.len() == names.len(),
            "{} has {} {many}, but there are {} {kind}s",
            subject(),
            values.len(),
            names.len()
        );
        for (&value, name) in values.iter().zip(names) {
            let what = || format!("{}: the {one} of {kind} \"{name}\"", subject());
            limits::check_not_negative(value, what)?;
            require!(!counted || value.fract() == 0.0, "{} is {value}, not a whole number", what());
        }
        let total: f64 = values.iter().sum();
        require!(total > 0.0, "{}: all its {many} are 0", subject());
        let rescaled = !counted && (total - 1.0).abs() > PROBABILITY_SUM;
        let shown = decimal::round_at(total, -12);
        require!(
            !rescaled || (total - 1.0).abs() <= rounding_allowance(values) + DECIMAL_NOISE,
            "{}: its probabilities sum to {shown}, not 1",
            subject()
        );
        let divided = counted || rescaled;
        Ok(Self {
            probabilities: values.iter().map(|v| if divided { v / total } else { *v }).collect(),
            divided,
            warning: rescaled.then(|| {
                format!("{}: its probabilities sum to {shown}; they were rescaled to 1", subject())
            }),
            written,
        })
    }
}

/// How far from 1 rounding can take a row: half a unit in the last place for each entry that is
/// not 0, and never more than a tenth. With only two entries it is at most a twentieth, since 0.5
/// and 0.4 are likelier a typing error than rounded figures.
fn rounding_allowance(values: &[f64]) -> f64 {
    let places = values.iter().map(|&v| decimal::places(v)).max().unwrap_or(0);
    let entries = values.iter().filter(|&&v| v > 0.0).count();
    (entries as f64 * 0.5 * 10f64.powi(-places)).min(if entries > 2 { 0.1 } else { 0.05 })
}
