//! Every objective as a *loss* that is minimized.
//!
//! | objective | the loss in a scenario | a contract's loss |
//! | --- | --- | --- |
//! | regret | `OPT − profit` | the greatest |
//! | worst-case | `−profit` | the greatest |
//! | ratio | `−profit / OPT` | the greatest |
//! | expected | `−profit` | the weighted average |
//!
//! So a loss can be negative, and no search may take 0 for a lower bound. Amounts here are shares
//! of the problem's unit.

use dashu_ratio::RBig;

use super::Objective;
use crate::tolerance::{LEAST_OPTIMUM, OUTWARD, SEARCH_TIE};
use papu_lp::Range;
use papu_lp::vector::{greater, lesser};

/// No profit is above this. It is more than 1 since probabilities may sum to a little over 1.
pub const MOST_PROFIT: f64 = 1.000_001;
/// The loss of a contract that has no ratio, since it loses money where `OPT` is 0. It is finite so
/// that it can stand in a program, and no other ratio's loss counts as more.
pub const NO_RATIO: f64 = 2.0 * -LEAST_RATIO;
/// A ratio below this is reported as none.
pub const LEAST_RATIO: f64 = -1e6;

#[doc(hidden)]
impl Objective {
    /// The loss in a scenario whose `OPT` is `optimum`, in the form that a search needs.
    #[inline(always)]
    pub fn loss_at(self, optimum: f64) -> Loss {
        match self {
            Self::Regret => Loss { target: optimum, scale: 1.0 },
            Self::WorstCase | Self::Expected => Loss { target: 0.0, scale: 1.0 },
            Self::Ratio if optimum < LEAST_OPTIMUM => Loss { target: 0.0, scale: 0.0 },
            Self::Ratio => Loss { target: 0.0, scale: optimum },
        }
    }

    /// Whether the loss depends on `OPT`.
    pub fn needs_optimum(self) -> bool {
        matches!(self, Self::Regret | Self::Ratio)
    }

    /// No contract has a smaller loss where `OPT` is at most `optimum`, since none earns more.
    pub fn least_loss_at(self, optimum: f64) -> f64 {
        match self {
            Self::Regret => 0.0,
            Self::WorstCase | Self::Expected => -optimum,
            Self::Ratio => -1.0,
        }
    }

    /// No contract has a smaller loss in any scenario of any problem.
    pub fn least_loss(self) -> f64 {
        self.least_loss_at(MOST_PROFIT)
    }

    /// An upper bound on the loss, where `OPT` is in a range and the profit is at least `profit`.
    /// A division magnifies rounding errors, so a ratio allows for those itself. The sign of
    /// `profit` must be right.
    #[inline(always)]
    pub fn most_loss(self, optimum: Range, profit: f64) -> f64 {
        match self {
            Self::Ratio if profit < 0.0 => {
                lesser((OUTWARD - profit) / greater(optimum.low - OUTWARD, 0.0), NO_RATIO)
            }
            Self::Ratio => {
                let most = greater(optimum.high, 0.0) + OUTWARD;
                greater(-greater(profit - OUTWARD, 0.0) / most, -1.0)
            }
            _ => self.loss_at(optimum.high).of(profit),
        }
    }

    /// A lower bound on the loss at this profit, where `OPT` is in a range.
    pub fn reached_loss(self, optimum: Range, profit: f64) -> f64 {
        match self {
            Self::Ratio if profit < 0.0 && optimum.high <= 0.0 => NO_RATIO,
            Self::Ratio if profit < 0.0 => lesser(-profit / (optimum.high + OUTWARD), NO_RATIO),
            Self::Ratio if optimum.low <= OUTWARD => -1.0,
            Self::Ratio => greater(-profit / (optimum.low - OUTWARD), -1.0),
            _ => self.loss_at(optimum.low).of(profit),
        }
    }

    /// The loss in exact fractions, in any unit.
    pub fn exact_loss(self, optimum: &RBig, profit: &RBig) -> RBig {
        let worst = || RBig::from(NO_RATIO as u32);
        match self {
            Self::Regret => optimum - profit,
            Self::WorstCase | Self::Expected => -profit,
            Self::Ratio if *optimum > RBig::ZERO => {
                (-profit / optimum).clamp(RBig::NEG_ONE, worst())
            }
            Self::Ratio if *profit < RBig::ZERO => worst(),
            Self::Ratio => RBig::NEG_ONE,
        }
    }

    /// The value that a loss stands for.
    pub fn value_of(self, loss: f64) -> f64 {
        match self {
            Self::Regret => loss,
            Self::Ratio if -loss < LEAST_RATIO => f64::NEG_INFINITY,
            _ => 0.0 - loss,
        }
    }

    /// The same with no least ratio. It also gives the loss that a value stands for.
    pub fn value_at(self, loss: f64) -> f64 {
        if self.is_maximized() { 0.0 - loss } else { loss }
    }

    /// How bad it is to earn `utility` where `best_possible` could be earned. Under `expected`,
    /// that is how little is earned.
    pub fn badness(self, best_possible: f64, utility: f64) -> f64 {
        match self {
            Self::Regret => best_possible - utility,
            Self::WorstCase | Self::Expected => -utility,
            Self::Ratio if best_possible > 0.0 => -utility / best_possible,
            Self::Ratio if utility < 0.0 => f64::INFINITY,
            Self::Ratio => -1.0,
        }
    }

    /// An `OPT` at or below which [`most_loss`](Self::most_loss) stays within `level`. It is −∞ if
    /// the loss does not depend on how high `OPT` is.
    pub fn harmless_optimum(self, profit: f64, level: f64) -> f64 {
        match self {
            Self::Regret => profit + level,
            Self::Ratio if profit > 0.0 && level < 0.0 => {
                (profit - OUTWARD) / -level - 2.0 * OUTWARD
            }
            _ => f64::NEG_INFINITY,
        }
    }

    /// How fast the loss rises with `OPT`, and how fast it falls with the profit.
    pub fn slopes(self, optimum: f64, profit: f64) -> (f64, f64) {
        let optimum = optimum.max(LEAST_OPTIMUM);
        match self {
            Self::Regret => (1.0, 1.0),
            Self::WorstCase | Self::Expected => (0.0, 1.0),
            Self::Ratio => (profit.max(0.0) / optimum.powi(2), 1.0 / optimum),
        }
    }
}

/// The loss in one scenario as a function of the principal's profit: its *shortfall* from a target,
/// divided by a scale.
#[derive(Debug, Clone, Copy)]
pub struct Loss {
    /// The profit at which the loss is 0.
    pub target: f64,
    /// How much profit one unit of loss stands for. Where it is 0, the profit must simply not be
    /// negative.
    pub scale: f64,
}

impl Loss {
    /// A loss of the average profit that is no more than the greatest of these.
    pub fn average(losses: impl Iterator<Item = Self>, weights: &[f64]) -> Self {
        let (mut sum, mut is_even) = (Self { target: 0.0, scale: 0.0 }, true);
        for (loss, weight) in losses.zip(weights) {
            sum.target += weight * loss.target;
            sum.scale += weight * loss.scale;
            is_even &= loss.scale == 1.0;
        }
        if is_even { Self { scale: 1.0, ..sum } } else { sum }
    }

    /// The loss at this profit.
    #[inline(always)]
    pub fn of(self, profit: f64) -> f64 {
        let shortfall = self.shortfall(profit);
        match self.scale {
            1.0 => shortfall,
            0.0 if shortfall <= SEARCH_TIE => -1.0,
            scale => lesser(shortfall / scale, NO_RATIO),
        }
    }

    #[inline(always)]
    pub fn shortfall(self, profit: f64) -> f64 {
        self.target - profit
    }

    /// The most shortfall that keeps the loss within `level`, which may be infinite.
    #[inline(always)]
    pub fn most_shortfall(self, level: f64) -> f64 {
        if self.scale > 0.0 { level * self.scale } else { 0.0 }
    }

    /// The least profit that keeps the loss within `level`.
    #[inline(always)]
    pub fn least_profit(self, level: f64) -> f64 {
        self.target - self.most_shortfall(level)
    }

    /// The most that an action with this expected reward may be paid, for a loss within `level`.
    #[inline(always)]
    pub fn most_pay(self, reward: f64, level: f64) -> f64 {
        reward - self.least_profit(level)
    }
}
