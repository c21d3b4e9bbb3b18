//! The least pay for one action, as a program in the utilities `v = u(pay)` of the tiers:
//!
//! ```text
//! minimize  Σ f·h(v)  subject to  f·v ≥ cost + outside option,
//!                                 (f − g)·v ≥ cost − the cost of each rival with chances g,
//!                                 u(floor) ≤ v ≤ u(cap),  and under `monotone` v rising.
//! ```

use dashu_ratio::RBig;

use super::utility::Curve;
use papu_lp::Range;
use papu_model::tolerance::OPERATION_ROUNDING;
use papu_model::{Allowed, decimal};

/// A fraction as a double, and what that leaves of it. The difference of two is then right to its own
/// last digit, however near they are.
#[derive(Clone, Copy)]
pub(super) struct Split {
    nearest: f64,
    rest: f64,
}

impl Split {
    pub fn new(value: &RBig) -> Self {
        let nearest = decimal::nearest(value);
        let rest = RBig::try_from(nearest).map_or(0.0, |own| decimal::nearest(&(value - own)));
        Self { nearest, rest }
    }

    fn minus(self, other: Self) -> f64 {
        (self.nearest - other.nearest) + (self.rest - other.rest)
    }
}

/// What the programs of all the actions share.
pub(super) struct Market<'a> {
    pub curve: Curve,
    pub allowed: &'a Allowed,
    /// For each action, the chance of each tier.
    pub chances: &'a [Vec<Split>],
    pub costs: &'a [Split],
    /// The outside option, as a cost: with its sign changed.
    pub cost_of_declining: Split,
}

impl Market<'_> {
    /// The floor and the cap of a tier.
    pub fn limits(&self, tier: usize) -> Range {
        let outcome = self.allowed.tiers[tier][0];
        Range::new(self.allowed.least[outcome], self.allowed.most[outcome])
    }

    /// The relative error of a sum over the outcomes, with that of the chances in it.
    pub fn sum_rounding(&self) -> f64 {
        OPERATION_ROUNDING + self.allowed.least.len() as f64 * f64::EPSILON
    }
}

/// What a row keeps the agent from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Against {
    Declining,
    Action(usize),
    /// Nothing: the row is the rule that a tier pays no less than the one before it.
    Falling,
}

/// `weights · v ≥ at_least`.
pub(super) struct Row {
    pub against: Against,
    pub weights: Vec<f64>,
    pub at_least: f64,
}

impl Row {
    /// How far the row is from failing. A utility of −∞ counts only where it has a weight.
    pub fn slack(&self, utilities: &[f64]) -> f64 {
        weighted(&self.weights, utilities.iter().copied()) - self.at_least
    }

    /// The error that rounding may leave in that, given the utilities' [own](Program::errors).
    pub fn noise(&self, errors: &[f64]) -> f64 {
        let terms = self.weights.iter().zip(errors).map(|(weight, error)| weight.abs() * error);
        terms.sum::<f64>() + OPERATION_ROUNDING * self.at_least.abs()
    }
}

/// A sum that leaves out the terms of weight 0, which may be infinite.
pub(super) fn weighted(weights: &[f64], values: impl IntoIterator<Item = f64>) -> f64 {
    let terms = weights.iter().zip(values).filter(|term| *term.0 != 0.0);
    terms.fold(0.0, |sum, (weight, value)| sum + weight * value)
}

pub(super) struct Program<'a> {
    pub market: &'a Market<'a>,
    /// `f`.
    pub chances: Vec<f64>,
    /// The utilities that each tier may have. With no cap, the range has no upper end.
    pub ranges: Vec<Range>,
    /// The first is against declining.
    pub rows: Vec<Row>,
    /// The tiers that the action never reaches, and whose utility can be as low as one likes. They
    /// cost nothing and deter any rival that may reach them, so they are held at 0 in the search.
    pub deterrents: Vec<usize>,
    /// The rows of those rivals, which the search leaves out.
    pub deterred: Vec<Row>,
}

impl<'a> Program<'a> {
    pub fn new(market: &'a Market<'a>, action: usize) -> Self {
        let (own, cost) = (&market.chances[action], market.costs[action]);
        let chances = Vec::from_iter(own.iter().map(|chance| chance.nearest));
        let (mut ranges, mut deterrents) = (Vec::new(), Vec::new());
        let first_reached = chances.iter().position(|&chance| chance > 0.0).unwrap_or(0);
        for (tier, &chance) in chances.iter().enumerate() {
            let Range { low: floor, high: cap } = market.limits(tier);
            let low = market.curve.of(floor);
            // Under `monotone`, a tier is held up by any before it that the action reaches.
            let is_held_up = market.allowed.monotone && first_reached < tier;
            ranges.push(match chance > 0.0 || is_held_up {
                true => Range::new(low, if cap.is_finite() { market.curve.of(cap) } else { cap }),
                false if low.is_finite() => Range::exactly(low),
                false => {
                    deterrents.push(tier);
                    Range::exactly(0.0)
                }
            });
        }
        let row = |against, weights, other| Row { against, weights, at_least: cost.minus(other) };
        let rivals = (0..market.costs.len()).filter(|&b| b != action).map(|b| {
            let weights = own.iter().zip(&market.chances[b]).map(|(f, &g)| f.minus(g)).collect();
            row(Against::Action(b), weights, market.costs[b])
        });
        let (deterred, rivals): (Vec<_>, Vec<_>) =
            rivals.partition(|row| deterrents.iter().any(|&tier| row.weights[tier] != 0.0));
        let mut rows = vec![row(Against::Declining, chances.clone(), market.cost_of_declining)];
        rows.extend(rivals);
        for tier in (first_reached + 1..chances.len()).filter(|_| market.allowed.monotone) {
            let mut weights = vec![0.0; chances.len()];
            (weights[tier - 1], weights[tier]) = (-1.0, 1.0);
            rows.push(Row { against: Against::Falling, weights, at_least: 0.0 });
        }
        Self { market, chances, ranges, rows, deterrents, deterred }
    }

    /// The payment of a tier at a utility. At an end of its range, that is its floor or its cap.
    pub fn payment(&self, tier: usize, utility: f64) -> f64 {
        let (limits, range) = (self.market.limits(tier), self.ranges[tier]);
        match utility {
            _ if utility <= range.low => limits.low,
            _ if utility >= range.high => limits.high,
            _ => limits.nearest(self.market.curve.pay(utility)),
        }
    }

    /// The same for every tier.
    pub fn payments<'b>(&'b self, utilities: &'b [f64]) -> impl Iterator<Item = f64> + 'b {
        utilities.iter().enumerate().map(|(tier, &utility)| self.payment(tier, utility))
    }

    /// The expected pay.
    pub fn pay(&self, utilities: &[f64]) -> f64 {
        weighted(&self.chances, self.payments(utilities))
    }

    /// The expected size of a payment, which an error in the pay is measured by.
    pub fn size(&self, utilities: &[f64]) -> f64 {
        weighted(&self.chances, self.payments(utilities).map(f64::abs))
    }

    /// The expected pay at the floors.
    pub fn least_pay(&self) -> f64 {
        weighted(&self.chances, (0..self.chances.len()).map(|tier| self.market.limits(tier).low))
    }

    /// The most that a tier can pay, if the expected pay is no more than this above the floors'.
    pub fn most_payment(&self, tier: usize, above_floors: f64) -> f64 {
        let limits = self.market.limits(tier);
        (limits.low + above_floors / self.chances[tier]).min(limits.high)
    }

    /// The error in a utility's term of a row's slack, for each unit of its weight.
    pub fn error(&self, utility: f64) -> f64 {
        self.market.curve.rounding(utility) + self.market.sum_rounding() * utility.abs()
    }

    /// The same for every tier. A utility of −∞ is exact.
    pub fn errors(&self, utilities: &[f64]) -> Vec<f64> {
        utilities.iter().map(|&v| if v.is_finite() { self.error(v) } else { 0.0 }).collect()
    }

    /// The distance between the least and the greatest utility of the tiers that are reached.
    pub fn spread(&self, utilities: &[f64]) -> f64 {
        let lowest = self.reached(utilities).fold(f64::INFINITY, f64::min);
        self.reached(utilities).fold(0.0, |most, v| (v - lowest).max(most))
    }

    /// The values of the tiers that the action reaches.
    pub fn reached<'b>(&'b self, values: &'b [f64]) -> impl Iterator<Item = f64> + 'b {
        values.iter().zip(&self.chances).filter(|pair| *pair.1 > 0.0).map(|pair| *pair.0)
    }
}
