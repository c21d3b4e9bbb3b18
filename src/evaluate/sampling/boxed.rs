//! The worst loss on a box of an offer without lotteries, with the worst costs in closed form.
//!
//! Fix the action that the agent takes, and the *ideal* one that `OPT` buys. The ideal action's price
//! rises with its own cost and falls with every other, so the other costs are at their high ends.
//! The taken action's cost is then as high as it can be while the agent still takes it and the ideal
//! action's cost stays at its low end. One program prices the ideal action there.
//!
//! This is a faster copy of the [`convex`](crate::evaluate::convex) search, and is tested against it.

use crate::evaluate::Prices;
use crate::evaluate::prices::MANY_ACTIONS;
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

    /// The loss if the ideal action has this price.
    #[inline(always)]
    fn loss(&self, pair: &Pair, price: f64) -> f64 {
        let optimum = greater(self.offer.technology.rewards[pair.ideal.0] - price, 0.0);
        self.offer.instance.objective.at(optimum).of(self.profit(pair.taken.0))
    }

    /// Gives each pair whose action can be taken to `visit`, with no bound yet.
    #[inline(always)]
    fn for_each_pair(&self, mut visit: impl FnMut(Pair)) {
        let (Self { pays, low, high, .. }, margin) = (self, self.offer.instance.margin);
        let least_utility = greatest_difference(pays, high) - margin - CLOSE_CALL;
        for taken in (0..pays.len()).filter(|&a| pays[a] - low[a] >= least_utility) {
            let others = (0..pays.len()).filter(|&other| other != taken);
            let limit = |other: usize| high[other] + self.most_extra_cost(taken, other);
            let most = others.map(limit).fold(high[taken], lesser);
            for ideal in (0..pays.len()).filter(|_| most >= low[taken]) {
                let extra = if ideal == taken { 0.0 } else { self.most_extra_cost(taken, ideal) };
                let cost = lesser(greater(low[ideal] + extra, low[taken]), most);
                let ideal = (ideal, greater(cost - extra, low[ideal]));
                visit(Pair { taken: (taken, cost), ideal, bound: f64::INFINITY });
            }
        }
    }

    /// A scaled upper bound on the worst loss, which is that loss if it is above `floor`.
    pub fn worst_loss(&self, prices: &mut Prices, floor: f64, clock: &Clock) -> f64 {
        let decline = self.offer.instance.decline();
        let (mut worst, mut open) = (f64::NEG_INFINITY, Vec::new());
        self.for_each_pair(|pair| {
            let price = prices.duals.bound(pair.ideal.0, self.leads(&pair));
            match self.loss(&pair, price) {
                bound if bound > floor && pair.ideal.0 != decline => {
                    open.push(Pair { bound, ..pair })
                }
                bound => worst = greater(bound, worst),
            }
        });
        while let Some(top) = argmax(open.iter().map(|pair| pair.bound)) {
            let pair = open.swap_remove(top);
            if pair.bound <= greater(worst, floor) || (decline > MANY_ACTIONS && clock.expired()) {
                return greater(pair.bound, worst);
            }
            let price = prices.price(pair.ideal.0, self.leads(&pair)).low;
            worst = greater(self.loss(&pair, price), worst);
            for other in open.iter_mut().filter(|other| other.ideal.0 == pair.ideal.0) {
                let price = prices.duals.bound(other.ideal.0, self.leads(other));
                other.bound = lesser(self.loss(other, price), other.bound);
            }
        }
        worst
    }
}
