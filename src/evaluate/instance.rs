//! A problem as the algorithms see it.

use std::sync::OnceLock;

use dashu::rational::RBig;

use super::space::Space;
use crate::Problem;
use crate::lp::vector::inner;
use crate::model::decimal;

/// A problem with every amount divided by its scale, and declining as one more action, the last,
/// which has no outcome and no cost.
pub(crate) struct Instance<'a> {
    pub problem: &'a Problem,
    /// The scale, or 1 if all rewards are 0.
    pub unit: f64,
    /// The expected reward of each action.
    pub rewards: Vec<f64>,
    /// The payments that the rules allow.
    pub space: Space,
    /// A bound on the relative rounding error of an expected amount less a cost.
    pub rounding: f64,
    /// For each action, the first one that has the same probabilities.
    pub twins: Vec<usize>,
    exact_rows: Vec<OnceLock<Vec<RBig>>>,
}

impl<'a> Instance<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let unit = if problem.scale() > 0.0 { problem.scale() } else { 1.0 };
        let rows: Vec<&[f64]> = problem.probabilities().collect();
        let twin = |a: usize| (0..a).find(|&b| rows.get(a) == rows.get(b)).unwrap_or(a);
        let mut instance = Self {
            problem,
            unit,
            rewards: Vec::new(),
            space: Space::new(problem, unit, None),
            rounding: (2 * problem.outcomes().len() + 16) as f64 * f64::EPSILON,
            twins: (0..=rows.len()).map(twin).collect(),
            exact_rows: vec![OnceLock::new(); rows.len() + 1],
        };
        instance.rewards = instance.expected(&problem.rewards());
        instance
    }

    /// The number of actions, declining included.
    pub fn actions(&self) -> usize {
        self.rewards.len()
    }

    /// The index of declining.
    pub fn decline(&self) -> usize {
        self.actions() - 1
    }

    /// The scaled expectation of an amount per outcome, under each action.
    pub fn expected(&self, amounts: &[f64]) -> Vec<f64> {
        self.problem
            .probabilities()
            .map(|row| inner(row, amounts) / self.unit)
            .chain([0.0])
            .collect()
    }

    /// A cost vector in the user's units, scaled and with declining added.
    pub fn scaled(&self, costs: &[f64]) -> Vec<f64> {
        costs.iter().map(|cost| cost / self.unit).chain([0.0]).collect()
    }

    /// An action's probabilities as exact fractions.
    pub fn exact_row(&self, action: usize) -> &[RBig] {
        self.exact_rows[action].get_or_init(|| {
            if action == self.decline() {
                vec![RBig::ZERO; self.problem.outcomes().len()]
            } else {
                self.problem.exact_probabilities(action)
            }
        })
    }

    /// The exact expectation of an amount per outcome under an action, in the user's units.
    pub fn exact_expected(&self, action: usize, amounts: &[f64]) -> RBig {
        let terms =
            self.exact_row(action).iter().zip(amounts).filter(|(p, a)| **a != 0.0 && !p.is_zero());
        terms.fold(RBig::ZERO, |sum, (probability, &amount)| {
            sum + probability * decimal::exact(amount)
        })
    }

    /// The exact expected reward of an action, in the user's units.
    pub fn exact_reward(&self, action: usize) -> RBig {
        self.exact_expected(action, &self.problem.rewards())
    }

    /// A scaled upper bound in the user's units, moved up past any rounding error.
    pub fn upper(&self, bound: f64) -> f64 {
        self.outward(bound, 1.0)
    }

    /// A scaled lower bound on a regret in the user's units, moved down past any rounding error.
    pub fn lower(&self, bound: f64) -> f64 {
        self.outward(bound, -1.0).max(0.0)
    }

    fn outward(&self, bound: f64, side: f64) -> f64 {
        let size = self.unit * bound.abs().max(1.0);
        let exponent = decimal::magnitude(size) - 12;
        let moved = bound * self.unit + side * (1e-12 * size + 0.5 * 10f64.powi(exponent));
        decimal::round_at(moved, exponent)
    }
}
