//! The purchase around a contract: its size, its currency, and what it replaces.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Outcome, PerOutcome, limits};
use crate::diagnostic::{Result, key};
use crate::require;

/// What is bought, and what it replaces. Amounts are for one task. Only `fallback` changes which
/// contract is best.
///
/// ```
/// let deal = papu::Deal::default().with_volume(50_000).with_unit("USD");
/// let problem = papu::examples::get("vendor", None)?.with_deal(deal)?;
/// let figures = papu::solve(&problem, &papu::Settings::default())?.deal.unwrap();
/// assert!(figures.assured <= figures.profit.lower);
/// # Ok::<(), papu::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[schemars(description = "What is bought, and what it replaces. Amounts are for one task.")]
#[non_exhaustive]
pub struct Deal {
    /// How many tasks are bought.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 1))]
    pub volume: Option<u64>,
    /// How many tasks are paid at once. The default is the volume.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 1))]
    pub invoice: Option<u64>,
    /// The currency, such as `USD`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<String>,
    /// What the principal earns if the agent declines. The default is 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fallback: Option<f64>,
    /// The present price, and the outcomes seen under it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub today: Option<Today>,
}

/// The present price, and the outcomes seen under it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Today {
    /// One number, or one for each outcome.
    pub payments: PerOutcome<f64>,
    /// How often each outcome was seen. Only a price that is one number can do without.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub counts: Option<Vec<f64>>,
}

impl Today {
    /// A price, which is an `f64` or a `Vec` with one for each outcome, and any counts.
    pub fn new(payments: impl Into<PerOutcome<f64>>, counts: Option<Vec<f64>>) -> Self {
        Self { payments: payments.into(), counts }
    }

    fn check(&self, outcomes: &[Outcome]) -> Result<()> {
        self.payments.check("today-payments", outcomes)?;
        let Some(counts) = &self.counts else {
            require!(
                matches!(self.payments, PerOutcome::All(_)),
                "today's price differs by outcome, so it needs {}: how often each was seen",
                key("today-counts")
            );
            return Ok(());
        };
        PerOutcome::Each(counts.clone()).check("today-counts", outcomes)?;
        for (&count, outcome) in counts.iter().zip(outcomes) {
            limits::check_not_negative(count, || {
                format!("today's count of outcome \"{}\"", outcome.name)
            })?;
        }
        require!(counts.iter().any(|&count| count > 0.0), "today's counts are all 0");
        Ok(())
    }
}

impl Deal {
    /// This deal, for so many tasks.
    #[must_use]
    pub fn with_volume(self, tasks: u64) -> Self {
        Self { volume: Some(tasks), ..self }
    }

    /// This deal, with so many tasks paid at once.
    #[must_use]
    pub fn with_invoice(self, tasks: u64) -> Self {
        Self { invoice: Some(tasks), ..self }
    }

    /// This deal, in a currency.
    #[must_use]
    pub fn with_unit(self, unit: impl Into<String>) -> Self {
        Self { unit: Some(unit.into()), ..self }
    }

    /// This deal, in which the principal earns this much if the agent declines.
    #[must_use]
    pub fn with_fallback(self, amount: f64) -> Self {
        Self { fallback: Some(amount), ..self }
    }

    /// This deal, in place of a present one.
    #[must_use]
    pub fn with_today(self, today: Today) -> Self {
        Self { today: Some(today), ..self }
    }

    /// Whether nothing is stated.
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// How many tasks are paid at once: the invoice, or else the volume, or else 1.
    pub fn tasks_per_invoice(&self) -> u64 {
        self.invoice.or(self.volume).unwrap_or(1)
    }

    pub(super) fn check(&self, outcomes: &[Outcome]) -> Result<()> {
        for (tasks, name) in [(self.volume, "volume"), (self.invoice, "invoice")] {
            let (tasks, most) = (tasks.unwrap_or(1), limits::VOLUME);
            require!(tasks > 0, "the {name} is 0, but it must be 1 task or more");
            require!(tasks <= most, "the {name} is {tasks} tasks, and the limit is {most}");
        }
        if let (Some(invoice), Some(volume)) = (self.invoice, self.volume) {
            require!(
                invoice <= volume,
                "the invoice is {invoice} tasks, which is more than the volume of {volume}"
            );
        }
        limits::check_amount(self.fallback.unwrap_or(0.0), || "the fallback".into())?;
        self.today.iter().try_for_each(|today| today.check(outcomes))
    }
}
