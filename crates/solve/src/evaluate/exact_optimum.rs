//! `OPT` at known costs, in exact fractions of the user's units.

use dashu_ratio::RBig;

use super::Prices;
use crate::program::Agent;
use crate::program::exact::{ExactPayments, MOST_ROWS};
use crate::run::Clock;
use papu_lp::exact::ExactVerdict;
use papu_model::decimal::exact;
use papu_model::tolerance::CLOSE_CALL;

/// An upper bound on `OPT` for an agent whose costs are `written`. It is exact unless a program is
/// too large or the clock expires: each action that could be the best is priced in fractions, on
/// the rows that bind in floating point. Leaving rows out can only lower a price.
pub(crate) fn exact_optimum(
    prices: &mut Prices,
    agent: Agent,
    written: &[f64],
    clock: &Clock,
) -> RBig {
    let (instance, technology) = (prices.instance, agent.technology);
    let contender = prices.optimum(agent.costs, written).low - CLOSE_CALL;
    // The actions that are passed over earn less than this, and hiring nobody earns 0.
    let mut most = exact(instance.upper(contender)).max(RBig::ZERO);
    for action in 0..instance.decline() {
        let (reward, lead) =
            (technology.rewards[action], |other| agent.required_lead(action, other));
        let mut profit = reward - prices.dual_bound(action, lead);
        if profit >= contender && !clock.expired() {
            profit = reward - prices.price(action, lead).low;
        }
        if profit < contender {
            continue;
        }
        // Under limits, a row that is slack in floating point may be what makes buying impossible.
        let rivals =
            match instance.space.allowed.is_unrestricted() || instance.actions() > MOST_ROWS {
                true => Vec::from_iter(prices.binding_rivals(action).into_iter().map(|one| one.0)),
                false => (0..instance.actions()).collect(),
            };
        let mut bound = exact(instance.upper(profit));
        if rivals.len() <= MOST_ROWS && !clock.expired() {
            let (payments, reward) =
                (ExactPayments { instance, technology }, instance.exact_reward(technology, action));
            bound = match payments.price(action, rivals, written, clock) {
                ExactVerdict::Least(price) => (reward - price).min(bound),
                ExactVerdict::Infeasible => RBig::ZERO,
                ExactVerdict::Halted => bound,
            };
        }
        most = most.max(bound);
    }
    most
}
