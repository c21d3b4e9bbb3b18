//! What was seen in the period that is under review.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::diagnostic::{Diagnostic, Result, Warnings, option};
use crate::{Contract, require, say};

/// The outcomes of one period, and which of a contract's payments applied.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Seen {
    /// How often each outcome came. There are none if the agent declined.
    pub counts: Option<Vec<f64>>,
    /// The same for each day, in order, if that is known.
    pub days: Vec<Day>,
    /// For a menu or a lottery, the payments that applied.
    pub payments: Option<Vec<f64>>,
    /// Or else the item of the menu that the agent picked, counted from 1.
    pub item: Option<usize>,
    /// And the draw of its lottery, counted from 1.
    pub draw: Option<usize>,
    pub(crate) warnings: Warnings,
}

/// The outcomes of one day.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Day {
    /// As in 2027-03-01.
    pub date: String,
    /// How often each outcome came.
    pub counts: Vec<f64>,
}

impl Seen {
    /// How often each outcome came.
    pub fn counts(counts: Vec<f64>) -> Self {
        Self { counts: Some(counts), ..Self::default() }
    }

    /// The agent declined.
    pub fn declined() -> Self {
        Self::default()
    }

    /// The same, under these of a menu's or a lottery's payments.
    #[must_use]
    pub fn with_payments(self, payments: Vec<f64>) -> Self {
        Self { payments: Some(payments), ..self }
    }

    /// What the user should know about how a log was read.
    pub fn warnings(&self) -> &[String] {
        self.warnings.texts()
    }

    /// The warnings as data.
    #[doc(hidden)]
    pub fn diagnostics(&self) -> &[Diagnostic] {
        self.warnings.all()
    }

    /// The payments of a contract that applied.
    pub(super) fn applied<'a>(&self, contract: &'a Contract) -> Result<&'a [f64]> {
        let (items, mut candidates) = (contract.menu.len(), Vec::new());
        for (item, lottery) in (1..).zip(&contract.menu) {
            let is_named = |draw: usize| {
                self.item.is_none_or(|own| own == item) && self.draw.is_none_or(|own| own == draw)
            };
            let draws = (1..).zip(&lottery.draws).filter(|draw| is_named(draw.0));
            candidates.extend(draws.map(|draw| &draw.1.payments[..]));
        }
        if let Some(item) = self.item.filter(|item| !(1..=items).contains(item)) {
            return Err(say!("{} is {item}, but the items are 1 to {items}", option("item")));
        }
        require!(!candidates.is_empty(), "the contract has no such {}", option("draw"));
        candidates.retain(|own| self.payments.as_deref().is_none_or(|given| given == *own));
        let Some((first, others)) = candidates.split_first() else {
            let advice =
                say!("give them in full, or use {} and {}", option("item"), option("draw"));
            return Err(say!("{} are none of the contract's", option("payments")).advise(advice));
        };
        require!(
            others.iter().all(|other| other == first),
            "the contract has several lists of payments; say which applied with {}, or with {} for \
             a menu and {} for a lottery",
            option("payments"),
            option("item"),
            option("draw")
        );
        Ok(first)
    }
}
