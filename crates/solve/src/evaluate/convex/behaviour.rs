//! One way in which the agent can respond to an offer.

use crate::program::Offer;
use papu_model::tolerance::STRICTLY_BETTER;

/// A menu item, and the action taken under each of its draws.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Behaviour {
    pub item: usize,
    pub actions: Vec<usize>,
    /// Where a margin applies in two stages, the agent values an item by its best actions, which
    /// need not be the ones that it then takes.
    pub best: Option<Box<Self>>,
}

impl Behaviour {
    pub fn new(item: usize, actions: Vec<usize>) -> Self {
        Self { item, actions, best: None }
    }

    /// The actions by which the agent compares this item with the others.
    pub fn valuation(&self) -> &Self {
        self.best.as_deref().unwrap_or(self)
    }

    /// Each draw with its action.
    pub fn draws(&self, offer: &Offer) -> impl Iterator<Item = (usize, usize)> {
        offer.items[self.item].clone().zip(self.actions.iter().copied())
    }

    /// The expectation of a value that depends on the draw and its action.
    pub fn average(&self, offer: &Offer, value: impl Fn(usize, usize) -> f64) -> f64 {
        self.draws(offer)
            .map(|(draw, action)| offer.draws[draw].probability * value(draw, action))
            .sum()
    }

    pub fn profit(&self, offer: &Offer) -> f64 {
        self.average(offer, |draw, action| offer.signed_profit(draw, action))
    }

    pub fn pay(&self, offer: &Offer) -> f64 {
        self.average(offer, |draw, action| offer.draws[draw].pays[action])
    }

    /// Whether this is surely better for the principal than `other`.
    pub fn is_better(&self, offer: &Offer, other: &Self) -> bool {
        self.profit(offer) - other.profit(offer)
            > STRICTLY_BETTER * (1.0 + self.pay(offer) + other.pay(offer))
    }
}

/// Whether `action` is surely better for the principal than `other`, under a draw.
#[inline(always)]
pub(super) fn is_better(offer: &Offer, draw: usize, action: usize, other: usize) -> bool {
    let pays = &offer.draws[draw].pays;
    offer.profit(draw, action) - offer.profit(draw, other)
        > STRICTLY_BETTER * (1.0 + pays[action] + pays[other])
}
