//! The first best, and a first contract that buys an action, or why there is none.

use super::program::{Against, Program, Row, weighted};
use crate::evaluate::Cause;
use crate::run::Clock;
use papu_lp::{Lp, Range, Verdict};
use papu_model::limits;
use papu_model::tolerance::USER_TIE;

/// The steps of the linear program, as multiples of what the first best lacks. The larger ones are for
/// rivals whose chances are so near the action's that it takes far more.
const UNITS: [f64; 3] = [1.0, 1e4, 1e8];
/// The share of a row's rounding error that it may lack. The check of the payments allows all of it.
const SPARED: f64 = 0.25;

/// The cheapest utilities that make the agent accept, if the action can be ordered. They are one
/// level, moved within each tier's range.
pub(super) struct Flat {
    pub utilities: Vec<f64>,
    /// The multiplier of the row against declining.
    pub multiplier: f64,
}

/// Why an action is not bought, and a lower bound on its pay if it could be in principle.
pub(super) struct Refusal {
    pub cause: Cause,
    pub least_pay: f64,
}

impl From<Cause> for Refusal {
    fn from(cause: Cause) -> Self {
        Self { cause, least_pay: f64::INFINITY }
    }
}

impl Program<'_> {
    pub fn first_best(&self) -> Result<Flat, Cause> {
        let (accepts, curve) = (&self.rows[0], self.market.curve);
        let at = |level: f64| Vec::from_iter(self.ranges.iter().map(|range| range.nearest(level)));
        // The slack is linear between the ends of the ranges. This finds the piece where it is 0.
        let ends = self.ranges.iter().flat_map(|range| [range.low, range.high]);
        let short = ends.filter(|&end| end.is_finite() && accepts.slack(&at(end)) <= 0.0);
        let from = short.fold(f64::NEG_INFINITY, f64::max);
        let moves = |range: &Range| range.low <= from && from < range.high;
        let moving = weighted(&self.chances, self.ranges.iter().map(|r| f64::from(moves(r))));
        let held = self.ranges.iter().map(|r| if moves(r) { 0.0 } else { r.nearest(from) });
        let lacking = accepts.at_least - weighted(&self.chances, held);
        let level = if moving > 0.0 { lacking / moving } else { from };
        // Where the floors suffice, a tier that is never reached follows the one before it.
        let lowest = self.reached(&at(level)).fold(f64::INFINITY, f64::min);
        let utilities = at(if level.is_finite() { level } else { lowest });
        if accepts.at_least >= curve.supremum() {
            return Err(Cause::OutOfReach);
        }
        if (moving > 0.0 && level >= curve.supremum())
            || accepts.slack(&utilities) < -accepts.noise(&self.errors(&utilities))
        {
            return Err(Cause::Rivals(vec![None]));
        }
        if moving > 0.0 && curve.pay(level) > limits::AMOUNT {
            return Err(Cause::VastPayment);
        }
        let multiplier = if moving > 0.0 { curve.slope(curve.pay(level)) } else { 0.0 };
        Ok(Flat { utilities, multiplier })
    }

    /// The most by which a row fails, beyond its rounding error.
    pub fn shortfall(&self, utilities: &[f64]) -> f64 {
        let errors = self.errors(utilities);
        let short = self.rows.iter().map(|row| -row.slack(utilities) - row.noise(&errors));
        short.fold(0.0, f64::max)
    }

    /// Utilities that meet every row, with the least largest one.
    pub fn feasible(&self, first: &[f64], clock: &Clock) -> Result<Vec<f64>, Refusal> {
        let mut units = UNITS.iter().map(|times| times * self.shortfall(first));
        let found = units.find_map(|unit| self.feasible_in(unit, first, clock));
        found.unwrap_or(Err(Refusal { cause: Cause::Unsolved, least_pay: f64::NEG_INFINITY }))
    }

    /// The same by a linear program in steps of `unit` from the first best, unless that fails.
    fn feasible_in(
        &self,
        unit: f64,
        first: &[f64],
        clock: &Clock,
    ) -> Option<Result<Vec<f64>, Refusal>> {
        let (curve, count) = (self.market.curve, first.len());
        let steps = |(range, from): (&Range, &f64)| {
            Range::new((range.low - from) / unit, (range.high - from) / unit)
        };
        let columns = self.ranges.iter().zip(first).map(steps);
        let mut lp = Lp::new(columns.chain([Range::FREE]).collect()).halted_by(clock.halt());
        let errors = self.errors(first);
        let needed = |row: &Row, spared: f64| match row.weights.iter().all(|&weight| weight == 0.0)
        {
            // A rival with the same chances wins by any saving, however small.
            true => Range::at_least(f64::from(row.at_least > 0.0)),
            false => Range::at_least((-row.slack(first) - spared * row.noise(&errors)) / unit),
        };
        for row in &self.rows {
            lp.add_row(needed(row, 0.0), |all| all[..count].copy_from_slice(&row.weights));
        }
        let top = self.reached(first).fold(f64::NEG_INFINITY, f64::max);
        for tier in (0..count).filter(|&tier| self.chances[tier] > 0.0) {
            let room = Range::at_most((top - first[tier]) / unit);
            lp.add_row(room, |row| (row[tier], row[count]) = (1.0, -1.0));
        }
        lp.set_cost(|cost| cost[count] = 1.0);
        let mut verdict = lp.solve();
        if verdict != Verdict::Optimal {
            // Rounding may have closed a tie, which only one set of utilities meets.
            self.rows.iter().enumerate().for_each(|(i, row)| lp.set_row(i, needed(row, SPARED)));
            verdict = lp.solve();
        }
        match verdict {
            Verdict::Optimal => {}
            Verdict::Infeasible => return Some(Err(Cause::Rivals(self.conflict(&lp)).into())),
            _ => return None,
        }
        let rise = unit * lp.bound();
        let tie = USER_TIE * rise.abs() + self.error(top);
        if top + rise >= curve.supremum() - tie {
            let is_limit = top + rise <= curve.supremum() + tie && rise > 0.0;
            return Some(Err(if is_limit { Cause::NotAttained } else { Cause::TooSteep }.into()));
        }
        if curve.pay(top + rise) > limits::AMOUNT {
            let rarest = self.reached(&self.chances).fold(1.0, f64::min);
            let least_pay = 0.5 * rarest * limits::AMOUNT - self.least_pay().abs();
            return Some(Err(Refusal { cause: Cause::VastPayment, least_pay }));
        }
        let moved = |t: usize| self.ranges[t].nearest(first[t] + unit * lp.point()[t]);
        Some(Ok((0..count).map(moved).collect()))
    }

    /// The choices in an infeasible program's proof.
    fn conflict(&self, lp: &Lp) -> Vec<Option<usize>> {
        let in_proof = self.rows.iter().enumerate().filter(|&(row, _)| lp.dual(row) != 0.0);
        let choices = in_proof.filter_map(|(_, row)| match row.against {
            Against::Declining => Some(None),
            Against::Action(action) => Some(Some(action)),
            Against::Falling => None,
        });
        choices.collect()
    }
}
