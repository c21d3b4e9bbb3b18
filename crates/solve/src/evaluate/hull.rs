//! The convex hull of a few points of a continuous set, in exact fractions.
//!
//! Under limits on payments, the costs at which an action can be bought are a convex piece of the
//! set, and `OPT` jumps at its edge. What holds exactly there is beyond floating point.

use dashu_base::{Gcd, UnsignedAbs};
use dashu_int::UBig;
use dashu_ratio::RBig;

use super::ConvexSet;
use crate::program::Instance;
use crate::program::exact::ExactPayments;
use crate::run::Clock;
use papu_lp::exact::{ExactRow, ExactVerdict};
use papu_lp::vector::argmax;
use papu_model::decimal::{exact, nearest};

/// Costs are in the user's units. They include the outside option, and end with that of declining.
pub(crate) struct Hull<'a> {
    payments: ExactPayments<'a>,
    points: Vec<Vec<RBig>>,
    clock: &'a Clock,
}

/// Costs at which an action can only just be bought.
pub(crate) struct Edge {
    /// The decimals nearest to its costs.
    pub costs: Vec<f64>,
    /// What buying the action earns there, in the user's units.
    pub earned: f64,
    /// Whether it is proved that no decimal payments buy it there.
    pub needs_fractions: bool,
}

impl<'a> Hull<'a> {
    /// The points are costs of the set, as they are written.
    pub fn new(
        instance: &'a Instance<'a>,
        set: &ConvexSet,
        points: &[Vec<f64>],
        clock: &'a Clock,
    ) -> Self {
        let whole = |written: &Vec<f64>| {
            let costs = exact_costs(set, written).map(|c| c + instance.exact_outside_option());
            Vec::from_iter(costs.chain([RBig::ZERO]))
        };
        let payments = ExactPayments { instance, technology: instance.technology() };
        Self { payments, points: points.iter().map(whole).collect(), clock }
    }

    /// The costs at which an action can be bought, and which have the least mean of the points'
    /// `penalties`, if they are at the edge of its piece. No penalty may be negative.
    pub fn edge(&self, action: usize, penalties: &[f64]) -> Option<Edge> {
        let (costs, tight) = self.best_mix(action, penalties, false).filter(|m| !m.1.is_empty())?;
        let rows = self.incentives(action, &costs);
        let outside = self.payments.instance.exact_outside_option();
        Some(Edge {
            earned: nearest(&self.earned(action, &costs)??),
            needs_fractions: tight.into_iter().any(|other| !has_decimal_solution(&rows[other])),
            costs: costs[..costs.len() - 1].iter().map(|c| nearest(&(c - &outside))).collect(),
        })
    }

    /// Whether it is proved that `OPT` takes ever smaller values above 0, on the way from the first
    /// of two points to the second.
    ///
    /// It does if an action earns something at one point, and exactly nothing at a later one where
    /// no other earns anything. What it earns is concave, so it is above 0 in between, and `OPT` is
    /// upper semicontinuous.
    pub fn optimum_fades(&self) -> bool {
        let mut costs = self.points[0].clone();
        for turn in 0..costs.len() {
            let all = (0..costs.len() - 1).map(|action| self.earned(action, &costs));
            let Some(earned) = all.collect::<Option<Vec<_>>>() else { return false };
            let best = earned.iter().enumerate().max_by_key(|pair| pair.1);
            let Some((action, _)) = best.filter(|best| *best.1 > Some(RBig::ZERO)) else {
                return turn > 0;
            };
            let Some(last) = self.best_mix(action, &[1.0, 0.0], true) else { return false };
            costs = last.0;
        }
        false
    }

    /// The rows that make an action as good for the agent as each other one.
    fn incentives(&self, action: usize, costs: &[RBig]) -> Vec<ExactRow> {
        let row = |(other, cost)| self.payments.lead_row(action, other, &costs[action] - cost);
        costs.iter().enumerate().map(row).collect()
    }

    /// The expected reward less the least pay.
    fn most_profit(&self, action: usize) -> RBig {
        let ExactPayments { instance, technology } = self.payments;
        instance.exact_reward(technology, action) - self.payments.least_pay(action)
    }

    /// What buying an action earns, or `Some(None)` if it cannot be bought.
    fn earned(&self, action: usize, costs: &[RBig]) -> Option<Option<RBig>> {
        let (pay, rows) = (self.payments.pay_row(action), self.incentives(action, costs));
        match self.payments.solve(&pay, rows, self.clock)?.verdict {
            ExactVerdict::Least(pay) => Some(Some(self.most_profit(action) - pay)),
            ExactVerdict::Infeasible => Some(None),
            ExactVerdict::Halted => None,
        }
    }

    /// The mix of the points with the least penalty at which an action can be bought, if need be
    /// `without_loss`. With it come the rivals that tie with it under all payments that buy it there.
    fn best_mix(
        &self,
        action: usize,
        penalties: &[f64],
        without_loss: bool,
    ) -> Option<(Vec<RBig>, Vec<usize>)> {
        // After the coordinates, the program has the share of each point.
        let (pay, actions) = (self.payments.pay_row(action), self.points[0].len());
        let shares = || (pay.len()..).zip(&self.points);
        let mut rows = self.incentives(action, &vec![RBig::ZERO; actions]);
        for (other, row) in rows.iter_mut().enumerate() {
            row.terms.extend(shares().map(|(j, costs)| (j, &costs[other] - &costs[action])));
        }
        rows.extend([RBig::ONE, RBig::NEG_ONE].map(|side| ExactRow {
            terms: shares().map(|(j, _)| (j, side.clone())).collect(),
            at_least: side,
        }));
        rows.extend(without_loss.then(|| ExactRow {
            terms: pay.iter().map(|rate| -rate).enumerate().collect(),
            at_least: -self.most_profit(action),
        }));
        let mut cost = vec![RBig::ZERO; pay.len()];
        cost.extend(penalties.iter().map(|&penalty| exact(penalty)));
        let (count, answer) = (rows.len(), self.payments.solve(&cost, rows, self.clock)?);
        matches!(answer.verdict, ExactVerdict::Least(_)).then_some(())?;
        let multipliers = &answer.multipliers[answer.multipliers.len() - count..];
        let mixed =
            |a: usize| shares().fold(RBig::ZERO, |sum, (j, c)| sum + &answer.point[j] * &c[a]);
        let tight = (0..actions).filter(|&other| !multipliers[other].is_zero()).collect();
        Some(((0..actions).map(mixed).collect(), tight))
    }
}

/// On a scaled set, written costs are only near the line, so they are put back on it.
fn exact_costs(set: &ConvexSet, written: &[f64]) -> impl Iterator<Item = RBig> {
    let factor = set.region.base.as_ref().and_then(|base| {
        let (dearest, (low, high)) = (argmax(base.iter().copied())?, &set.region.ranges[0]);
        Some((exact(written[dearest]) / exact(base[dearest])).clamp(low.clone(), high.clone()))
    });
    written.iter().enumerate().map(move |(action, &cost)| match &factor {
        Some(factor) => factor * exact(set.region.term(action).1),
        None => exact(cost),
    })
}

/// Whether decimals can meet a row exactly. Its entries are whole multiples of their greatest
/// common divisor, so they can only if the right side is a decimal multiple of that.
fn has_decimal_solution(row: &ExactRow) -> bool {
    let entries = || row.terms.iter().map(|term| &term.1).filter(|entry| !entry.is_zero());
    let common = entries().fold(UBig::ONE, |common, entry| {
        &common / (&common).gcd(entry.denominator()) * entry.denominator()
    });
    let whole = entries().map(|entry| (entry * &common).numerator().unsigned_abs());
    let Some(divisor) = whole.reduce(|one, other| one.gcd(other)) else { return true };
    let mut rest = (&row.at_least * common / divisor).denominator().clone();
    for prime in [2u8, 5] {
        rest.remove(&prime.into());
    }
    rest.is_one()
}
