//! A part of the cost set in the search for the worst case.

use std::cmp::Ordering;

use super::cell::{Behaviour, is_better};
use super::zone::Zone;
use crate::evaluate::offer::Offer;
use crate::evaluate::prices::Prices;
use crate::lp::vector::argmax;
use crate::run::Clock;

/// A zone in which the agent picks one item, with the actions still possible under its draws.
pub(super) struct Node {
    /// No costs here give more regret.
    pub bound: f64,
    pub item: usize,
    pub zone: Zone,
    /// Pairs of a draw and an action, in the order of the draws.
    pub choices: Vec<(u32, u32)>,
    /// For each action, the most that buying it can earn here.
    pub ideals: Vec<f64>,
}

/// The most by which `action` may cost more than each other, and still be taken under a draw.
/// With `tie` 0 the limit errs on the side of allowing it.
#[inline(always)]
pub(super) fn limit<'a>(
    offer: &'a Offer,
    draw: usize,
    action: usize,
    tie: f64,
) -> impl Fn(usize) -> f64 + 'a {
    let pays = &offer.draws[draw].pays;
    move |other| {
        let slack = if tie > 0.0 && is_better(offer, draw, other, action) { -tie } else { tie };
        pays[action] - pays[other]
            + slack
            + 4.0 * offer.instance.rounding * (1.0 + pays[action] + pays[other])
    }
}

impl Node {
    /// Strikes out the choices that the zone rules out, and bounds the regret. It stops refining
    /// once the bound is at most `floor`. Returns nothing if some draw is left with no action.
    pub fn settled(
        mut self,
        offer: &Offer,
        prices: &mut Prices,
        tie: f64,
        floor: f64,
        clock: &Clock,
    ) -> Option<Self> {
        let zone = &self.zone;
        self.choices.retain(|&(draw, action)| {
            zone.allows(action as usize, limit(offer, draw as usize, action as usize, tie))
        });
        if self.groups().count() < offer.items[self.item].len() {
            return None;
        }
        let least: f64 = self.groups().map(|group| spread(offer, group).0).sum();
        // Each ideal is inherited, so only those that could be the greatest are priced again.
        let mut fresh = vec![false; self.ideals.len()];
        let decline = offer.instance.decline();
        while let Some(a) = argmax(self.ideals.iter().copied())
            .filter(|&a| !fresh[a] && a != decline && self.ideals[a] - least > floor)
        {
            if decline > 100 && clock.expired() {
                break;
            }
            let (reward, extra) = (offer.instance.rewards[a], |other: usize| -zone.most(other, a));
            let quick = reward - prices.floor(a, extra);
            if quick < self.ideals[a] - 1e-9 {
                self.ideals[a] = quick;
            } else {
                self.ideals[a] = self.ideals[a].min(reward - prices.price(a, extra).low);
                fresh[a] = true;
            }
        }
        self.bound =
            self.bound.min(self.ideals.iter().fold(0.0, |most, ideal| ideal.max(most)) - least);
        Some(self)
    }

    fn groups(&self) -> impl Iterator<Item = &[(u32, u32)]> {
        self.choices.chunk_by(|one, other| one.0 == other.0)
    }

    /// The choices of the draw whose action matters most, if any draw has more than one.
    pub fn open_draw(&self, offer: &Offer) -> Option<&[(u32, u32)]> {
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

/// The least and the most that one draw's choices add to the principal's earnings.
fn spread(offer: &Offer, group: &[(u32, u32)]) -> (f64, f64) {
    let share = |&(draw, action): &(u32, u32)| {
        offer.draws[draw as usize].probability * offer.utility(draw as usize, action as usize)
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
