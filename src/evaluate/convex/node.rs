//! A part of the cost set in the search for the worst case.

use std::cmp::Ordering;

use super::behaviour::{Behaviour, is_better};
use super::differences::DifferenceBounds;
use crate::evaluate::Prices;
use crate::evaluate::prices::MANY_ACTIONS;
use crate::lp::vector::argmax;
use crate::program::Offer;
use crate::run::Clock;
use crate::tolerance::CLOSE_CALL;

/// Costs at which the agent picks one item, with the actions still possible under its draws.
pub(super) struct Node {
    /// No costs here give more loss.
    pub bound: f64,
    pub item: usize,
    pub differences: DifferenceBounds,
    /// Pairs of a draw and an action, in the order of the draws.
    pub choices: Vec<(u32, u32)>,
    /// For each action, the most that buying it can earn here, or −∞ if it cannot be bought.
    pub ideals: Vec<f64>,
}

/// The most loss where the ideal action earns at most `ideal` and the offer at least `profit`.
#[inline(always)]
pub(super) fn loss_bound(offer: &Offer, ideal: f64, profit: f64) -> f64 {
    if ideal == f64::NEG_INFINITY { ideal } else { offer.instance.objective.at(ideal).of(profit) }
}

/// The most by which `action` may cost more than each other, and still be taken under a draw.
/// With `tie` 0 it errs on the side of allowing the action.
#[inline(always)]
pub(super) fn most_extra_cost<'a>(
    offer: &'a Offer,
    draw: usize,
    action: usize,
    tie: f64,
) -> impl Fn(usize) -> f64 + 'a {
    let pays = &offer.draws[draw].pays;
    move |other| {
        let slack = if tie > 0.0 && is_better(offer, draw, other, action) { -tie } else { tie };
        let error = 4.0 * offer.technology.rounding_error(1.0 + pays[action] + pays[other]);
        pays[action] - pays[other] + slack + error
    }
}

impl Node {
    /// Removes the choices that the differences rule out, and bounds the loss. It stops refining
    /// once the bound is at most `threshold`. Returns nothing if some draw is left with no action.
    pub fn bounded(
        mut self,
        offer: &Offer,
        prices: &mut Prices,
        tie: f64,
        threshold: f64,
        clock: &Clock,
    ) -> Option<Self> {
        let differences = &self.differences;
        self.choices.retain(|&(draw, action)| {
            let (draw, action) = (draw as usize, action as usize);
            differences.allows(action, most_extra_cost(offer, draw, action, tie))
        });
        if self.groups().count() < offer.items[self.item].len() {
            return None;
        }
        let least: f64 = self.groups().map(|group| spread(offer, group).0).sum();
        // Each ideal is inherited, so only those that could be the greatest are priced again.
        let mut priced = vec![false; self.ideals.len()];
        let decline = offer.instance.decline();
        while let Some(a) = argmax(self.ideals.iter().copied()).filter(|&a| {
            !priced[a] && a != decline && loss_bound(offer, self.ideals[a], least) > threshold
        }) {
            if decline > MANY_ACTIONS && clock.expired() {
                break;
            }
            let (reward, lead) = (offer.technology.rewards[a], |other| -differences.most(other, a));
            let quick = reward - prices.dual_bound(a, lead);
            if quick < self.ideals[a] - CLOSE_CALL {
                self.ideals[a] = quick;
            } else {
                self.ideals[a] = self.ideals[a].min(reward - prices.price(a, lead).low);
                priced[a] = true;
            }
        }
        let optimum = self.ideals.iter().fold(0.0, |most, ideal| ideal.max(most));
        self.bound = self.bound.min(loss_bound(offer, optimum, least));
        Some(self)
    }

    /// The choices of each draw.
    fn groups(&self) -> impl Iterator<Item = &[(u32, u32)]> {
        self.choices.chunk_by(|one, other| one.0 == other.0)
    }

    /// The choices of the draw whose action matters most, if any draw has more than one.
    pub fn branching_draw(&self, offer: &Offer) -> Option<&[(u32, u32)]> {
        let doubt = |group: &[(u32, u32)]| spread(offer, group).1 - spread(offer, group).0;
        let open = self.groups().filter(|group| group.len() > 1).map(|group| (doubt(group), group));
        open.max_by(|one, other| one.0.total_cmp(&other.0)).map(|(_, group)| group)
    }

    /// The behaviour, once every draw has one action.
    pub fn behaviour(&self) -> Behaviour {
        Behaviour {
            item: self.item,
            actions: self.choices.iter().map(|choice| choice.1 as usize).collect(),
        }
    }

    /// About how much memory a node takes.
    pub fn bytes(&self) -> usize {
        8 * (self.ideals.len() * (self.ideals.len() + 1) + self.choices.capacity() + 20)
    }
}

/// The least and the most that one draw's choices add to the principal's profit.
fn spread(offer: &Offer, group: &[(u32, u32)]) -> (f64, f64) {
    let share = |&(draw, action): &(u32, u32)| {
        offer.draws[draw as usize].probability * offer.profit(draw as usize, action as usize)
    };
    group
        .iter()
        .map(share)
        .fold((f64::INFINITY, f64::NEG_INFINITY), |(least, most), u| (least.min(u), most.max(u)))
}

impl Ord for Node {
    fn cmp(&self, other: &Self) -> Ordering {
        self.bound.total_cmp(&other.bound)
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Node {}
