//! The Lagrangian bound. For any multipliers `λ ≥ 0` of the rows `A v ≥ d`, with `μ = Aᵀλ`, no
//! contract that buys the action pays less than
//!
//! ```text
//! λ·d + Σ over the tiers of  min over v of  f·h(v) − μ·v.
//! ```
//!
//! Each minimum has a closed form. Every rounding error is taken off.

use super::program::{Program, weighted};
use papu_lp::Range;
use papu_model::tolerance::CRUDE_BOUND;

impl Program<'_> {
    /// A lower bound on the least pay. It is at most `pay`, which may be any amount.
    pub fn dual_bound(&self, multipliers: &[f64], pay: f64) -> f64 {
        let terms = self.rows.len() + self.chances.len();
        let rounding = self.market.sum_rounding() + terms as f64 * f64::EPSILON;
        let needed = self.rows.iter().map(|r| r.at_least - rounding * r.at_least.abs());
        let mut bound = weighted(multipliers, needed);
        for (tier, range) in self.ranges_below(pay).into_iter().enumerate() {
            let weights = self.rows.iter().map(|r| r.weights[tier]);
            let price = weighted(multipliers, weights.clone());
            let error = rounding * weighted(multipliers, weights.map(f64::abs));
            // The minimum is concave in `μ`, so it is least at an end of the error's range.
            let [one, other] = [-error, error].map(|by| self.least_term(tier, range, price + by));
            let [one, other] = [one, other].map(|(term, size)| term - rounding * size);
            bound += if one < other || one.is_nan() { one } else { other };
        }
        if bound.is_nan() { f64::NEG_INFINITY } else { bound.min(pay) }
    }

    /// The least `f·h(v) − price·v` over a range, and the size of its two parts.
    fn least_term(&self, tier: usize, range: Range, price: f64) -> (f64, f64) {
        let (curve, chance) = (self.market.curve, self.chances[tier]);
        let utility = match price > 0.0 {
            true => range.nearest(curve.of(curve.pay_at_slope(price / chance))),
            false => range.low,
        };
        let cost = weighted(&[chance], [self.payment(tier, utility)]);
        let gain = weighted(&[price], [utility]);
        let error = weighted(&[price.abs()], [2.0 * curve.rounding(utility)]);
        (cost - gain - error, cost.abs() + gain.abs())
    }

    /// Ranges that hold a best contract, if that pays less than `pay`. With finite ends, a small
    /// error in the multipliers makes only a small one in the bound.
    fn ranges_below(&self, pay: f64) -> Vec<Range> {
        let (curve, floors, mut ranges) =
            (self.market.curve, self.least_pay(), self.ranges.clone());
        let above_floors = 2.0 * (pay - floors) + CRUDE_BOUND * (pay.abs() + floors.abs());
        let reached = Vec::from_iter((0..ranges.len()).filter(|&tier| self.chances[tier] > 0.0));
        for &tier in &reached {
            let most = curve.of(self.most_payment(tier, above_floors.max(0.0)));
            ranges[tier].high = ranges[tier].high.min(most + curve.rounding(most));
        }
        // The agent must accept, even with every other tier at its highest.
        let highest = Vec::from_iter(ranges.iter().map(|range| range.high));
        let noise = self.rows[0].noise(&self.errors(&highest));
        let spare = 2.0 * (self.rows[0].slack(&highest) + noise).max(0.0);
        for &tier in &reached {
            ranges[tier].low = ranges[tier].low.max(highest[tier] - spare / self.chances[tier]);
        }
        // A tier that is never reached best pays the least that it may.
        let is_held_up = |&tier: &usize| self.market.allowed.monotone && self.chances[tier] == 0.0;
        for tier in (reached[0]..ranges.len()).filter(is_held_up) {
            let (own, before) = (ranges[tier].low, ranges[tier - 1]);
            ranges[tier] = Range::new(own.max(before.low), own.max(before.high));
        }
        ranges
    }
}
