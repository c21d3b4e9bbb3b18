//! A leaf's program again in exact fractions, for the questions that floating point cannot settle.
//!
//! Only the rows that bind in floating point are written. Leaving rows out can only widen the
//! clearance or lower the ideal pay, so both answers are safe.

use dashu_ratio::RBig;

use super::behaviour::Behaviour;
use super::leaf::Leaf;
use super::rows::{RowKind, Rows};
use super::set::SetRow;
use crate::program::exact::{ExactPayments, MOST_ROWS, expected_profit};
use crate::run::Clock;
use papu_lp::exact::{ExactRow, ExactVerdict};
use papu_model::Objective;
use papu_model::decimal::exact;

/// Variables, all from 0 up: the ideal payments, the set's variables less their low ends, the
/// shortfall of the clearance from 1, and the set's helpers.
struct Writer<'a> {
    rows: &'a Rows<'a>,
    payments: ExactPayments<'a>,
    ideal: usize,
    shortfall: usize,
}

impl Writer<'_> {
    /// Adds `weight` times an action's cost, as the set has it, to a row's left side.
    fn add_own_cost(&self, row: &mut ExactRow, action: usize, weight: &RBig) {
        let set = self.rows.set;
        if action != self.rows.offer.instance.decline() {
            let (variable, factor) = set.region.term(action);
            let weight = weight * exact(factor);
            row.at_least -= &weight * &set.region.ranges[variable].0;
            row.terms.push((set.first + variable, weight));
        }
    }

    /// The same with the outside option that the action gives up.
    fn add_cost(&self, row: &mut ExactRow, action: usize, weight: &RBig) {
        self.add_own_cost(row, action, weight);
        if action != self.rows.offer.instance.decline() {
            row.at_least -= weight * self.rows.offer.instance.exact_outside_option();
        }
    }

    /// Adds `weight` times what the agent gets from an action under a draw.
    fn add_utility(&self, row: &mut ExactRow, draw: usize, action: usize, weight: RBig) {
        row.at_least -= &weight * self.rows.offer.exact_pay(draw, action);
        self.add_cost(row, action, &-weight);
    }

    fn add_behaviour(&self, row: &mut ExactRow, behaviour: &Behaviour, sign: f64) {
        for (draw, action) in behaviour.draws(self.rows.offer) {
            let weight = exact(sign * self.rows.offer.draws[draw].probability);
            self.add_utility(row, draw, action, weight);
        }
    }

    fn row(&self, kind: &RowKind, with_clearance: bool) -> ExactRow {
        let rows = self.rows;
        let mut row = ExactRow { terms: Vec::new(), at_least: RBig::ZERO };
        match kind {
            &RowKind::Beats { draw, action, other, .. } => {
                self.add_utility(&mut row, draw, action, RBig::ONE);
                self.add_utility(&mut row, draw, other, RBig::NEG_ONE);
                row.at_least -= rows.offer.instance.exact_margin();
            }
            RowKind::Prefers { other, .. } => {
                self.add_behaviour(&mut row, rows.behaviour.valuation(), 1.0);
                self.add_behaviour(&mut row, other, -1.0);
                row.at_least -= rows.offer.instance.exact_margin();
            }
            &RowKind::Buys(other) => {
                row = self.payments.lead_row(self.ideal, other, RBig::ZERO);
                self.add_cost(&mut row, self.ideal, &RBig::NEG_ONE);
                self.add_cost(&mut row, other, &RBig::ONE);
            }
            &RowKind::Set(SetRow::Constraint(index)) => {
                let constraint = &rows.set.region.constraints[index];
                row.at_least = -rows.set.region.at_most(index);
                for (action, &weight) in
                    constraint.coefficients.iter().enumerate().filter(|(_, w)| **w != 0.0)
                {
                    self.add_own_cost(&mut row, action, &exact(-weight));
                }
            }
            &RowKind::Set(SetRow::Side { action, side }) => {
                let Some(ball) = &rows.set.region.ball else { return row };
                let (low, high) = &rows.set.region.ranges[action];
                let center = exact(ball.center[action]);
                let radius = (high - &center).max(&center - low);
                row.at_least = -center * exact(side);
                self.add_own_cost(&mut row, action, &exact(-side));
                row.terms.push((self.shortfall + 1 + action, radius));
            }
            RowKind::Set(SetRow::Radius) => {
                row.terms =
                    (1..=rows.set.helpers()).map(|h| (self.shortfall + h, RBig::NEG_ONE)).collect();
                row.at_least = RBig::NEG_ONE;
            }
            RowKind::Tangent | RowKind::Other => {}
        }
        if with_clearance
            && let RowKind::Beats { strictly: true, .. } | RowKind::Prefers { strictly: true, .. } =
                kind
        {
            row.terms.push((self.shortfall, RBig::ONE));
            row.at_least += RBig::ONE;
        }
        row
    }
}

/// Minimizes the clearance's shortfall, or else the ideal pay, on the rows that bound the last
/// solve.
fn solve(leaf: &Leaf, for_clearance: bool, clock: &Clock) -> ExactVerdict {
    let (set, payments) = (leaf.rows.set, payments(leaf));
    let writer =
        Writer { rows: &leaf.rows, payments, ideal: leaf.ideal, shortfall: leaf.rows.clearance };
    let binding = (0..).zip(&leaf.rows.kinds).filter(|(row, _)| leaf.lp.dual(*row) != 0.0);
    if binding.clone().count() > MOST_ROWS {
        return ExactVerdict::Halted;
    }
    let mut rows = Vec::from_iter(binding.map(|(_, kind)| writer.row(kind, for_clearance)));
    for (column, (low, high)) in (set.first..).zip(&set.region.ranges) {
        if rows.iter().any(|row| row.terms.iter().any(|term| term.0 == column)) {
            rows.push(ExactRow { terms: vec![(column, RBig::NEG_ONE)], at_least: low - high });
        }
    }
    let mut cost = if for_clearance { Vec::new() } else { payments.pay_row(leaf.ideal) };
    cost.resize(writer.shortfall, RBig::ZERO);
    cost.push(RBig::from(u8::from(for_clearance)));
    cost.resize(cost.len() + set.helpers(), RBig::ZERO);
    payments.solve(&cost, rows, clock).map_or(ExactVerdict::Halted, |answer| answer.verdict)
}

fn payments<'a>(leaf: &Leaf<'a>) -> ExactPayments<'a> {
    ExactPayments { instance: leaf.rows.offer.instance, technology: leaf.rows.offer.technology }
}

/// After [`Leaf::widest_clearance`]: whether it is proved that the behaviour only ties a better
/// one, or only touches the edge of the margin.
pub(super) fn only_ties(leaf: &Leaf, clock: &Clock) -> bool {
    match solve(leaf, true, clock) {
        ExactVerdict::Least(shortfall) => shortfall >= RBig::ONE,
        ExactVerdict::Infeasible => true,
        ExactVerdict::Halted => false,
    }
}

/// After [`Leaf::greatest_loss`]: an upper bound on the leaf's loss, in the user's units.
pub(super) fn loss(leaf: &Leaf, clock: &Clock) -> Option<RBig> {
    let ExactVerdict::Least(pay) = solve(leaf, false, clock) else { return None };
    let (offer, price) = (leaf.rows.offer, pay + payments(leaf).least_pay(leaf.ideal));
    let (instance, profit) =
        (offer.instance, expected_profit(offer, leaf.rows.behaviour.draws(offer)));
    let optimum = match instance.objective {
        // A loss of money is the greater share of `OPT`, the smaller that is.
        Objective::Ratio if profit < RBig::ZERO => {
            exact(-instance.upper(-leaf.rows.set.least_optimum))
        }
        _ => instance.exact_reward(offer.technology, leaf.ideal) - price,
    };
    Some(instance.objective.exact_loss(&optimum, &profit))
}
