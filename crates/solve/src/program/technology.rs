//! A technology: the outcome probabilities of every action, and what follows from them alone.
//!
//! Each scenario names its own, so scenarios may differ in skill as well as in cost.

use std::sync::OnceLock;

use dashu_ratio::RBig;

use super::Chances;
use crate::Problem;
use papu_lp::vector::inner;
use papu_model::decimal;

/// The menus' fixed point has a ceiling for each action of each technology, so its work grows with
/// the square of their number. Up to this many, it is quick enough to bound a narrower class.
pub const FEW_TYPES: usize = 60;

/// What the actions yield. Lists have one entry per action, declining included.
pub struct Technology<'a> {
    /// Its place among the instance's technologies.
    pub index: usize,
    /// Each action's expected reward, less its least pay.
    pub rewards: Vec<f64>,
    /// Each action's pay under the least payments.
    pub least_pays: Vec<f64>,
    /// What the algorithms take off each action's cost: its least pay, less the outside option.
    /// Declining then gives the agent 0, whatever the option is.
    pub cost_offsets: Vec<f64>,
    /// For each action, the first one that has the same probabilities.
    pub twins: Vec<usize>,
    pub(super) chances: Chances<'a>,
    unit: f64,
    /// A bound on the relative rounding error of an expected amount less a cost.
    rounding: f64,
    /// Amounts are measured from the least payments, so such a sum also has terms in those, which
    /// mostly cancel. This bounds their size.
    hidden_terms: f64,
    exact_rows: Vec<OnceLock<Vec<RBig>>>,
}

impl<'a> Technology<'a> {
    /// These probabilities, under the rewards of `problem` and measured from the `least` payments.
    pub fn new(
        index: usize,
        chances: Chances<'a>,
        problem: &Problem,
        least: &[f64],
        unit: f64,
    ) -> Self {
        let rows = Vec::from_iter(chances.rows());
        let twin = |a: usize| (0..a).find(|&b| rows.get(a) == rows.get(b)).unwrap_or(a);
        let least_pays = rows.iter().map(|row| inner(row, least) / unit);
        let option = problem.agent().outside_option / unit;
        let mut technology = Self {
            index,
            rewards: Vec::new(),
            cost_offsets: least_pays.clone().map(|pay| pay - option).chain([0.0]).collect(),
            least_pays: least_pays.chain([0.0]).collect(),
            twins: (0..=rows.len()).map(twin).collect(),
            unit,
            rounding: (2 * least.len() + 16) as f64 * f64::EPSILON,
            hidden_terms: 4.0 * least.iter().fold(0.0, |most, p| p.abs().max(most)) / unit,
            exact_rows: vec![OnceLock::new(); rows.len() + 1],
            chances,
        };
        technology.rewards = technology.expected(&problem.rewards());
        technology
    }

    /// The probabilities of each action but declining.
    pub fn rows(&self) -> impl Iterator<Item = &[f64]> {
        self.chances.rows()
    }

    /// Where its actions start in a stacked list: one that has every technology's in turn.
    #[inline(always)]
    pub fn first(&self) -> usize {
        self.index * self.twins.len()
    }

    /// Its part of a stacked list.
    #[inline(always)]
    pub fn own<'l, T>(&self, stacked: &'l [T]) -> &'l [T] {
        &stacked[self.first()..][..self.twins.len()]
    }

    /// For each action, the expectation of an amount per outcome, less the action's least pay.
    pub fn expected(&self, amounts: &[f64]) -> Vec<f64> {
        let mut expected = vec![0.0; self.least_pays.len()];
        for ((amount, row), least) in expected.iter_mut().zip(self.rows()).zip(&self.least_pays) {
            *amount = inner(row, amounts) / self.unit - least;
        }
        expected
    }

    /// A cost vector in the user's units, as the algorithms see it.
    pub fn scaled_costs(&self, written: &[f64]) -> Vec<f64> {
        let costs = written.iter().zip(&self.cost_offsets);
        costs.map(|(cost, offset)| cost / self.unit - offset).chain([0.0]).collect()
    }

    /// Whether any of the least payments is other than 0.
    pub fn has_floors(&self) -> bool {
        self.hidden_terms > 0.0
    }

    /// A bound on the rounding error of a sum of pays, rewards and costs whose sizes total `size`.
    #[inline(always)]
    pub fn rounding_error(&self, size: f64) -> f64 {
        self.rounding * (size + self.hidden_terms)
    }

    /// An action's probabilities as exact fractions.
    pub fn exact_row(&self, action: usize) -> &[RBig] {
        self.exact_rows[action].get_or_init(|| self.chances.exact_row(action))
    }

    /// The exact expectation of an amount per outcome. It is in the user's units, and nothing is
    /// taken off it.
    pub fn exact_expected(&self, action: usize, amounts: &[f64]) -> RBig {
        let terms =
            self.exact_row(action).iter().zip(amounts).filter(|(p, a)| **a != 0.0 && !p.is_zero());
        terms.fold(RBig::ZERO, |sum, (probability, &amount)| {
            sum + probability * decimal::exact(amount)
        })
    }
}
