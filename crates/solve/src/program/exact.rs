//! The agent's response and its incentive constraints in exact fractions, which settle what is too
//! close for floating point.
//!
//! Amounts here are in the user's units, and costs are as the user wrote them. The first variables
//! of a row are the coordinates of the instance's basis, unscaled.

use dashu_ratio::RBig;

use super::{Decision, Instance, Offer, Technology, Ties};
use crate::run::Clock;
use papu_lp::exact::{ExactAnswer, ExactRow, ExactVerdict, solve};
use papu_model::basis::Limit;
use papu_model::decimal::{exact, nearest};

/// Programs with more rows than this are not solved in fractions, which would take too long.
pub(crate) const MOST_ROWS: usize = 24;
/// The same for the caps and the other limits on payments, which are rows too.
const MOST_LIMITS: usize = 40;

/// An action's cost, with the outside option that it gives up. Declining has no entry, and costs
/// nothing.
fn cost(instance: &Instance, written: &[f64], action: usize) -> RBig {
    written.get(action).map_or(RBig::ZERO, |&cost| exact(cost) + instance.exact_outside_option())
}

/// What an action gives the agent under a draw, beyond its outside option.
fn utility(offer: &Offer, written: &[f64], draw: usize, action: usize) -> RBig {
    offer.exact_pay(draw, action) - cost(offer.instance, written, action)
}

/// What the principal earns from a decision, whose agent has the costs `written`.
pub(crate) fn profit(decision: Decision, written: &[f64], ties: Ties) -> RBig {
    let offer = decision.offer;
    if let Ties::Within(tie) = ties {
        return expected_profit(offer, decision.actions(decision.pick(tie).0, tie));
    }
    // Floating point only rules out the choices that are not close.
    let margin = (decision.agent.margin > 0.0).then(|| offer.instance.exact_margin());
    let choices = |draw: usize| {
        let payoffs = move |a| (utility(offer, written, draw, a), offer.exact_profit(draw, a));
        decision.possible_actions(draw).map(payoffs)
    };
    if margin.is_some() && offer.top_pays.is_some() {
        return choose((0..offer.draws.len()).flat_map(choices), margin.as_ref()).1;
    }
    let of_item = |item: usize| {
        offer.items[item].clone().fold((RBig::ZERO, RBig::ZERO), |(utility, profit), draw| {
            let probability = exact(offer.draws[draw].probability);
            let chosen = choose(choices(draw), margin.as_ref());
            (utility + &probability * chosen.0, profit + probability * chosen.1)
        })
    };
    choose(decision.possible_items().into_iter().map(of_item), margin.as_ref()).1
}

/// Of pairs of a utility and a profit: the best utility, and the profit of the agent's choice. That
/// is the greatest among the ties, or under a margin the least within reach.
fn choose(choices: impl Iterator<Item = (RBig, RBig)>, margin: Option<&RBig>) -> (RBig, RBig) {
    let Some(margin) = margin else { return choices.max().unwrap_or_default() };
    let choices = Vec::from_iter(choices);
    let best = choices.iter().map(|choice| &choice.0).max().cloned().unwrap_or_default();
    let near = choices.into_iter().filter(|choice| &best - &choice.0 < *margin);
    let profit = near.map(|choice| choice.1).min().unwrap_or_default();
    (best, profit)
}

/// What the principal earns if each of an item's draws gets the action that is paired with it.
pub(crate) fn expected_profit(
    offer: &Offer,
    actions: impl Iterator<Item = (usize, usize)>,
) -> RBig {
    actions.fold(RBig::ZERO, |sum, (draw, action)| {
        sum + exact(offer.draws[draw].probability) * offer.exact_profit(draw, action)
    })
}

/// The payments that may buy an action, as a linear program in fractions.
#[derive(Clone, Copy)]
pub(crate) struct ExactPayments<'a> {
    pub instance: &'a Instance<'a>,
    pub technology: &'a Technology<'a>,
}

impl ExactPayments<'_> {
    /// An action's pay per unit of each coordinate.
    pub fn pay_row(self, action: usize) -> Vec<RBig> {
        let probabilities = self.technology.exact_row(action);
        self.instance.space.basis.rates(|sum: RBig, w, weight| match weight {
            1.0 => sum + &probabilities[w],
            _ => sum + &probabilities[w] * exact(weight),
        })
    }

    /// An action's pay under the least payments.
    pub fn least_pay(self, action: usize) -> RBig {
        self.technology.exact_expected(action, &self.instance.space.allowed.least)
    }

    /// The row that `action` is paid at least `lead` more than `other`.
    pub fn lead_row(self, action: usize, other: usize, lead: RBig) -> ExactRow {
        let pairs = self.pay_row(action).into_iter().zip(self.pay_row(other));
        ExactRow {
            terms: pairs.map(|(own, other)| own - other).enumerate().collect(),
            at_least: lead - self.least_pay(action) + self.least_pay(other),
        }
    }

    /// The rows of `Gx ≤ h`.
    pub fn limit_rows(self) -> impl Iterator<Item = ExactRow> {
        self.instance.space.basis.limits.iter().map(|Limit { weights, at_most }| ExactRow {
            terms: weights.iter().map(|&(j, weight)| (j, -exact(weight))).collect(),
            at_least: -at_most,
        })
    }

    /// Minimizes a cost under the limits on payments and more `rows`, unless the limits are too many.
    pub fn solve(self, cost: &[RBig], rows: Vec<ExactRow>, clock: &Clock) -> Option<ExactAnswer> {
        (self.instance.space.basis.limits.len() <= MOST_LIMITS).then_some(())?;
        let rows = Vec::from_iter(self.limit_rows().chain(rows));
        Some(solve(cost, &rows, &|| clock.expired()))
    }

    /// The least pay at which an agent with the costs `written` takes `action` rather than any of
    /// the `others`.
    fn buy(
        self,
        action: usize,
        others: impl IntoIterator<Item = usize>,
        written: &[f64],
        clock: &Clock,
    ) -> Option<ExactAnswer> {
        let cost = |action| cost(self.instance, written, action);
        let incentive = |other| self.lead_row(action, other, cost(action) - cost(other));
        self.solve(&self.pay_row(action), others.into_iter().map(incentive).collect(), clock)
    }

    /// The same as a whole expected payment.
    pub fn price(
        self,
        action: usize,
        others: impl IntoIterator<Item = usize>,
        written: &[f64],
        clock: &Clock,
    ) -> ExactVerdict {
        match self.buy(action, others, written, clock).map(|answer| answer.verdict) {
            Some(ExactVerdict::Least(pay)) => ExactVerdict::Least(pay + self.least_pay(action)),
            verdict => verdict.unwrap_or(ExactVerdict::Halted),
        }
    }

    /// The decimals nearest to the cheapest payments that buy an action.
    pub fn cheapest(self, action: usize, written: &[f64], clock: &Clock) -> Option<Vec<f64>> {
        let answer = self.buy(action, 0..self.instance.actions(), written, clock)?;
        matches!(answer.verdict, ExactVerdict::Least(_)).then_some(())?;
        let space = &self.instance.space;
        let mut payments = Vec::from_iter(space.allowed.least.iter().map(|&least| exact(least)));
        for (coordinate, amount) in space.basis.coordinates.iter().zip(&answer.point) {
            for &(w, weight) in &coordinate.direction {
                payments[w] += exact(weight) * amount;
            }
        }
        Some(payments.iter().map(nearest).collect())
    }
}
