//! Payments in whole multiples of a step, as `--round` asks for. Only
//! [`PaymentSpace`](super::PaymentSpace) knows of them.

use papu_lp::{Lp, Verdict, integer};
use papu_model::decimal;
use papu_model::tolerance::ACTIVE;

#[derive(Debug, Clone)]
pub(super) struct Steps {
    /// The step in the user's units.
    pub amount: f64,
    /// The step in each coordinate.
    sizes: Vec<f64>,
}

impl Steps {
    /// `units` gives each coordinate's unit in the user's terms.
    pub fn new(amount: f64, units: &[f64]) -> Self {
        Self { amount, sizes: units.iter().map(|unit| amount / unit).collect() }
    }

    /// The largest step of any coordinate.
    pub fn largest(&self) -> f64 {
        self.sizes.iter().fold(0.0, |most, size| size.max(most))
    }

    /// The multiple nearest to a payment.
    pub fn nearest(&self, payment: f64) -> f64 {
        decimal::product((payment / self.amount).round(), self.amount)
    }

    /// The greatest multiple that is at most a payment.
    pub fn at_most(&self, payment: f64) -> f64 {
        decimal::product((payment / self.amount + ACTIVE).floor(), self.amount)
    }

    /// Lowers each coordinate to a whole number of steps.
    pub fn round_down(&self, point: &[f64]) -> Vec<f64> {
        point.iter().zip(&self.sizes).map(|(x, s)| (x / s + ACTIVE).floor() * s).collect()
    }

    /// The two multiples beside an amount, each with the chance that makes it their mean.
    pub fn lottery_for(&self, amount: f64) -> Vec<(f64, f64)> {
        let (count, rest) = ((amount / self.amount).floor(), (amount / self.amount).fract());
        vec![(1.0 - rest, count * self.amount), (rest, (count + 1.0) * self.amount)]
    }

    /// See [`integer::minimize`]. The program starts with the coordinates of so many items.
    pub fn minimize(
        &self,
        lp: &mut Lp,
        items: usize,
        cutoff: f64,
        solve: impl FnMut(&mut Lp) -> Verdict,
    ) -> Option<(Vec<f64>, f64)> {
        integer::minimize(lp, &self.sizes.repeat(items), cutoff, solve)
    }
}
