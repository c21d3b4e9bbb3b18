//! What the agent does in one scenario: its best response to given pays, and the incentive
//! constraints that make an action that response.
//!
//! The agent takes an action with the greatest utility, and breaks ties in the principal's favour.
//! The constraint against declining is the participation constraint. [`offer`](super::offer) builds
//! the choice among menu items on this, and [`exact`](super::exact) says the same in fractions.
//!
//! With a *margin*, every action that is less than the margin below the best is *within reach*, and
//! the agent takes the one of these that is worst for the principal. This is the model of
//! Bacchiocchi, Gan, Castiglioni, Marchesi and Gatti, "Contract design under approximate best
//! responses".

use super::{Choice, PaymentSpace, Technology};
use papu_lp::vector::greatest_difference;
use papu_lp::{Lp, Range};

/// When the agent counts as indifferent.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Ties {
    /// Only when two choices give exactly the same.
    Exact,
    /// When they are within this share of the unit.
    Within(f64),
}

impl Ties {
    pub fn width(self) -> f64 {
        if let Self::Within(width) = self { width } else { 0.0 }
    }
}

/// What the two sides get.
#[derive(Debug, Clone, Copy, Default)]
pub struct Payoffs {
    /// The most that the agent can get: pay less cost.
    pub utility: f64,
    /// The principal's: reward less pay.
    pub profit: f64,
}

/// The agent of one scenario, which mechanism design calls a type.
#[derive(Clone, Copy)]
pub struct Agent<'a> {
    pub technology: &'a Technology<'a>,
    /// Each action's cost, declining included.
    pub costs: &'a [f64],
    pub margin: f64,
}

impl<'a> Agent<'a> {
    /// An agent with no margin, as in `OPT`.
    #[inline(always)]
    pub fn exact(technology: &'a Technology<'a>, costs: &'a [f64]) -> Self {
        Self { technology, costs, margin: 0.0 }
    }

    #[inline(always)]
    pub fn without_margin(self) -> Self {
        Self::exact(self.technology, self.costs)
    }

    /// How far below its best the agent may go, if a choice within `tie` of the margin's edge is
    /// out of reach. A margin that is no wider than such ties counts as none.
    #[inline(always)]
    pub fn reach(self, tie: f64) -> Option<f64> {
        (self.margin > 2.0 * tie).then_some(self.margin - tie)
    }

    /// Where its actions start in a stacked list.
    #[inline(always)]
    pub fn first(self) -> usize {
        self.technology.first()
    }

    /// Its part of a stacked list, such as the pays that it sees.
    #[inline(always)]
    pub fn own<T>(self, stacked: &[T]) -> &[T] {
        self.technology.own(stacked)
    }

    /// The most that the agent can get under these pays.
    #[inline(always)]
    pub fn utility(self, pays: &[f64]) -> f64 {
        greatest_difference(pays, self.costs)
    }

    /// The most that the two sides can share: the first-best surplus.
    pub fn surplus(self) -> f64 {
        greatest_difference(&self.technology.rewards, self.costs)
    }

    /// The agent's action. Comparisons that are closer than `tie` go the principal's way.
    #[inline(always)]
    pub fn respond(self, pays: &[f64], tie: f64) -> (usize, Payoffs) {
        let utility = self.utility(pays);
        if let Some(reach) = self.reach(tie) {
            return self.worst_within(reach, pays, utility);
        }
        let mut best = (0, f64::NEG_INFINITY);
        let actions = self.technology.rewards.iter().zip(pays).zip(self.costs).enumerate();
        for (action, ((reward, pay), cost)) in actions {
            if pay - cost >= utility - tie && reward - pay > best.1 {
                best = (action, reward - pay);
            }
        }
        (best.0, Payoffs { utility, profit: best.1 })
    }

    /// The action that is worst for the principal, of those less than `reach` below `utility`.
    #[inline(always)]
    fn worst_within(self, reach: f64, pays: &[f64], utility: f64) -> (usize, Payoffs) {
        let mut worst = (0, f64::INFINITY);
        let actions = self.technology.rewards.iter().zip(pays).zip(self.costs).enumerate();
        for (action, ((reward, pay), cost)) in actions {
            if utility - (pay - cost) < reach && reward - pay < worst.1 {
                worst = (action, reward - pay);
            }
        }
        (worst.0, Payoffs { utility, profit: worst.1 })
    }

    /// The response to the least payments.
    pub fn respond_to_least(self) -> (usize, Payoffs) {
        self.respond(&vec![0.0; self.costs.len()], 0.0)
    }

    /// How much more `action` must be paid than `other` for the agent to take it.
    #[inline(always)]
    pub fn required_lead(self, action: usize, other: usize) -> f64 {
        self.costs[action] - self.costs[other]
    }

    /// Adds the incentive constraint that the agent makes its `own` choice rather than the `other`,
    /// to a program whose first variables are the coordinates of each item.
    #[inline(always)]
    pub fn add_incentive_row(self, lp: &mut Lp, space: &PaymentSpace, own: Choice, other: Choice) {
        self.add_lead_row(lp, space, own, other, 0.0);
    }

    /// Adds the constraint that `other` is at least the margin below `own`, and so out of reach.
    pub fn add_deterrence_row(self, lp: &mut Lp, space: &PaymentSpace, own: Choice, other: Choice) {
        self.add_lead_row(lp, space, own, other, self.margin);
    }

    #[inline(always)]
    fn add_lead_row(self, lp: &mut Lp, space: &PaymentSpace, own: Choice, other: Choice, by: f64) {
        let pay = space.pay(self.technology);
        lp.add_row(Range::at_least(self.required_lead(own.1, other.1) + by), |row| {
            pay.add_pay(row, 1.0, own);
            pay.add_pay(row, -1.0, other);
        });
    }

    /// Whether a search may leave an action out, because whenever it is a best response, another
    /// that is as good for the principal is one too. That is so of an action with a twin that costs
    /// no more, and of declining if some action needs no more pay and does no harm.
    pub fn is_redundant(self, action: usize) -> bool {
        let (Technology { rewards, twins, .. }, costs) = (self.technology, self.costs);
        let decline = costs.len() - 1;
        if action == decline {
            return (0..decline).any(|a| costs[a] <= 0.0 && rewards[a] >= 0.0);
        }
        (twins[action]..decline)
            .any(|a| twins[a] == twins[action] && (costs[a], a) < (costs[action], action))
    }
}

/// Separation of incentive constraints: of the actions that have no row yet, the one whose utility
/// is the greatest, if that is above `threshold`.
#[inline(always)]
pub(crate) fn most_tempting(
    utilities: impl Iterator<Item = f64>,
    mut threshold: f64,
    has_no_row: impl Fn(usize) -> bool,
) -> Option<usize> {
    let mut found = None;
    for (action, utility) in utilities.enumerate() {
        if utility > threshold && has_no_row(action) {
            (found, threshold) = (Some(action), utility);
        }
    }
    found
}
