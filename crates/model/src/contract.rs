//! Contracts: one shape for every class.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Class, Problem, limits};
use crate::diagnostic::{self, Diagnostic};
use crate::tolerance::PROBABILITY_SUM;
use crate::{Result, require};

/// An offer: a menu of lotteries over payments.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Contract {
    /// The items, of which the agent picks one.
    pub menu: Vec<Lottery>,
}

/// A menu item. The agent sees the payments that are drawn from it, and then acts.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Lottery {
    /// What may be drawn. The probabilities sum to 1.
    #[serde(rename = "lottery")]
    pub draws: Vec<Draw>,
}

/// One payment vector of a lottery.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Draw {
    /// The chance that these payments are drawn.
    pub probability: f64,
    /// What each outcome pays.
    pub payments: Vec<f64>,
}

impl Draw {
    /// Payments and their chance.
    pub fn new(probability: f64, payments: Vec<f64>) -> Self {
        Self { probability, payments }
    }
}

impl Lottery {
    /// A lottery over the given draws.
    pub fn new(draws: Vec<Draw>) -> Self {
        Self { draws }
    }

    /// Payments that are certain.
    pub fn certain(payments: Vec<f64>) -> Self {
        Self::new(vec![Draw::new(1.0, payments)])
    }
}

impl Contract {
    /// A menu of the given items.
    pub fn new(menu: Vec<Lottery>) -> Self {
        Self { menu }
    }

    /// One payment for each outcome.
    pub fn deterministic(payments: Vec<f64>) -> Self {
        Self::new(vec![Lottery::certain(payments)])
    }

    /// The payments, if the contract has only one payment vector.
    pub fn payments(&self) -> Option<&[f64]> {
        let mut draws = self.draws();
        let first = draws.next()?;
        draws.next().is_none().then_some(&first.payments[..])
    }

    /// The simplest of the paper's four classes that holds this contract.
    pub fn class(&self) -> Class {
        Class::shaped(self.menu.len() > 1, self.menu.iter().any(|item| item.draws.len() > 1))
    }

    /// The largest payment anywhere in the contract.
    pub fn largest_payment(&self) -> f64 {
        self.draws().flat_map(|draw| &draw.payments).fold(0.0, |most, &p| p.max(most))
    }

    /// Two outcomes of which the first has less `worth` and is paid more, by the widest margin in
    /// any draw.
    #[doc(hidden)]
    pub fn fall(&self, worth: &[f64]) -> Option<(usize, usize)> {
        let mut order = Vec::from_iter(0..worth.len());
        order.sort_by(|&v, &w| worth[v].total_cmp(&worth[w]));
        let mut widest = (0.0, None);
        for Draw { payments, .. } in self.draws() {
            let mut dearest: Option<usize> = None;
            for alike in order.chunk_by(|&v, &w| worth[v] == worth[w]) {
                for (worse, &better) in
                    dearest.iter().flat_map(|&v| alike.iter().map(move |w| (v, w)))
                {
                    if payments[worse] - payments[better] > widest.0 {
                        widest = (payments[worse] - payments[better], Some((worse, better)));
                    }
                }
                let so_far = alike.iter().copied().chain(dearest);
                dearest = so_far.max_by(|&v, &w| payments[v].total_cmp(&payments[w]));
            }
        }
        widest.1
    }

    #[doc(hidden)]
    pub fn draws(&self) -> impl Iterator<Item = &Draw> {
        self.menu.iter().flat_map(|item| &item.draws)
    }

    #[doc(hidden)]
    pub fn draws_mut(&mut self) -> impl Iterator<Item = &mut Draw> {
        self.menu.iter_mut().flat_map(|item| &mut item.draws)
    }

    /// Checks that the pay of every action under every draw can be held for every type at once.
    #[doc(hidden)]
    pub fn check_size(&self, problem: &Problem) -> Result<()> {
        let (vectors, types) = (self.draws().count(), problem.matrices().count());
        let most = (limits::TYPE_PAYS / (types * (problem.actions().len() + 10))).max(1);
        require!(
            types == 1 || vectors <= most,
            "the contract has {vectors} payment vectors, and the limit for {types} scenarios with \
             probabilities of their own is {most}"
        );
        Ok(())
    }

    /// Checks that the contract can be offered in the problem, rules included.
    pub fn check(&self, problem: &Problem) -> Result<()> {
        Ok(self.diagnose(problem)?)
    }

    /// As [`Contract::check`], with the error as data.
    #[doc(hidden)]
    pub fn diagnose(&self, problem: &Problem) -> diagnostic::Result<()> {
        problem.agent().check_risk_neutral()?;
        require!(!self.menu.is_empty(), "the contract's menu has no items");
        limits::check(self.draws().count(), limits::PAYMENT_VECTORS, "payment vectors")?;
        self.check_size(problem)?;
        let single = self.payments().is_some();
        for (i, item) in self.menu.iter().enumerate() {
            for (j, draw) in item.draws.iter().enumerate() {
                limits::check_not_negative(draw.probability, || "the probability".into())
                    .map_err(Diagnostic::from)
                    .and_then(|()| problem.check_payments(&draw.payments))
                    .map_err(|error| {
                        if single {
                            error
                        } else {
                            error.at(format!("menu item {}, draw {}", i + 1, j + 1))
                        }
                    })?;
            }
            let total = item.draws.iter().fold(0.0, |sum, draw| sum + draw.probability);
            require!(
                (total - 1.0).abs() <= PROBABILITY_SUM,
                "menu item {}: the lottery's probabilities sum to {total}, not 1",
                i + 1
            );
        }
        Ok(())
    }
}
