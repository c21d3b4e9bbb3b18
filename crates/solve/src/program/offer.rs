//! A contract as the agent sees it, and the agent's choice among its items, in floating point.

use std::ops;
use std::sync::OnceLock;

use dashu_ratio::RBig;

use super::agent::Payoffs;
use super::{Agent, Instance, Technology};
use crate::Contract;
use papu_lp::Range;
use papu_lp::vector::{greater, lesser};
use papu_model::tolerance::{CLOSE_CALL, CRUDE_BOUND, OUTWARD};
use papu_model::{Objective, decimal};

/// With more pays than this over all types, a pass over them all could overrun the time limit.
const MANY_PAYS: usize = 2_000_000;

/// A contract under every technology of an instance. There may be very many, so each offer is
/// worked out when it is first needed.
pub(crate) struct Offers<'a> {
    instance: &'a Instance<'a>,
    contract: &'a Contract,
    offers: Vec<OnceLock<Offer<'a>>>,
}

/// A contract with the pay of every action under every draw, for one technology.
pub(crate) struct Offer<'a> {
    pub instance: &'a Instance<'a>,
    pub technology: &'a Technology<'a>,
    /// The draws that have any chance.
    pub draws: Vec<OfferedDraw<'a>>,
    /// The draws of each menu item.
    pub items: Vec<ops::Range<usize>>,
    /// Under a margin, for a menu without lotteries: the most that any item pays each action. The
    /// agent then chooses an item and an action at once, and only these pays matter.
    pub top_pays: Option<Vec<f64>>,
    /// The same without a margin, where a tie between items may still matter.
    pub rival_pays: Option<Vec<f64>>,
}

pub(crate) struct OfferedDraw<'a> {
    pub probability: f64,
    pub payments: &'a [f64],
    pub pays: Vec<f64>,
    exact_pays: OnceLock<Vec<OnceLock<RBig>>>,
}

/// An offer in front of one agent.
#[derive(Clone, Copy)]
pub(crate) struct Decision<'a> {
    pub offer: &'a Offer<'a>,
    pub agent: Agent<'a>,
}

impl<'a> Offers<'a> {
    pub fn new(instance: &'a Instance<'a>, contract: &'a Contract) -> Self {
        let offers = instance.technologies.iter().map(|_| OnceLock::new()).collect();
        Self { instance, contract, offers }
    }

    /// The offer under the technology with this index.
    #[inline(always)]
    pub fn under(&self, technology: usize) -> &Offer<'a> {
        let Self { instance, contract, .. } = *self;
        self.offers[technology]
            .get_or_init(|| Offer::new(instance, &instance.technologies[technology], contract))
    }

    /// The offer under each technology. Only the pays differ between them.
    pub fn all(&self) -> impl Iterator<Item = &Offer<'a>> {
        (0..self.offers.len()).map(|technology| self.under(technology))
    }

    /// No response to the offer earns the principal less, under any technology.
    pub fn least_profit_anywhere(&self) -> f64 {
        self.all().map(Offer::least_profit_anywhere).fold(0.0, f64::min)
    }

    /// The same, or with types a lower figure that is quick to find: each outcome is paid the most
    /// that any draw pays it.
    pub fn least_profit_at_once(&self) -> f64 {
        if !self.instance.has_types() {
            return self.least_profit_anywhere();
        }
        let most =
            |w: usize| self.contract.draws().fold(f64::MIN, |most, d| d.payments[w].max(most));
        let outcomes = 0..self.instance.problem.outcomes().len();
        let generous = Contract::deterministic(outcomes.map(most).collect());
        Offers::new(self.instance, &generous).least_profit_anywhere()
    }

    /// Whether some action would earn the principal less than nothing.
    pub fn can_lose_money(&self) -> bool {
        self.least_profit_anywhere() < -2.0 * CRUDE_BOUND
    }

    /// How many pays one agent looks at, as a measure of work.
    pub fn size(&self) -> usize {
        self.under(0).draws.len() * self.instance.actions()
    }

    /// Whether there are types, and so many pays that a late run must do without most of them.
    pub fn is_vast(&self) -> bool {
        self.instance.has_types() && self.size() * self.offers.len() > MANY_PAYS
    }

    #[inline(always)]
    pub fn to<'b>(&'b self, agent: Agent<'b>) -> Decision<'b> {
        Decision { offer: self.under(agent.technology.index), agent }
    }
}

impl<'a> Offer<'a> {
    pub fn new(
        instance: &'a Instance<'a>,
        technology: &'a Technology<'a>,
        contract: &'a Contract,
    ) -> Self {
        let (mut draws, mut items) = (Vec::new(), Vec::new());
        for item in &contract.menu {
            let first = draws.len();
            draws.extend(item.draws.iter().filter(|draw| draw.probability > 0.0).map(|draw| {
                OfferedDraw {
                    probability: draw.probability,
                    payments: &draw.payments,
                    pays: technology.expected(&draw.payments),
                    exact_pays: OnceLock::new(),
                }
            }));
            items.push(first..draws.len());
        }
        let plain = draws.len() == items.len() && draws.iter().all(|draw| draw.probability == 1.0);
        let top = |a: usize| draws.iter().fold(f64::MIN, |most, draw| greater(draw.pays[a], most));
        let tops = (plain && items.len() > 1).then(|| (0..instance.actions()).map(top).collect());
        let (top_pays, rival_pays) =
            if instance.margin > 0.0 { (tops, None) } else { (None, tops) };
        Self { instance, technology, draws, items, top_pays, rival_pays }
    }

    /// Whether the margin applies twice: to the item, and then to the action under each draw.
    pub fn has_two_stages(&self) -> bool {
        self.instance.margin > 0.0 && self.items.len() > 1 && self.top_pays.is_none()
    }

    /// This offer in front of the agent that has its technology and these costs.
    #[inline(always)]
    pub fn at<'b>(&'b self, costs: &'b [f64]) -> Decision<'b> {
        let agent = Agent { technology: self.technology, costs, margin: self.instance.margin };
        Decision { offer: self, agent }
    }

    /// What the principal earns from an action under a draw.
    #[inline(always)]
    pub fn profit(&self, draw: usize, action: usize) -> f64 {
        self.technology.rewards[action] - self.draws[draw].pays[action]
    }

    /// The same, for a ratio. That jumps where the profit passes 0, so a sum of these is below 0
    /// whenever the exact one is, and is 0 where all its terms are.
    #[inline(always)]
    pub fn signed_profit(&self, draw: usize, action: usize) -> f64 {
        let (instance, mut profit) = (self.instance, self.profit(draw, action));
        if instance.objective != Objective::Ratio || action == instance.decline() {
            return profit;
        }
        if profit.abs() < CLOSE_CALL {
            profit = decimal::nearest(&self.exact_profit(draw, action)) / instance.unit;
        }
        if profit < 0.0 { profit - OUTWARD } else { profit }
    }

    /// No response to the offer earns the principal less.
    fn least_profit_anywhere(&self) -> f64 {
        let actions = 0..self.instance.actions();
        let all =
            (0..self.draws.len()).flat_map(|d| actions.clone().map(move |a| self.profit(d, a)));
        all.fold(0.0, f64::min) * (1.0 + CRUDE_BOUND) - CRUDE_BOUND
    }

    /// The whole expected payment for an action under a draw, exactly and in the user's units.
    pub fn exact_pay(&self, draw: usize, action: usize) -> &RBig {
        let draw = &self.draws[draw];
        draw.exact_pays.get_or_init(|| vec![OnceLock::new(); draw.pays.len()])[action]
            .get_or_init(|| self.technology.exact_expected(action, draw.payments))
    }

    /// As [`profit`](Self::profit), exactly and in the user's units.
    pub fn exact_profit(&self, draw: usize, action: usize) -> RBig {
        self.instance.exact_reward(self.technology, action) - self.exact_pay(draw, action)
    }
}

impl<'a> Decision<'a> {
    /// The same offer in front of an agent who optimizes exactly.
    pub fn without_margin(self) -> Self {
        Self { agent: self.agent.without_margin(), ..self }
    }

    /// The pays of a menu in which the agent chooses an item and an action at once.
    #[inline(always)]
    fn top_pays(self, tie: f64) -> Option<&'a [f64]> {
        self.agent.reach(tie).and(self.offer.top_pays.as_deref())
    }

    /// The agent's action under a draw of the item that it picks.
    pub fn action(self, draw: usize, tie: f64) -> usize {
        self.agent.respond(self.top_pays(tie).unwrap_or(&self.offer.draws[draw].pays), tie).0
    }

    /// Each draw of an item, with the action taken under it.
    pub fn actions(self, item: usize, tie: f64) -> impl Iterator<Item = (usize, usize)> {
        self.offer.items[item].clone().map(move |draw| (draw, self.action(draw, tie)))
    }

    /// What the agent gets from an item.
    #[inline(always)]
    pub fn utility(self, item: usize) -> f64 {
        let draws = self.offer.draws[self.offer.items[item].clone()].iter();
        draws.fold(0.0, |sum, draw| sum + draw.probability * self.agent.utility(&draw.pays))
    }

    /// What both sides get from an item.
    pub fn payoffs(self, item: usize, tie: f64) -> Payoffs {
        let mut total = Payoffs::default();
        for draw in &self.offer.draws[self.offer.items[item].clone()] {
            let (_, payoffs) = self.agent.respond(&draw.pays, tie);
            total.utility += draw.probability * payoffs.utility;
            total.profit += draw.probability * payoffs.profit;
        }
        total
    }

    /// The item that the agent picks, with comparisons closer than `tie` going to the principal.
    pub fn pick(self, tie: f64) -> (usize, Payoffs) {
        if self.offer.items.len() == 1 {
            return (0, self.payoffs(0, tie));
        }
        if let Some(top) = self.top_pays(tie) {
            let (action, payoffs) = self.agent.respond(top, tie);
            let item = self.offer.draws.iter().position(|draw| draw.pays[action] == top[action]);
            return (item.unwrap_or(0), payoffs);
        }
        let utilities = Vec::from_iter((0..self.offer.items.len()).map(|item| self.utility(item)));
        let most = utilities.iter().fold(f64::NEG_INFINITY, |most, &one| greater(one, most));
        if let Some(reach) = self.agent.reach(tie) {
            let near = (0..utilities.len()).filter(|&item| most - utilities[item] < reach);
            let choices = near.map(|item| (item, self.payoffs(item, tie)));
            return choices.min_by(|a, b| a.1.profit.total_cmp(&b.1.profit)).unwrap_or_default();
        }
        let tied = (0..utilities.len()).filter(|&item| utilities[item] >= most - tie);
        let choices = tied.map(|item| (item, self.payoffs(item, tie)));
        choices.reduce(|a, b| if b.1.profit > a.1.profit { b } else { a }).unwrap_or_default()
    }

    /// What the principal earns from the item that the agent picks.
    pub fn profit(self, tie: f64) -> f64 {
        self.pick(tie).1.profit
    }

    /// Bounds on what the agent gets from an action under these pays, whatever rounding did.
    #[inline(always)]
    fn utility_range(self, pays: &[f64], action: usize) -> Range {
        let (pay, cost) = (pays[action], self.agent.costs[action]);
        let error = self.offer.technology.rounding_error(pay + cost.abs()) + f64::MIN_POSITIVE;
        Range::new(pay - cost - error, pay - cost + error)
    }

    /// Bounds on the most that the agent gets under these pays. Declining gives exactly 0.
    fn best_range(self, pays: &[f64]) -> Range {
        let ranges = (0..self.agent.costs.len()).map(|action| self.utility_range(pays, action));
        ranges.fold(Range::exactly(0.0), |most, range| {
            Range::new(greater(range.low, most.low), greater(range.high, most.high))
        })
    }

    /// A choice that gives less than this is out of reach, if the best gives `least` or more.
    fn least_within_reach(self, least: f64) -> f64 {
        match self.agent.margin {
            0.0 => least,
            margin => least - margin - self.offer.technology.rounding_error(least + margin),
        }
    }

    /// The actions that floating point cannot rule out under a draw.
    pub fn possible_actions(self, draw: usize) -> impl Iterator<Item = usize> {
        let pays = &self.offer.draws[draw].pays;
        let best = self.best_range(self.top_pays(0.0).unwrap_or(pays));
        let least = self.least_within_reach(best.low);
        (0..pays.len()).filter(move |&a| self.utility_range(pays, a).high >= least)
    }

    /// The items that floating point cannot rule out.
    pub fn possible_items(self) -> Vec<usize> {
        if self.offer.items.len() == 1 {
            return vec![0];
        }
        let range = |draws: &ops::Range<usize>| {
            let (mut low, mut high) = (0.0, 0.0);
            for OfferedDraw { probability, pays, .. } in &self.offer.draws[draws.clone()] {
                let best = self.best_range(pays);
                (low, high) = (low + probability * best.low, high + probability * best.high);
            }
            let error = (draws.len() + 2) as f64 * f64::EPSILON * high;
            Range::new(low - error, high + error)
        };
        let ranges: Vec<Range> = self.offer.items.iter().map(range).collect();
        let least = ranges.iter().fold(0.0, |most, range| greater(range.low, most));
        let least = self.least_within_reach(least);
        (0..ranges.len()).filter(|&item| ranges[item].high >= least).collect()
    }

    /// A lower bound on what the principal earns, whichever way the close comparisons fall.
    pub fn least_profit(self) -> f64 {
        let offer = self.offer;
        let worst = |draw: usize| {
            let error = |a: usize| offer.technology.rounding_error(1.0 + offer.draws[draw].pays[a]);
            let profits = self.possible_actions(draw).map(|a| offer.profit(draw, a) - error(a));
            offer.draws[draw].probability * profits.fold(f64::INFINITY, lesser)
        };
        let items = self.possible_items().into_iter();
        items.map(|item| offer.items[item].clone().map(worst).sum()).fold(f64::INFINITY, lesser)
    }
}
