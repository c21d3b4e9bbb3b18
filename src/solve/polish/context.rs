//! What every step of polishing works with.

use crate::Draw;
use crate::evaluate::Scenarios;
use crate::model::decimal;
use crate::program::{Instance, PaymentSpace};
use crate::run::Clock;

/// The most digits that a double keeps as written.
pub(super) const MOST_DIGITS: i32 = 15;

/// For each draw, a change of its probability and of its payments.
pub(super) type Direction = Vec<Draw>;

pub(super) struct Context<'a> {
    pub instance: &'a Instance<'a>,
    pub space: &'a PaymentSpace,
    pub scenarios: &'a Scenarios<'a>,
    pub clock: &'a Clock,
    /// For each outcome, the exponent that its digits are counted from. A rare outcome moves the
    /// pays little, so its exponent is higher.
    leading: Vec<i32>,
}

impl<'a> Context<'a> {
    pub fn new(space: &'a PaymentSpace, scenarios: &'a Scenarios<'a>, clock: &'a Clock) -> Self {
        let instance = scenarios.instance;
        let leading = |unit: f64| decimal::magnitude((0.1 * unit).max(instance.unit));
        let leading = space.payment_units().into_iter().map(leading).collect();
        Self { instance, space, scenarios, clock, leading }
    }

    /// An outcome's payment, to this many digits.
    pub fn to_digits(&self, outcome: usize, payment: f64, digits: i32) -> f64 {
        decimal::round_at(payment, self.leading[outcome] - digits)
    }
}
