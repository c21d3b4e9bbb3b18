//! One period of a history: what was offered, and what came of it.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::diagnostic::Result;
use crate::{Outcome, PerOutcome, limits, require};

/// The payments that applied for a while, and the outcomes that were seen under them.
///
/// ```
/// use papu::{Period, Settings};
///
/// let problem = papu::examples::get("vendor", None)?;
/// let trial = Period::new(vec![0.0, 0.0, 50.0], vec![330.0, 920.0, 1250.0]);
/// let first = papu::solve(&problem, &Settings::default())?;
/// let renewal = papu::solve(&problem.with_history(vec![trial])?, &Settings::default())?;
/// assert!(renewal.regret.upper < first.regret.lower);
/// # Ok::<(), papu::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(description = "The payments that applied for a while, and the outcomes under them.")]
#[non_exhaustive]
pub struct Period {
    /// What to call it, such as its dates.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// What each outcome, or case, paid. They need not meet today's rules.
    pub payments: Vec<f64>,
    /// How often each came, unless the agent declined.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub counts: Option<Vec<f64>>,
    /// Whether the agent declined these payments.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub declined: bool,
    /// With a judge, the chance of an audit at that time: one number, or one for each verdict. The
    /// payments and the counts are then for the cases at that rate. The default is the problem's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub audit_rate: Option<PerOutcome<f64>>,
}

impl Period {
    /// Payments, and how often each outcome came under them.
    pub fn new(payments: Vec<f64>, counts: Vec<f64>) -> Self {
        Self { name: None, payments, counts: Some(counts), declined: false, audit_rate: None }
    }

    /// Payments that the agent declined.
    pub fn declined(payments: Vec<f64>) -> Self {
        Self { name: None, payments, counts: None, declined: true, audit_rate: None }
    }

    /// This period, with a name.
    #[must_use]
    pub fn with_name(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// This period, at an audit rate: an `f64`, or a `Vec` with one for each verdict.
    #[must_use]
    pub fn with_audit_rate(self, rate: impl Into<PerOutcome<f64>>) -> Self {
        Self { audit_rate: Some(rate.into()), ..self }
    }

    /// Checks it against the outcomes, or the cases, of a problem.
    #[doc(hidden)]
    pub fn check(&self, outcomes: &[Outcome]) -> Result<()> {
        let lists = [("payments", Some(&self.payments)), ("counts", self.counts.as_ref())];
        for (what, list) in lists {
            let (given, wanted) = (list.map_or(outcomes.len(), Vec::len), outcomes.len());
            require!(given == wanted, "there are {given} {what}, but {}", Outcome::count(outcomes));
        }
        for (&payment, outcome) in self.payments.iter().zip(outcomes) {
            limits::check_amount(payment, || format!("the payment of {}", outcome.title()))?;
        }
        let Some(counts) = &self.counts else {
            require!(self.declined, "it needs \"counts\", or else \"declined\": true");
            return Ok(());
        };
        require!(!self.declined, "an agent who declined has no outcomes, but there are counts");
        for (&count, outcome) in counts.iter().zip(outcomes) {
            let what = || format!("the count of {}", outcome.title());
            limits::check_not_negative(count, what)?;
            require!(count.fract() == 0.0, "{} is {count}, not a whole number", what());
        }
        let (tasks, most) = (counts.iter().sum::<f64>(), limits::VOLUME);
        require!(tasks > 0.0, "the counts are all 0");
        require!(tasks <= most as f64, "the counts add up to {tasks:e}, and the limit is {most}");
        Ok(())
    }
}
