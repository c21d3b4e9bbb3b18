//! A contract as the agent sees it, and the agent's response in floating point.

use std::ops;
use std::sync::OnceLock;

use dashu::rational::RBig;

use super::instance::Instance;
use crate::Contract;
use crate::lp::Range;
use crate::lp::vector::{greater, greatest_difference, lesser};

/// The distance, as a share of the scale, within which a user's contract is read as tied.
pub(crate) const TIE: f64 = 1e-9;

/// A contract with the scaled expected pay of every action under every draw.
pub(crate) struct Offer<'a> {
    pub instance: &'a Instance<'a>,
    pub draws: Vec<OfferedDraw<'a>>,
    /// The draws of each menu item.
    pub items: Vec<ops::Range<usize>>,
}

pub(crate) struct OfferedDraw<'a> {
    pub probability: f64,
    pub payments: &'a [f64],
    pub pays: Vec<f64>,
    exact_pays: OnceLock<Vec<OnceLock<RBig>>>,
}

/// What the two sides get.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Gains {
    pub agent: f64,
    pub principal: f64,
}

/// The action that is best for the principal among those within `tie` of the agent's best.
#[inline(always)]
pub(crate) fn best_response(
    rewards: &[f64],
    pays: &[f64],
    costs: &[f64],
    tie: f64,
) -> (usize, Gains) {
    let agent = greatest_difference(pays, costs);
    let mut best = (0, f64::NEG_INFINITY);
    for (action, ((reward, pay), cost)) in rewards.iter().zip(pays).zip(costs).enumerate() {
        if pay - cost >= agent - tie && reward - pay > best.1 {
            best = (action, reward - pay);
        }
    }
    (best.0, Gains { agent, principal: best.1 })
}

impl<'a> Offer<'a> {
    pub fn new(instance: &'a Instance<'a>, contract: &'a Contract) -> Self {
        let (mut draws, mut items) = (Vec::new(), Vec::new());
        for item in &contract.menu {
            let first = draws.len();
            draws.extend(item.draws.iter().filter(|draw| draw.probability > 0.0).map(|draw| {
                OfferedDraw {
                    probability: draw.probability,
                    payments: &draw.payments,
                    pays: instance.expected(&draw.payments),
                    exact_pays: OnceLock::new(),
                }
            }));
            items.push(first..draws.len());
        }
        Self { instance, draws, items }
    }

    /// The exact expected pay of an action under a draw, in the user's units.
    pub fn exact_pay(&self, draw: usize, action: usize) -> &RBig {
        let draw = &self.draws[draw];
        draw.exact_pays.get_or_init(|| vec![OnceLock::new(); draw.pays.len()])[action]
            .get_or_init(|| self.instance.exact_expected(action, draw.payments))
    }

    /// What the principal earns from an action under a draw.
    #[inline(always)]
    pub fn utility(&self, draw: usize, action: usize) -> f64 {
        self.instance.rewards[action] - self.draws[draw].pays[action]
    }

    /// The agent's action under a draw.
    pub fn action(&self, draw: usize, costs: &[f64], tie: f64) -> usize {
        best_response(&self.instance.rewards, &self.draws[draw].pays, costs, tie).0
    }

    /// What the agent gets from an item.
    #[inline(always)]
    pub fn value(&self, item: usize, costs: &[f64]) -> f64 {
        let draws = self.draws[self.items[item].clone()].iter();
        draws.fold(0.0, |sum, draw| sum + draw.probability * greatest_difference(&draw.pays, costs))
    }

    /// What both sides get from an item.
    pub fn gains(&self, item: usize, costs: &[f64], tie: f64) -> Gains {
        let mut total = Gains::default();
        for draw in &self.draws[self.items[item].clone()] {
            let (_, gains) = best_response(&self.instance.rewards, &draw.pays, costs, tie);
            total.agent += draw.probability * gains.agent;
            total.principal += draw.probability * gains.principal;
        }
        total
    }

    /// The item that the agent picks, with ties within `tie` going to the principal.
    pub fn pick(&self, costs: &[f64], tie: f64) -> (usize, Gains) {
        if self.items.len() == 1 {
            return (0, self.gains(0, costs, tie));
        }
        let values: Vec<f64> = (0..self.items.len()).map(|item| self.value(item, costs)).collect();
        let most = values.iter().fold(f64::NEG_INFINITY, |most, &value| greater(value, most));
        let tied = (0..values.len()).filter(|&item| values[item] >= most - tie);
        let choices = tied.map(|item| (item, self.gains(item, costs, tie)));
        choices.reduce(|a, b| if b.1.principal > a.1.principal { b } else { a }).unwrap_or_default()
    }

    /// Bounds on what the agent gets from an action under a draw, whatever rounding did.
    #[inline(always)]
    fn value_range(&self, draw: usize, action: usize, costs: &[f64]) -> Range {
        let (pay, cost) = (self.draws[draw].pays[action], costs[action]);
        let error = self.instance.rounding * (pay + cost) + f64::MIN_POSITIVE;
        Range::new(pay - cost - error, pay - cost + error)
    }

    /// Bounds on the most that the agent gets under a draw.
    fn best_range(&self, draw: usize, costs: &[f64]) -> Range {
        (0..costs.len())
            .map(|action| self.value_range(draw, action, costs))
            .fold(Range::exactly(0.0), |most, range| {
                Range::new(greater(range.low, most.low), greater(range.high, most.high))
            })
    }

    /// The actions that floating point cannot rule out under a draw.
    pub fn possible_actions(&self, draw: usize, costs: &[f64]) -> impl Iterator<Item = usize> {
        let least = self.best_range(draw, costs).low;
        (0..costs.len()).filter(move |&action| self.value_range(draw, action, costs).high >= least)
    }

    /// The items that floating point cannot rule out.
    pub fn possible_items(&self, costs: &[f64]) -> Vec<usize> {
        if self.items.len() == 1 {
            return vec![0];
        }
        let range = |draws: &ops::Range<usize>| {
            let (mut low, mut high) = (0.0, 0.0);
            for draw in draws.clone() {
                let (probability, best) =
                    (self.draws[draw].probability, self.best_range(draw, costs));
                (low, high) = (low + probability * best.low, high + probability * best.high);
            }
            let error = (draws.len() + 2) as f64 * f64::EPSILON * high;
            Range::new(low - error, high + error)
        };
        let ranges: Vec<Range> = self.items.iter().map(range).collect();
        let least = ranges.iter().fold(0.0, |most, range| greater(range.low, most));
        (0..ranges.len()).filter(|&item| ranges[item].high >= least).collect()
    }

    /// A lower bound on what the principal earns, whichever way the close comparisons fall.
    pub fn least_utility(&self, costs: &[f64]) -> f64 {
        let worst = |draw: usize| {
            let pays = &self.draws[draw].pays;
            let sure = |a: usize| self.utility(draw, a) - self.instance.rounding * (1.0 + pays[a]);
            self.draws[draw].probability
                * self.possible_actions(draw, costs).map(sure).fold(f64::INFINITY, lesser)
        };
        let items = self.possible_items(costs).into_iter();
        items.map(|item| self.items[item].clone().map(worst).sum()).fold(f64::INFINITY, lesser)
    }
}
