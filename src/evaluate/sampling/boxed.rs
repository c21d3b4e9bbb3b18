//! The worst loss on a box of an offer without lotteries, with the worst costs in closed form.
//!
//! Fix the action that the agent takes, and the *ideal* one that `OPT` buys. The ideal action's
//! price rises with its own cost and falls with every other, so the other costs are at their high
//! ends. The taken action's cost is then as high as it can be while the agent still takes it and
//! the ideal action's cost stays at its low end. One program prices the ideal action there.
//!
//! This is a faster copy of the [`convex`](crate::evaluate::convex) search, and is tested against
//! it.

use crate::evaluate::Prices;
use crate::evaluate::prices::{Duals, MANY_ACTIONS};
use crate::lp::vector::{argmax, greater, greatest_difference, lesser};
use crate::program::Offer;
use crate::run::Clock;
use crate::tolerance::{CLOSE_CALL, ROUNDING_TIE};

pub(super) struct BoxSearch<'a> {
    offer: &'a Offer<'a>,
    /// The most that any item pays each action, which is all that matters of a menu.
    pays: Vec<f64>,
    low: Vec<f64>,
    high: Vec<f64>,
}

/// A taken action and an ideal one, with their worst costs and a bound on the loss there.
struct Pair {
    taken: (usize, f64),
    ideal: (usize, f64),
    bound: f64,
}

impl<'a> BoxSearch<'a> {
    /// The ends of the box are in the user's units.
    pub fn new(offer: &'a Offer<'a>, (low, high): &(Vec<f64>, Vec<f64>)) -> Self {
        let [low, high] = [low, high].map(|end| offer.technology.scaled_costs(end));
        let top = |a: usize| offer.draws.iter().fold(f64::MIN, |most, d| greater(d.pays[a], most));
        Self { offer, pays: (0..low.len()).map(top).collect(), low, high }
    }

    fn profit(&self, action: usize) -> f64 {
        self.offer.technology.rewards[action] - self.pays[action]
    }

    /// The most by which `action` may cost more than `other`, and still be taken.
    #[inline(always)]
    fn most_extra_cost(&self, action: usize, other: usize) -> f64 {
        let margin = self.offer.instance.margin;
        let slack = if margin > 0.0 {
            margin - self.offer.instance.narrowed(ROUNDING_TIE)
        } else if self.profit(other) > self.profit(action) + ROUNDING_TIE {
            -ROUNDING_TIE
        } else {
            ROUNDING_TIE
        };
        self.pays[action] - self.pays[other] + slack
    }

    /// How much more a pair's ideal action must be paid than each other action.
    #[inline(always)]
    fn leads(&self, &Pair { taken, ideal, .. }: &Pair) -> impl Fn(usize) -> f64 {
        move |other| match other {
            _ if other == ideal.0 => 0.0,
            _ if other == taken.0 => ideal.1 - taken.1,
            _ => ideal.1 - self.high[other],
        }
    }

    /// The loss if `OPT` is what the ideal action earns at this price.
    #[inline(always)]
    fn loss(&self, taken: usize, ideal: usize, price: f64) -> f64 {
        let optimum = greater(self.offer.technology.rewards[ideal] - price, 0.0);
        self.offer.instance.objective.at(optimum).of(self.profit(taken))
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
    fn open_pairs(&self, duals: &Duals, floor: f64) -> (Vec<Pair>, f64) {
        let (Self { pays, low, high, .. }, instance) = (self, self.offer.instance);
        let least_price = |a: usize| duals.bound(a, |other| low[a] - high[other]);
        let least_prices = Vec::from_iter((0..pays.len()).map(least_price));
        let most_earned = greatest_difference(&self.offer.technology.rewards, &least_prices);
        let least_utility = greatest_difference(pays, high) - instance.margin - CLOSE_CALL;
        let (mut open, mut others) = (Vec::new(), f64::NEG_INFINITY);
        for taken in (0..pays.len()).filter(|&a| pays[a] - low[a] >= least_utility) {
            let crude = instance.objective.at(most_earned).of(self.profit(taken));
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
                    let pair = Pair {
                        taken: (taken, cost),
                        ideal: (ideal, greater(cost - extra, low[ideal])),
                        bound,
                    };
                    bound = lesser(
                        self.loss(taken, ideal, duals.bound(ideal, self.leads(&pair))),
                        bound,
                    );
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
    pub fn worst_loss(&self, prices: &mut Prices, floor: f64, clock: &Clock) -> Option<f64> {
        let (instance, twins) = (self.offer.instance, &self.offer.technology.twins);
        let (mut open, mut worst) = self.open_pairs(&prices.duals, floor);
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
                && !instance.space.terms.is_unrestricted()
                && prices.price(ideal, |other| lead(other) + spare(other)).low.is_infinite()
            {
                return None;
            }
            worst = greater(loss, worst);
            for other in open.iter_mut().filter(|other| other.ideal.0 == ideal) {
                let price = prices.duals.bound(ideal, self.leads(other));
                other.bound = lesser(self.loss(other.taken.0, ideal, price), other.bound);
            }
        }
        Some(worst)
    }
}
