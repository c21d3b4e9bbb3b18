//! The *assured* profit: the least that an offer earns if the agent may also have an *unlisted*
//! method, with any chances and any cost from 0 up. This is the guarantee of Carroll, "Robustness
//! and linear contracts", American Economic Review 105, 2015.
//!
//! The agent takes such a method if it pays as well as the best listed choice, less any margin. So
//! the worst costs are those that leave the agent the [least utility](utility), and the worst
//! method is a point of a convex [`hull`]. If the agent may decline, no more than 0 is assured.
//!
//! Under a judge, the method may give any verdict to any outcome, but cannot tell which tasks will
//! be audited. So the corners of that hull are [pure methods](crate::Problem::pure_methods), and
//! not outcomes.

mod hull;
mod utility;

use dashu_ratio::RBig;

use self::hull::{Method, worst_method};
pub(crate) use self::utility::{LeastUtility, working_utility};
use super::{PreparedSet, Scenarios};
use crate::Contract;
use crate::program::{Instance, Offers, Ties};
use crate::run::Clock;
use papu_model::decimal::{self, exact};
use papu_model::tolerance::{CLOSE_CALL, PROBABILITY_SUM};

/// The places that the chances of a method keep.
pub(crate) const METHOD_PLACES: i32 = 12;

/// What an offer assures, in the user's units.
pub(crate) struct Assured {
    /// A proved lower bound. For an offer without lotteries it is the value, but for rounding.
    pub profit: f64,
    /// The chances of the worst unlisted method, if the agent would take any.
    pub unlisted: Option<Vec<f64>>,
}

/// What one payment vector assures, scaled and in floating point, if the agent's best action
/// leaves it `utility` or more. `tie` is how far that may be too low.
pub(crate) fn estimate(instance: &Instance, payments: &[f64], utility: f64, tie: f64) -> f64 {
    let (problem, unit) = (instance.problem, instance.unit);
    let tempting = utility.max(0.0) + problem.agent().outside_option / unit - instance.margin;
    let may_decline = utility < instance.margin - tie;
    let (methods, outcomes) = (problem.pure_methods().iter(), problem.outcomes());
    let pays = methods.clone().map(|method| method.mean(|w| payments[w]));
    let top = pays.clone().fold(f64::MIN, |most, pay| most.max(pay / unit));
    let tempting = if may_decline { tempting } else { tempting.min(top) };
    let pairs = pays.zip(methods.map(|method| method.mean(|w| outcomes[w].reward)));
    let points = pairs.map(|(pay, reward)| (pay / unit - tempting, (reward - pay) / unit));
    let least = worst_method(&Vec::from_iter(points)).map_or(0.0, |method| method.profit);
    if may_decline { least.min(0.0) } else { least }
}

/// Whether one payment vector assures a scaled amount on these scenarios, to within `tolerance`.
pub(crate) fn assures(
    scenarios: &Scenarios,
    payments: &[f64],
    amount: f64,
    tolerance: f64,
) -> bool {
    let (instance, pays) = (scenarios.instance, scenarios.instance.expected(payments));
    let utilities = (0..scenarios.len()).map(|k| working_utility(scenarios.agent(k), &pays));
    estimate(instance, payments, utilities.fold(f64::INFINITY, f64::min), tolerance)
        >= amount - tolerance
}

/// What an offer assures over the whole set. Each draw of a lottery is taken at its own worst.
pub(crate) fn assured(
    instance: &Instance,
    set: &PreparedSet,
    contract: &Contract,
    ties: Ties,
    clock: &Clock,
) -> Assured {
    let offers = &Offers::new(instance, contract);
    let is_late = || offers.is_vast() && clock.expired();
    if offers.all().any(|_| is_late()) {
        return by_outcomes(instance, contract);
    }
    let first = offers.under(0);
    let lenience = exact(ties.width() * instance.unit);
    let utility = |draws| utility::exact_least(offers, draws, set, clock);
    // From a menu without lotteries, the agent has the best of all the items.
    let shared = (first.draws.len() == first.items.len()).then(|| utility(0..first.draws.len()));
    let of_draw = |draw: usize| {
        let utility = shared.clone().unwrap_or_else(|| utility(draw..draw + 1));
        under_draw(offers, draw, utility, &lenience)
    };
    let of_item = |draws: &std::ops::Range<usize>| {
        let all = Vec::from_iter(draws.clone().take_while(|_| !is_late()).map(of_draw));
        let weighted =
            draws.clone().zip(&all).map(|(d, one)| exact(first.draws[d].probability) * &one.0);
        let mean = weighted.fold(RBig::ZERO, |sum, term| sum + term);
        (mean, all.into_iter().min_by(|a, b| a.0.cmp(&b.0)).and_then(|worst| worst.1))
    };
    // A plain item that tempts no method is never picked, unless the agent declines.
    let items = first.items.iter().map(of_item).filter(|item| shared.is_none() || item.1.is_some());
    let (profit, method) = items.min_by(|a, b| a.0.cmp(&b.0)).unwrap_or_default();
    if is_late() {
        return by_outcomes(instance, contract);
    }
    let chances = |Method { paid, unpaid: (unpaid, chance), .. }: Method<RBig>| {
        let share = decimal::round_at(decimal::nearest(&chance), -METHOD_PLACES);
        let of_outcome = |w: usize| {
            let given =
                |pure: usize| instance.problem.pure_methods()[pure].mean(|v| f64::from(v == w));
            decimal::round_at(share * given(unpaid) + (1.0 - share) * given(paid), -METHOD_PLACES)
        };
        (0..instance.problem.outcomes().len()).map(of_outcome).collect()
    };
    Assured { profit: decimal::at_most(&profit), unlisted: method.map(chances) }
}

/// What is assured if the agent may bring about any outcome, or decline.
fn by_outcomes(instance: &Instance, contract: &Contract) -> Assured {
    let outcomes = instance.problem.outcomes();
    let pairs = contract.draws().flat_map(|draw| outcomes.iter().zip(&draw.payments));
    let least = pairs.map(|(one, &paid)| one.reward - paid).fold(0.0, f64::min);
    Assured { profit: least * (1.0 + 2.0 * PROBABILITY_SUM), unlisted: None }
}

/// What one draw assures, and the worst method, if working leaves the agent `utility` or more
/// beyond its outside option.
fn under_draw(
    offers: &Offers,
    draw: usize,
    utility: RBig,
    lenience: &RBig,
) -> (RBig, Option<Method<RBig>>) {
    let first = offers.under(0);
    let (instance, margin) = (first.instance, first.instance.exact_margin());
    let may_decline = &utility + lenience < margin;
    let mut tempting = utility.max(RBig::ZERO) + instance.exact_outside_option() - margin;
    // Probabilities may sum to a little over 1, and a pay then be a little above every payment.
    let (methods, rewards) = (instance.problem.pure_methods().iter(), instance.problem.rewards());
    let pays = methods.clone().map(|method| method.exact_mean(first.draws[draw].payments));
    let pays = Vec::from_iter(pays);
    let top = pays.iter().max().cloned().unwrap_or_default();
    let near = decimal::nearest(&top);
    if !may_decline && decimal::nearest(&tempting) <= near + 2.0 * PROBABILITY_SUM * near.abs() {
        tempting = tempting.min(top);
    }
    let pairs = pays.iter().zip(methods.map(|method| method.exact_mean(&rewards)));
    let points = pairs.map(|(pay, reward)| (pay - &tempting, reward - pay));
    let method = worst_method(&Vec::from_iter(points));
    let mut least = method.as_ref().map_or(RBig::ZERO, |method| method.profit.clone());
    // For the same reason, a listed action may earn a little less than any true distribution.
    let near = decimal::nearest(&least) / instance.unit + CLOSE_CALL;
    for offer in offers.all() {
        for action in (0..instance.decline()).filter(|&a| offer.profit(draw, a) < near) {
            let pay = offer.draws[draw].pays[action] + offer.technology.least_pays[action];
            let is_near = pay + CLOSE_CALL >= decimal::nearest(&tempting) / instance.unit;
            if is_near && *offer.exact_pay(draw, action) >= tempting {
                least = least.min(offer.exact_profit(draw, action));
            }
        }
    }
    (if may_decline { least.min(RBig::ZERO) } else { least }, method)
}
