//! A cell's program again in exact fractions, for the questions that floating point cannot settle.
//!
//! Only the rows that bind in floating point are written. Leaving rows out can only widen the
//! margin or lower the ideal pay, so both answers are safe.

use dashu::rational::RBig;

use super::cell::{Behaviour, Cell, Meaning};
use crate::evaluate::exact::{MOST_EXACT_ROWS, advantage, pay_row, rule_rows};
use crate::lp::exact::{ExactRow, Exactly, minimize};
use crate::model::decimal::exact;
use crate::run::Clock;

/// Variables, all from 0 up: the ideal payments, the set's variables less their low ends, the
/// shortfall of the margin from 1, and the set's helpers.
struct Writer<'a> {
    cell: &'a Cell<'a>,
    shortfall: usize,
}

impl Writer<'_> {
    /// Adds `weight` times an action's cost to a row's left side.
    fn add_cost(&self, row: &mut ExactRow, action: usize, weight: &RBig) {
        let ground = self.cell.ground;
        if action != self.cell.offer.instance.decline() {
            let (variable, factor) = ground.region.term(action);
            let weight = weight * exact(factor);
            row.at_least -= &weight * &ground.region.ranges[variable].0;
            row.terms.push((ground.first + variable, weight));
        }
    }

    /// Adds `weight` times what the agent gets from an action under a draw.
    fn add_value(&self, row: &mut ExactRow, draw: usize, action: usize, weight: RBig) {
        row.at_least -= &weight * self.cell.offer.exact_pay(draw, action);
        self.add_cost(row, action, &-weight);
    }

    fn add_behaviour(&self, row: &mut ExactRow, behaviour: &Behaviour, sign: f64) {
        for (draw, action) in behaviour.draws(self.cell.offer) {
            self.add_value(
                row,
                draw,
                action,
                exact(sign * self.cell.offer.draws[draw].probability),
            );
        }
    }

    fn row(&self, meaning: &Meaning, with_margin: bool) -> ExactRow {
        let cell = self.cell;
        let mut row = ExactRow { terms: Vec::new(), at_least: RBig::ZERO };
        match meaning {
            &Meaning::Beats { draw, action, other, .. } => {
                self.add_value(&mut row, draw, action, RBig::ONE);
                self.add_value(&mut row, draw, other, RBig::NEG_ONE);
            }
            Meaning::Prefers { other, .. } => {
                self.add_behaviour(&mut row, &cell.behaviour, 1.0);
                self.add_behaviour(&mut row, other, -1.0);
            }
            &Meaning::Buys(other) => {
                row.terms = advantage(cell.offer.instance, cell.ideal, other);
                self.add_cost(&mut row, cell.ideal, &RBig::NEG_ONE);
                self.add_cost(&mut row, other, &RBig::ONE);
            }
            &Meaning::Constraint(index) => {
                let constraint = &cell.ground.region.constraints[index];
                row.at_least = -exact(constraint.at_most);
                for (action, &weight) in
                    constraint.coefficients.iter().enumerate().filter(|(_, w)| **w != 0.0)
                {
                    self.add_cost(&mut row, action, &exact(-weight));
                }
            }
            &Meaning::Side { action, side } => {
                let Some(ball) = &cell.ground.region.ball else { return row };
                let (low, high) = &cell.ground.region.ranges[action];
                let center = exact(ball.center[action]);
                let radius = (high - &center).max(&center - low);
                row.at_least = -center * exact(side);
                self.add_cost(&mut row, action, &exact(-side));
                row.terms.push((self.shortfall + 1 + action, radius));
            }
            Meaning::Radius => {
                row.terms = (1..=cell.ground.helpers())
                    .map(|h| (self.shortfall + h, RBig::NEG_ONE))
                    .collect();
                row.at_least = RBig::NEG_ONE;
            }
            Meaning::Other => {}
        }
        if with_margin
            && matches!(
                meaning,
                Meaning::Beats { strictly: true, .. } | Meaning::Prefers { strictly: true, .. }
            )
        {
            row.terms.push((self.shortfall, RBig::ONE));
            row.at_least += RBig::ONE;
        }
        row
    }
}

/// Minimizes the margin's shortfall, or else the ideal pay, on the rows that bound the last solve.
fn solve(cell: &Cell, for_margin: bool, clock: &Clock) -> Exactly {
    let (ground, instance) = (cell.ground, cell.offer.instance);
    let writer = Writer { cell, shortfall: ground.first + ground.ranges.len() };
    let binding: Vec<&Meaning> = (0..)
        .zip(&cell.meanings)
        .filter(|(i, _)| cell.lp.dual(*i) != 0.0)
        .map(|(_, m)| m)
        .collect();
    if binding.len() > MOST_EXACT_ROWS {
        return Exactly::Halted;
    }
    let mut rows: Vec<ExactRow> =
        binding.into_iter().map(|meaning| writer.row(meaning, for_margin)).collect();
    for (column, (low, high)) in (ground.first..).zip(&ground.region.ranges) {
        if rows.iter().any(|row| row.terms.iter().any(|term| term.0 == column)) {
            rows.push(ExactRow { terms: vec![(column, RBig::NEG_ONE)], at_least: low - high });
        }
    }
    rows.extend(rule_rows(instance));
    let mut cost = if for_margin { Vec::new() } else { pay_row(instance, cell.ideal) };
    cost.resize(writer.shortfall, RBig::ZERO);
    cost.push(RBig::from(u8::from(for_margin)));
    cost.resize(cost.len() + ground.helpers(), RBig::ZERO);
    minimize(&cost, &rows, &|| clock.expired())
}

/// After [`Cell::widest`]: whether it is proved that the behaviour only ever ties a better one.
pub(super) fn only_ties(cell: &Cell, clock: &Clock) -> bool {
    match solve(cell, true, clock) {
        Exactly::Least(shortfall) => shortfall >= RBig::ONE,
        Exactly::Infeasible => true,
        Exactly::Halted => false,
    }
}

/// After [`Cell::cheapest`]: an upper bound on the cell's regret, in the user's units.
pub(super) fn regret(cell: &Cell, clock: &Clock) -> Option<RBig> {
    let Exactly::Least(pay) = solve(cell, false, clock) else { return None };
    let (offer, instance) = (cell.offer, cell.offer.instance);
    Some(cell.behaviour.draws(offer).fold(
        instance.exact_reward(cell.ideal) - pay,
        |regret, (draw, action)| {
            regret
                - exact(offer.draws[draw].probability)
                    * (instance.exact_reward(action) - offer.exact_pay(draw, action))
        },
    ))
}
