//! A judge and its audits, as the user states them.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Distribution, PerOutcome};

/// What the parties see in place of a task's outcome: a verdict, which may be wrong.
///
/// ```
/// use papu::{Audit, Confusion, Judge};
///
/// let errors = Confusion::probabilities(vec![vec![0.9, 0.1], vec![0.5, 0.5], vec![0.0, 1.0]]);
/// let problem = papu::examples::get("vendor", None)?
///     .with_judge(Judge::new(["rejected", "accepted"], errors))?
///     .with_audit(Audit::new(20.0, vec![0.0, 0.1]))?;
/// let solution = papu::solve(&problem, &papu::Settings::default())?;
/// assert_eq!(solution.cases[..2], ["accepted / failed", "rejected"]);
/// # Ok::<(), papu::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Judge {
    /// The names of the verdicts, from worst to best.
    pub verdicts: Vec<String>,
    /// How the work of any action is judged, unless it has a matrix of its own.
    pub shared: Confusion,
    /// Those matrices, by the action's name, as for a method that games the judge.
    pub own: BTreeMap<String, Confusion>,
}

/// A confusion matrix: for each true outcome, how often it gets each verdict.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Confusion {
    /// A row for each outcome, and a column for each verdict. In an action's own matrix, a row of
    /// counts that are all 0 stands for the shared row.
    pub rows: Vec<Vec<f64>>,
    /// Whether the numbers are counts of trials, and not probabilities.
    pub are_counts: bool,
    /// For an action whose counts were scaled up from a sample, how many trials with each verdict
    /// had their outcome checked. Each row then adds up to the action's count of that outcome.
    pub checked: Option<Vec<f64>>,
}

/// Checks of tasks after the work, each of which shows the true outcome.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Audit {
    /// What one audit costs the principal.
    pub cost: f64,
    /// The chance that a task is audited: one number, or one for each verdict.
    pub rate: PerOutcome<f64>,
}

impl Judge {
    /// A judge that treats the work of every action alike.
    pub fn new(verdicts: impl IntoIterator<Item = impl Into<String>>, shared: Confusion) -> Self {
        let verdicts = verdicts.into_iter().map(Into::into).collect();
        Self { verdicts, shared, own: BTreeMap::new() }
    }

    /// This judge, with a matrix for one action alone.
    #[must_use]
    pub fn with_action(mut self, name: impl Into<String>, own: Confusion) -> Self {
        self.own.insert(name.into(), own);
        self
    }
}

impl Confusion {
    /// For each outcome, the probability of each verdict.
    pub fn probabilities(rows: Vec<Vec<f64>>) -> Self {
        Self { rows, are_counts: false, checked: None }
    }

    /// For each outcome, the count of trials that got each verdict.
    pub fn counts(rows: Vec<Vec<f64>>) -> Self {
        Self { rows, are_counts: true, checked: None }
    }

    /// These counts, as scaled up from so many checked trials with each verdict.
    #[must_use]
    pub fn with_checked(self, checked: Vec<f64>) -> Self {
        Self { checked: Some(checked), ..self }
    }

    /// The trials with a verdict, or the sum of its probabilities.
    #[doc(hidden)]
    pub fn column_sum(&self, verdict: usize) -> f64 {
        self.rows.iter().map(|row| row[verdict]).sum()
    }

    pub(super) fn written(&self, outcome: usize) -> Distribution {
        let kind = if self.are_counts { Distribution::Counts } else { Distribution::Probabilities };
        kind(self.rows[outcome].clone())
    }

    /// This matrix as if each count were this many times as large.
    pub(crate) fn multiply_counts(&mut self, factor: f64) {
        let all = self.rows.iter_mut().chain(&mut self.checked).flatten();
        all.filter(|_| self.are_counts).for_each(|count| *count *= factor);
    }
}

impl Audit {
    /// The cost of one audit, and a rate: an `f64`, or a `Vec` with one for each verdict.
    pub fn new(cost: f64, rate: impl Into<PerOutcome<f64>>) -> Self {
        Self { cost, rate: rate.into() }
    }

    /// These audits at another rate.
    #[must_use]
    pub fn with_rate(self, rate: impl Into<PerOutcome<f64>>) -> Self {
        Self { rate: rate.into(), ..self }
    }
}
