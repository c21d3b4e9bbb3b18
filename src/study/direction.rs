//! Which of two values is the better, and which bound is whose, for any objective.

use crate::{Objective, Value};

impl Objective {
    /// A value as a loss, of which less is always better. It also turns a loss back into a value.
    pub(crate) fn loss(self, value: f64) -> f64 {
        if self.is_maximized() { -value } else { value }
    }

    /// The bound that a contract is proved to reach.
    pub(crate) fn reached(self, value: Value) -> f64 {
        if self.is_maximized() { value.lower } else { value.upper }
    }

    /// The bound that is not passed: in a solution by any contract of the class, and in an
    /// evaluation by the contract itself.
    pub(crate) fn limit(self, value: Value) -> f64 {
        if self.is_maximized() { value.upper } else { value.lower }
    }

    /// The two bounds in order. Where they cross by a rounding error, the limit gives way.
    pub(crate) fn bounds(self, reached: f64, limit: f64) -> Value {
        match self.is_maximized() {
            true => Value { lower: reached, upper: limit.max(reached) },
            false => Value { lower: limit.min(reached), upper: reached },
        }
    }

    /// How bad it is to earn `utility` where `best_possible` could be earned. Under `expected`,
    /// that is how little is earned.
    pub(crate) fn badness(self, best_possible: f64, utility: f64) -> f64 {
        match self {
            Self::Regret => best_possible - utility,
            Self::WorstCase | Self::Expected => -utility,
            Self::Ratio if best_possible > 0.0 => -utility / best_possible,
            Self::Ratio if utility < 0.0 => f64::INFINITY,
            Self::Ratio => -1.0,
        }
    }
}

impl Value {
    /// The distance between the bounds, which is 0 if both are −∞.
    pub(crate) fn width(self) -> f64 {
        if self.lower == self.upper { 0.0 } else { self.upper - self.lower }
    }
}
