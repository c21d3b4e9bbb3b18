//! What each side gets from an offer, from the least to the most over the cost set.
//!
//! Each way in which the agent behaves somewhere has one spend and one profit. A list is replayed,
//! and the behaviours on a convex set are [enumerated](super::convex::enumerate). If that takes too
//! long, each draw may bring any action that the ranges of the costs allow, which gives wider
//! ranges that still hold.

mod invoice;
mod shortfall;

use std::collections::BTreeSet;

use self::shortfall::Shortfalls;
use super::{PreparedSet, Scenarios, convex};
use crate::Contract;
use crate::program::{Agent, Decision, Instance, Offer, Offers, Ties, exact};
use crate::run::Clock;
use papu_lp::Range;
use papu_model::decimal;
use papu_model::tolerance::{CLOSE_CALL, ROUNDING_TIE, SCREENING};

pub(crate) use self::invoice::{binomial, unimodal};

/// The share of the time for the behaviours. The rest is for the chance of a loss.
const BEHAVIOURS_TIME: f64 = 0.7;

/// An action under a draw, with the most that it may cost there. Amounts are scaled.
#[derive(Debug, Clone, Copy)]
pub(super) struct Choice {
    pub draw: usize,
    pub action: usize,
    pub cost: f64,
}

/// What the agent does under one item, at some of the costs.
pub(super) struct Conduct {
    pub technology: usize,
    /// In the order of the draws. Where a draw has several, the agent makes one of them.
    pub choices: Vec<Choice>,
    /// What the agent gets beyond its outside option.
    pub utility: Range,
}

/// Amounts are scaled, and are whole: the least payments and the outside option are in them.
pub(crate) struct Ranges {
    pub spend: Range,
    pub profit: Range,
    pub agent_profit: Range,
    pub loss_chance: f64,
    /// Each technology and action that the agent may take, declining included.
    pub taken: BTreeSet<(usize, usize)>,
    /// Whether the figures are the least and the most, and not only bounds on those.
    pub exact: bool,
}

const EMPTY: Range = Range { low: f64::INFINITY, high: f64::NEG_INFINITY };

fn hull(one: Range, other: Range) -> Range {
    Range::new(one.low.min(other.low), one.high.max(other.high))
}

/// The ranges for invoices of so many `tasks`.
pub(crate) fn ranges(
    instance: &Instance,
    set: &PreparedSet,
    contract: &Contract,
    (ties, tasks): (Ties, u64),
    clock: &Clock,
) -> Ranges {
    let (offers, early) = (&Offers::new(instance, contract), &clock.share(BEHAVIOURS_TIME));
    let (spend, profit, agent_profit, taken) = (EMPTY, EMPTY, EMPTY, BTreeSet::new());
    let mut found = Ranges { spend, profit, agent_profit, loss_chance: 0.0, taken, exact: false };
    let mut shortfalls = Shortfalls::default();
    let mut add = |conduct: Conduct| {
        found.add(offers.under(conduct.technology), &conduct);
        shortfalls.add(conduct);
    };
    let is_whole = match set {
        PreparedSet::Convex(set) => set
            .parts()
            .iter()
            .all(|part| convex::enumerate(offers.under(0), part, ties, early, &mut add)),
        PreparedSet::Finite(all) => {
            let in_time = (0..all.len()).take_while(|&k| k == 0 || !early.expired());
            in_time.map(|k| add(replay(offers, all, k, ties))).count() == all.len()
        }
    };
    if !is_whole && offers.is_vast() {
        return by_outcomes(instance, contract);
    }
    if !is_whole {
        let costs = set.extent(instance);
        for offer in offers.all() {
            (0..offer.items.len()).for_each(|item| add(loosely(offer, item, &costs)));
        }
    }
    let (loss_chance, is_near) = shortfalls.greatest_chance(offers, tasks, clock);
    // On a convex set, every choice within a margin counts, and each draw has its own worst costs.
    let is_plain = instance.margin == 0.0 && !contract.class().is_randomized();
    Ranges { loss_chance, exact: is_whole && is_near && (is_plain || set.is_finite()), ..found }
}

/// Ranges that hold whatever the probabilities and the costs are.
fn by_outcomes(instance: &Instance, contract: &Contract) -> Ranges {
    let Instance { problem, unit, margin, .. } = *instance;
    let range = |amount: fn(f64, f64) -> f64| {
        let pairs = contract.draws().flat_map(|draw| problem.outcomes().iter().zip(&draw.payments));
        let all = pairs.map(|(outcome, &paid)| Range::exactly(amount(outcome.reward, paid) / unit));
        all.fold(Range::exactly(0.0), hull)
    };
    let (spend, option) = (range(|_, paid| paid), problem.agent().outside_option / unit);
    Ranges {
        spend,
        profit: range(|reward, paid| reward - paid),
        agent_profit: Range::new(option - margin, option.max(spend.high)),
        loss_chance: 1.0,
        taken: (0..instance.actions()).map(|action| (0, action)).collect(),
        exact: false,
    }
}

impl Ranges {
    fn add(&mut self, offer: &Offer, conduct: &Conduct) {
        let range = |amount: &dyn Fn(&Choice) -> f64| {
            let draws = conduct.choices.chunk_by(|one, next| one.draw == next.draw);
            draws.fold(Range::exactly(0.0), |sum, options| {
                let own = options.iter().map(amount).map(Range::exactly).fold(EMPTY, hull);
                let chance = offer.draws[options[0].draw].probability;
                Range::new(sum.low + chance * own.low, sum.high + chance * own.high)
            })
        };
        let least_pays = &offer.technology.least_pays;
        let spend = range(&|one| offer.draws[one.draw].pays[one.action] + least_pays[one.action]);
        self.spend = hull(self.spend, spend);
        self.profit = hull(self.profit, range(&|one| offer.profit(one.draw, one.action)));
        // The agent can always decline, and comes within its margin of that.
        let Instance { problem, unit, margin, .. } = *offer.instance;
        let (option, Range { low, high }) =
            (problem.agent().outside_option / unit, conduct.utility);
        let agent = Range::new(low.max(-margin) + option, high.max(-margin) + option);
        self.agent_profit = hull(self.agent_profit, agent);
        self.taken.extend(conduct.choices.iter().map(|one| (conduct.technology, one.action)));
    }
}

/// What the agent does in one scenario of a list.
fn replay(offers: &Offers, all: &Scenarios, k: usize, ties: Ties) -> Conduct {
    let (instance, agent) = (all.instance, all.agent(k));
    let (mut decision, mut tie) =
        (offers.to(agent), instance.narrowed(ties.width().max(ROUNDING_TIE)));
    // Where fractions show that a close call goes against the principal, a tiny margin does too.
    let hoped = decision.profit(tie) - CLOSE_CALL;
    let exactly = || decimal::nearest(&exact::profit(decision, &all.written[k], ties));
    if decision.least_profit() < hoped && exactly() / instance.unit < hoped {
        let agent = Agent { margin: agent.margin + ROUNDING_TIE, ..agent };
        (decision, tie) = (Decision { agent, ..decision }, 0.0);
    }
    let draws = &decision.offer.draws;
    let choice =
        |(draw, action): (usize, usize)| Choice { draw, action, cost: agent.costs[action] };
    let choices = Vec::from_iter(decision.actions(decision.pick(tie).0, tie).map(choice));
    let gain =
        |one: &Choice| draws[one.draw].probability * (draws[one.draw].pays[one.action] - one.cost);
    let utility = Range::exactly(choices.iter().map(gain).sum());
    Conduct { technology: agent.technology.index, choices, utility }
}

/// Every choice under an item that is possible if each action's `costs`, in the user's units, move
/// on their own.
fn loosely(offer: &Offer, item: usize, costs: &(Vec<f64>, Vec<f64>)) -> Conduct {
    let [low, high] = [&costs.0, &costs.1].map(|ends| offer.technology.scaled_costs(ends));
    let (mut choices, mut utility) = (Vec::new(), Range::exactly(0.0));
    for draw in offer.items[item].clone() {
        let (pays, chance) = (&offer.draws[draw].pays, offer.draws[draw].probability);
        let best = |costs: &[f64]| Agent::exact(offer.technology, costs).utility(pays);
        let least = best(&high) - offer.instance.margin;
        let possible = (0..pays.len()).filter(|&a| pays[a] - low[a] >= least - SCREENING);
        let choice = |a: usize| Choice { draw, action: a, cost: high[a].min(pays[a] - least) };
        choices.extend(possible.map(choice));
        utility = Range::new(utility.low + chance * least, utility.high + chance * best(&low));
    }
    Conduct { technology: offer.technology.index, choices, utility }
}
