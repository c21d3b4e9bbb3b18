//! What every step of polishing works with.

use crate::Draw;
use crate::evaluate::Scenarios;
use crate::program::{Instance, Offers, PaymentSpace};
use crate::run::Clock;
use papu_model::decimal;
use papu_model::tolerance::SEARCH_TIE;

/// The most digits that a double keeps as written.
pub(super) const MOST_DIGITS: i32 = 15;

/// For each draw, a change of its probability and of its payments.
pub(super) type Direction = Vec<Draw>;

pub(super) struct Context<'a> {
    pub instance: &'a Instance<'a>,
    pub space: &'a PaymentSpace,
    pub scenarios: &'a Scenarios<'a>,
    pub clock: &'a Clock,
    /// Whether the payments are final, because those near them are not allowed. Then only the
    /// chances are polished.
    pub fixed_payments: bool,
    /// For each outcome, the exponent that its digits are counted from. A rare outcome moves the
    /// pays little, so its exponent is higher.
    leading: Vec<i32>,
}

impl<'a> Context<'a> {
    pub fn new(space: &'a PaymentSpace, scenarios: &'a Scenarios<'a>, clock: &'a Clock) -> Self {
        let instance = scenarios.instance;
        let leading = |unit: f64| decimal::magnitude((0.1 * unit).max(instance.unit));
        let leading = space.payment_units().into_iter().map(leading).collect();
        Self { instance, space, scenarios, clock, fixed_payments: !space.is_convex(), leading }
    }

    /// For each scenario, a profit such that a contract which earns them all has no more loss than
    /// `level`. Where losses are averaged, each is the same amount below what `offers` earns.
    pub fn least_profits(&self, offers: &Offers, level: f64) -> Vec<f64> {
        let (scenarios, all) = (self.scenarios, 0..self.scenarios.len());
        if !self.instance.averages() {
            return all.map(|k| scenarios.loss(k).least_profit(level)).collect();
        }
        let profits = Vec::from_iter(all.map(|k| offers.to(scenarios.agent(k)).profit(SEARCH_TIE)));
        let room = (level + scenarios.join(profits.iter().copied())).max(0.0);
        let least =
            |(profit, &weight): (f64, &f64)| if weight > 0.0 { profit - room } else { f64::MIN };
        profits.into_iter().zip(&scenarios.weights).map(least).collect()
    }

    /// An outcome's payment, changed by `step` and rounded to this many digits if it may move.
    pub fn moved(&self, outcome: usize, payment: f64, step: f64, digits: i32) -> f64 {
        match self.fixed_payments {
            true => payment,
            // A floor keeps all its digits.
            false if step == 0.0 && payment == self.space.allowed.least[outcome] => payment,
            false => decimal::round_at(payment + step, self.leading[outcome] - digits),
        }
    }
}
