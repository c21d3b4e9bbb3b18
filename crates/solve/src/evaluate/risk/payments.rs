//! From the best utilities to the payments that are printed, and the check that those buy the action.

use super::program::{Against, Program, weighted};
use crate::run::Clock;
use papu_model::decimal;
use papu_model::tolerance::{AT_LIMIT, CLOSE_CALL, DECISIVE, LEAST_PAYMENT, NEAR_LIMIT, USER_TIE};

/// The digits that show an answer such as 36 as it is.
const SHORT_DIGITS: i32 = 10;
/// The digits of any other answer.
pub(super) const DIGITS: i32 = 12;
/// The digits of payments that must sit on a tie.
const ALL_DIGITS: i32 = 15;
/// The digits of a deterrent's payment, which costs nothing.
const DETERRENT_DIGITS: i32 = 2;

impl Program<'_> {
    /// A payment for each outcome, near these utilities, under which the agent takes the action.
    ///
    /// Rounding would break half of the rows that bind. So unless short payments pass, the utilities
    /// first move inside the rows: all upward, which keeps a flat contract flat, or else by a step of
    /// their own. Only where there is no room, or it costs much, a near tie counts as one.
    pub fn checked_payments(&self, utilities: &[f64], clock: &Clock) -> Option<Vec<f64>> {
        let passing = |payments: Vec<f64>, tie: f64| self.buys(&payments, tie).then_some(payments);
        let short = self.written(utilities, SHORT_DIGITS, NEAR_LIMIT);
        let raised = || {
            let moves = utilities.iter().zip(self.rounding_moves(utilities)).zip(&self.ranges);
            let raised = moves.map(|((&v, by), range)| if v > range.low { v + by } else { v });
            passing(self.written(&Vec::from_iter(raised), DIGITS, AT_LIMIT), 0.0)
        };
        let inside = || {
            let moved = self.moved_inside(utilities, &self.margins(utilities), clock)?;
            passing(self.written(&moved, DIGITS, AT_LIMIT), 0.0)
        };
        let tied = || passing(self.written(utilities, ALL_DIGITS, AT_LIMIT), USER_TIE);
        let (pay, size) = (self.pay(utilities), self.size(utilities));
        let within = |share: f64| move |own: &Vec<f64>| self.expected(own) <= pay + share * size;
        let found = passing(short, 0.0).filter(within(CLOSE_CALL)).or_else(raised);
        found.or_else(|| inside().filter(within(DECISIVE))).or_else(tied).or_else(inside)
    }

    /// A short payment for each outcome at these utilities, whether the action reaches it or not.
    pub fn unchecked_payments(&self, utilities: &[f64]) -> Vec<f64> {
        let mut all = self.written(utilities, DIGITS, AT_LIMIT);
        let (allowed, pays) = (self.market.allowed, self.by_tier(&all));
        let lowest = self.reached(&pays).fold(f64::INFINITY, f64::min);
        let unreached = allowed.tiers.iter().zip(&self.chances).filter(|pair| *pair.1 == 0.0);
        unreached.for_each(|(tier, _)| all[tier[0]] = lowest);
        allowed.repair(&mut all);
        all
    }

    /// Whether some utility takes a payment that is above 0, and too small to write.
    pub fn has_tiny_payment(&self, utilities: &[f64]) -> bool {
        let tiny = self.market.curve.of(0.0).next_up()..self.market.curve.of(LEAST_PAYMENT);
        self.reached(utilities).any(|utility| tiny.contains(&utility))
    }

    /// The expected value of a payment for each outcome.
    pub fn expected(&self, payments: &[f64]) -> f64 {
        weighted(&self.chances, self.by_tier(payments))
    }

    pub fn by_tier(&self, payments: &[f64]) -> Vec<f64> {
        self.market.allowed.tiers.iter().map(|tier| payments[tier[0]]).collect()
    }

    fn utilities(&self, payments: &[f64]) -> Vec<f64> {
        self.by_tier(payments).into_iter().map(|pay| self.market.curve.of(pay)).collect()
    }

    /// Whether no choice is better for the agent by more than the rounding of the check, and the
    /// share `tie` of the differences in utility that are at stake.
    fn buys(&self, payments: &[f64], tie: f64) -> bool {
        let utilities = self.utilities(payments);
        let mut choices =
            self.rows.iter().chain(&self.deterred).filter(|row| row.against != Against::Falling);
        let mean = weighted(&self.chances, utilities.iter().copied());
        let stakes =
            utilities.iter().map(|v| if v.is_finite() { tie * (v - mean).abs() } else { 0.0 });
        let errors =
            Vec::from_iter(stakes.zip(self.errors(&utilities)).map(|(stake, error)| stake + error));
        mean.is_finite() && choices.all(|row| row.slack(&utilities) >= -row.noise(&errors))
    }

    /// The power of ten of each tier's last digit. An exponential utility tells payments apart by
    /// their difference, and the others by their ratio.
    fn places(&self, payments: &[f64], digits: i32) -> Vec<i32> {
        let largest = self.reached(payments).fold(0.0, |most, pay| pay.abs().max(most));
        let size = |pay: f64| if self.market.curve.takes_penalties() { largest } else { pay };
        payments.iter().map(|&pay| decimal::magnitude(size(pay)) + 1 - digits).collect()
    }

    /// The most that rounding its payment can move each utility.
    fn rounding_moves(&self, utilities: &[f64]) -> Vec<f64> {
        let (curve, payments) = (self.market.curve, Vec::from_iter(self.payments(utilities)));
        let step = |(&pay, place): (&f64, i32)| {
            let by = 0.6 * decimal::shifted(1.0, place) / curve.slope(pay);
            if by.is_finite() && pay != 0.0 { by } else { 0.0 }
        };
        payments.iter().zip(self.places(&payments, DIGITS)).map(step).collect()
    }

    /// The slack that each row needs, to hold after that.
    fn margins(&self, utilities: &[f64]) -> Vec<f64> {
        let (moves, errors) = (self.rounding_moves(utilities), self.errors(utilities));
        let margins = self.rows.iter().map(|row| match row.against {
            Against::Falling => 0.0,
            _ => {
                let lost = row.weights.iter().zip(&moves).map(|(weight, by)| weight.abs() * by);
                lost.sum::<f64>() + 2.0 * row.noise(&errors)
            }
        });
        margins.collect()
    }

    /// Allowed payments of so many digits. A utility that is `near` an end of its range, as a share
    /// of their spread, gets the floor or the cap.
    fn written(&self, utilities: &[f64], digits: i32, near: f64) -> Vec<f64> {
        let (allowed, payments) = (self.market.allowed, Vec::from_iter(self.payments(utilities)));
        let (near, places) = (near * self.spread(utilities), self.places(&payments, digits));
        let mut all = allowed.least.clone();
        for tier in (0..payments.len()).filter(|&tier| self.chances[tier] > 0.0) {
            let (range, limits) = (self.ranges[tier], self.market.limits(tier));
            all[allowed.tiers[tier][0]] = match utilities[tier] {
                utility if utility <= range.low + near => limits.low,
                utility if utility >= range.high - near => limits.high,
                _ if payments[tier].abs() < LEAST_PAYMENT => 0.0,
                _ => decimal::round_at(payments[tier], places[tier]),
            };
        }
        allowed.repair(&mut all);
        if !self.deterrents.is_empty() {
            let deterrent = self.deterrent(&all);
            self.deterrents.iter().for_each(|&tier| all[allowed.tiers[tier][0]] = deterrent);
            allowed.repair(&mut all);
        }
        all
    }

    /// A short payment for the deterrents that is low enough, and no higher than the others. It is 0
    /// if none can be written.
    fn deterrent(&self, payments: &[f64]) -> f64 {
        let (curve, mut utilities) = (self.market.curve, self.utilities(payments));
        let others = self.by_tier(payments).into_iter().enumerate();
        let others = others.filter(|(tier, _)| !self.deterrents.contains(tier));
        let lowest = others.fold(f64::INFINITY, |least, (_, pay)| pay.min(least));
        self.deterrents.iter().for_each(|&tier| utilities[tier] = 0.0);
        let highest = self.deterred.iter().map(|row| {
            let chance: f64 = self.deterrents.iter().map(|&tier| -row.weights[tier]).sum();
            curve.pay(row.slack(&utilities) / chance)
        });
        match highest.fold(f64::INFINITY, f64::min) {
            pay if pay >= lowest => lowest,
            pay if pay.abs() < LEAST_PAYMENT || !pay.is_finite() => 0.0,
            pay => {
                let place = decimal::magnitude(pay) + 1 - DETERRENT_DIGITS;
                let steps = (pay / decimal::shifted(1.0, place) - USER_TIE).floor();
                decimal::shifted(steps, place)
            }
        }
    }
}
