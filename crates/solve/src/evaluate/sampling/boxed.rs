//! The worst loss on a box of an offer without lotteries, with the worst costs in closed form.
//!
//! Fix the action that the agent takes, and the *ideal* one that `OPT` buys. The ideal action's
//! price rises with its own cost and falls with every other, so the other costs are at their high
//! ends. The taken action's cost is then as high as it can be while the agent still takes it and
//! the ideal action's cost stays at its low end. One program prices the ideal action there.
//!
//! This is a faster copy of the [`convex`](crate::evaluate::convex) search, and is tested against
//! it.

use crate::Contract;
use crate::evaluate::Prices;
use crate::evaluate::prices::{MANY_ACTIONS, PriceMemory};
use crate::program::Instance;
use crate::run::Clock;
use papu_lp::Range;
use papu_lp::vector::{argmax, greater, greatest_difference, lesser};
use papu_model::tolerance::{CLOSE_CALL, ROUNDING_TIE};

/// A box in one truth's units, with what is known of the prices in it.
pub(super) struct ScaledBox {
    low: Vec<f64>,
    high: Vec<f64>,
    /// No action is bought for less anywhere in the box.
    least_prices: Vec<f64>,
}

impl ScaledBox {
    /// The ends are in the user's units.
    pub fn new(instance: &Instance, (low, high): &(Vec<f64>, Vec<f64>)) -> Self {
        let [low, high] = [low, high].map(|end| instance.technology().scaled_costs(end));
        Self { least_prices: low.clone(), low, high }
    }
}

pub(super) struct BoxSearch<'a> {
    instance: &'a Instance<'a>,
    rewards: &'a [f64],
    /// The most that any item pays each action, which is all that matters of a menu.
    pays: Vec<f64>,
    low: &'a [f64],
    high: &'a [f64],
    least_prices: &'a mut [f64],
}

/// A taken action and an ideal one, with their worst costs and a bound on the loss there.
struct Pair {
    taken: (usize, f64),
    ideal: (usize, f64),
    bound: f64,
}

impl<'a> BoxSearch<'a> {
    /// The search, unless the contract has lotteries.
    pub fn new(
        instance: &'a Instance<'a>,
        set: &'a mut ScaledBox,
        contract: &Contract,
    ) -> Option<Self> {
        let (technology, ScaledBox { low, high, least_prices }) = (instance.technology(), set);
        contract.draws().all(|draw| draw.probability == 1.0).then_some(())?;
        let items = contract.draws().map(|draw| technology.expected(&draw.payments));
        let pays = items
            .reduce(|top, pays| top.into_iter().zip(pays).map(|(a, b)| greater(a, b)).collect())?;
        Some(Self { instance, rewards: &technology.rewards, pays, low, high, least_prices })
    }

    fn profit(&self, action: usize) -> f64 {
        self.rewards[action] - self.pays[action]
    }

    /// The most by which `action` may cost more than `other`, and still be taken.
    #[inline(always)]
    fn most_extra_cost(&self, action: usize, other: usize) -> f64 {
        let margin = self.instance.margin;
        let slack = if margin > 0.0 {
            margin - self.instance.narrowed(ROUNDING_TIE)
        } else if self.profit(other) > self.profit(action) + ROUNDING_TIE {
            -ROUNDING_TIE
        } else {
            ROUNDING_TIE
        };
        self.pays[action] - self.pays[other] + slack
    }

    /// How much more a pair's ideal action must be paid than each other action.
    #[inline(always)]
    fn leads(&self, &Pair { taken, ideal, .. }: &Pair) -> impl Fn(usize) -> f64 + use<'a> {
        let high = self.high;
        move |other| match other {
            _ if other == ideal.0 => 0.0,
            _ if other == taken.0 => ideal.1 - taken.1,
            _ => ideal.1 - high[other],
        }
    }

    /// The loss if `OPT` is what the ideal action earns at this price.
    #[inline(always)]
    fn loss(&self, taken: usize, ideal: usize, price: f64) -> f64 {
        self.loss_against(greater(self.rewards[ideal] - price, 0.0), taken)
    }

    #[inline(always)]
    fn loss_against(&self, optimum: f64, taken: usize) -> f64 {
        self.instance.objective.most_loss(Range::new(0.0, optimum), self.profit(taken))
    }

    /// The most that an action can cost and be taken, unless it never is.
    #[inline(always)]
    fn most_cost(&self, taken: usize) -> Option<f64> {
        let mut most = self.high[taken];
        for other in (0..self.pays.len()).filter(|&other| other != taken) {
            most = lesser(self.high[other] + self.most_extra_cost(taken, other), most);
        }
        (most >= self.low[taken]).then_some(most)
    }

    /// The pairs whose loss may be above `floor`, and a bound on the loss of all the others.
    #[inline(always)]
    fn open_pairs(&self, memory: &PriceMemory, floor: f64) -> (Vec<Pair>, f64) {
        let Self { instance, pays, low, high, least_prices, .. } = self;
        let most_earned = greatest_difference(self.rewards, least_prices);
        let least_utility = greatest_difference(pays, high) - instance.margin - CLOSE_CALL;
        let (mut open, mut others) = (Vec::new(), f64::NEG_INFINITY);
        for taken in (0..pays.len()).filter(|&a| pays[a] - low[a] >= least_utility) {
            let crude = self.loss_against(most_earned, taken);
            if crude <= floor {
                others = greater(crude, others);
                continue;
            }
            let Some(most) = self.most_cost(taken) else { continue };
            for ideal in 0..pays.len() {
                let mut bound = self.loss(taken, ideal, least_prices[ideal]);
                if bound > floor && ideal != instance.decline() {
                    let extra =
                        if ideal == taken { 0.0 } else { self.most_extra_cost(taken, ideal) };
                    let cost = lesser(greater(low[ideal] + extra, low[taken]), most);
                    let ideal_cost = greater(cost - extra, low[ideal]);
                    let pair = Pair { taken: (taken, cost), ideal: (ideal, ideal_cost), bound };
                    let price = memory.bound(ideal, self.leads(&pair));
                    bound = lesser(self.loss(taken, ideal, price), bound);
                    if bound > floor {
                        open.push(Pair { bound, ..pair });
                        continue;
                    }
                }
                others = greater(bound, others);
            }
        }
        (open, others)
    }

    /// A scaled upper bound on the worst loss, which is that loss if it is above `floor`. There is
    /// none if it is too close to call whether the rules let an action be bought.
    pub fn worst_loss(
        mut self,
        memory: &mut PriceMemory,
        floor: f64,
        clock: &Clock,
    ) -> Option<f64> {
        let (open, others) = self.open_pairs(memory, floor);
        if open.is_empty() {
            return Some(others);
        }
        let (instance, kept) = (self.instance, std::mem::take(memory));
        let mut prices = Prices::resume(instance, instance.technology(), kept, clock);
        let worst = self.price_pairs(open, others, &mut prices, floor, clock);
        *memory = prices.into_memory();
        worst
    }

    /// Prices the `open` pairs, from the greatest bound, until none can raise the `worst` loss.
    fn price_pairs(
        &mut self,
        mut open: Vec<Pair>,
        mut worst: f64,
        prices: &mut Prices,
        floor: f64,
        clock: &Clock,
    ) -> Option<f64> {
        let (instance, twins) = (self.instance, &self.instance.technology().twins);
        while let Some(top) = argmax(open.iter().map(|pair| pair.bound)) {
            let pair = open.swap_remove(top);
            let ((taken, _), (ideal, _), lead) = (pair.taken, pair.ideal, self.leads(&pair));
            let late = instance.decline() > MANY_ACTIONS && clock.expired();
            if pair.bound <= greater(worst, floor) || late {
                return Some(greater(pair.bound, worst));
            }
            let loss = self.loss(taken, ideal, prices.price(ideal, &lead).low);
            let spare = |other: usize| if twins[other] == twins[ideal] { 0.0 } else { CLOSE_CALL };
            if loss > greater(worst, self.loss(taken, ideal, f64::INFINITY))
                && !instance.space.allowed.is_unrestricted()
                && prices.price(ideal, |other| lead(other) + spare(other)).low.is_infinite()
            {
                return None;
            }
            worst = greater(loss, worst);
            let least = prices.memory.bound(ideal, |other| self.low[ideal] - self.high[other]);
            self.least_prices[ideal] = greater(least, self.least_prices[ideal]);
            for other in open.iter_mut().filter(|other| other.ideal.0 == ideal) {
                let price = prices.memory.bound(ideal, self.leads(other));
                other.bound = lesser(self.loss(other.taken.0, ideal, price), other.bound);
            }
        }
        Some(worst)
    }
}
