//! What is minimized.
//!
//! A contract has a *loss* in each scenario: a target, less what the principal earns there. The
//! target is a share of `OPT`, the most that could be earned by knowing the scenario. With a share
//! of 1 the loss is the regret. With a smaller one it can be negative, so no search may take 0 for
//! a lower bound: [`Criterion::least`] is the bound that holds without proof.
//!
//! Amounts here are shares of the problem's unit.

use dashu::rational::RBig;

use super::decimal;
use crate::lp::vector::greater;

/// No profit is above this. It is more than 1 since probabilities may sum to a little over 1.
pub(crate) const MOST_PROFIT: f64 = 1.000_001;

/// A loss for each scenario, and the way in which the losses are joined.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Criterion {
    /// The share of `OPT` that is the target, from 0 to 1.
    pub share: f64,
}

impl Criterion {
    /// The greatest shortfall from `OPT`.
    pub const REGRET: Self = Self { share: 1.0 };

    /// The loss in a scenario whose `OPT` is `optimum`.
    #[inline(always)]
    pub fn at(self, optimum: f64) -> Loss {
        Loss { target: self.share * optimum }
    }

    /// The loss in exact fractions, in any unit.
    pub fn exact(self, optimum: &RBig, profit: &RBig) -> RBig {
        decimal::exact(self.share) * optimum - profit
    }

    /// No contract has a smaller loss where `OPT` is at most `optimum`, since none earns more.
    pub fn least_at(self, optimum: f64) -> f64 {
        self.at(optimum).of(optimum)
    }

    /// No contract has a smaller loss in any scenario of any problem.
    pub fn least(self) -> f64 {
        self.least_at(MOST_PROFIT)
    }

    /// A contract's value from its losses in the scenarios: the greatest of them.
    #[inline(always)]
    pub fn join(self, losses: impl IntoIterator<Item = f64>) -> f64 {
        losses.into_iter().fold(self.least(), |most, loss| greater(loss, most))
    }
}

/// The loss in one scenario, as a function of the principal's profit.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Loss {
    /// The profit at which the loss is 0.
    pub target: f64,
}

impl Loss {
    /// The weighted average of some losses, as a function of the average profit.
    pub fn average(losses: impl Iterator<Item = Self>, weights: &[f64]) -> Self {
        Self { target: losses.zip(weights).map(|(loss, weight)| weight * loss.target).sum() }
    }

    /// The loss at this profit.
    #[inline(always)]
    pub fn of(self, profit: f64) -> f64 {
        self.target - profit
    }

    /// The least profit that keeps the loss within `level`.
    #[inline(always)]
    pub fn least_profit(self, level: f64) -> f64 {
        self.target - level
    }

    /// The most that an action with this expected reward may be paid, for a loss within `level`.
    #[inline(always)]
    pub fn most_pay(self, reward: f64, level: f64) -> f64 {
        reward - self.least_profit(level)
    }
}
