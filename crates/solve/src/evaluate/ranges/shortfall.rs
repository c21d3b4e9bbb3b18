//! The greatest chance, over the agent's behaviours, that an invoice pays less than its work cost.
//! A lottery is drawn once for the invoice.

use std::collections::BTreeMap;

use super::invoice::Invoice;
use super::{Choice, Conduct};
use crate::program::{Offer, Offers};
use crate::run::Clock;
use papu_lp::vector::falling;

/// For one behaviour, at most so many lists of costs are kept apart.
const MOST_LISTS: usize = 32;
/// A behaviour that could raise the chance by no more than this is passed over.
const NEGLIGIBLE: f64 = 1e-6;

/// A technology, and each draw with an action under it.
type Behaviour = (usize, Vec<(usize, usize)>);

/// For each behaviour, its choices at the costs that no others are above.
#[derive(Default)]
pub(super) struct Shortfalls(BTreeMap<Behaviour, Vec<Vec<Choice>>>);

impl Shortfalls {
    pub fn add(&mut self, Conduct { technology, choices, .. }: Conduct) {
        let behaviour = choices.iter().map(|one| (one.draw, one.action)).collect();
        let kept = self.0.entry((technology, behaviour)).or_default();
        let covers =
            |one: &[Choice], other: &[Choice]| one.iter().zip(other).all(|(a, b)| a.cost >= b.cost);
        if kept.iter().any(|old| covers(old, &choices)) {
            return;
        }
        kept.retain(|old| !covers(&choices, old));
        match kept.get_mut(MOST_LISTS - 1) {
            Some(last) => last
                .iter_mut()
                .zip(choices)
                .for_each(|(old, new)| old.cost = old.cost.max(new.cost)),
            None => kept.push(choices),
        }
    }

    /// The chance, and whether it is that and not only a bound on it.
    pub fn greatest_chance(&self, offers: &Offers, tasks: u64, clock: &Clock) -> (f64, bool) {
        let all = self.0.iter().flat_map(|((technology, _), lists)| {
            lists.iter().map(|choices| (offers.under(*technology), &choices[..]))
        });
        let mut known = BTreeMap::new();
        let bounded = all.map(|(offer, choices)| {
            let bound = |one: &Choice| {
                if clock.expired() { 1.0 } else { invoice(offer, one, tasks).bound() }
            };
            (average(offer, choices, bound), offer, choices)
        });
        let mut bounded = Vec::from_iter(bounded);
        bounded.sort_by_cached_key(|one| falling(one.0));
        let mut most: f64 = 0.0;
        for (place, (bound, offer, choices)) in bounded.into_iter().enumerate() {
            if bound <= most + NEGLIGIBLE && place > 0 {
                break;
            }
            let mut is_late = false;
            let chance = |one: &Choice| {
                let key = (offer.technology.index, one.draw, one.action, one.cost.to_bits());
                is_late |= clock.expired();
                *known.entry(key).or_insert_with(|| {
                    if is_late { 1.0 } else { invoice(offer, one, tasks).chance() }
                })
            };
            most = most.max(average(offer, choices, chance));
            if is_late {
                return (bound.min(1.0), false);
            }
        }
        (most.min(1.0), self.0.values().all(|lists| lists.len() < MOST_LISTS))
    }
}

/// The average over the draws, each with its worst choice.
fn average(offer: &Offer, choices: &[Choice], mut chance: impl FnMut(&Choice) -> f64) -> f64 {
    let draws = choices.chunk_by(|one, next| one.draw == next.draw);
    let weighted = |options: &[Choice]| {
        offer.draws[options[0].draw].probability
            * options.iter().map(&mut chance).fold(0.0, f64::max)
    };
    draws.map(weighted).sum()
}

fn invoice(offer: &Offer, &Choice { draw, action, cost }: &Choice, tasks: u64) -> Invoice {
    let (technology, unit) = (offer.technology, offer.instance.unit);
    let chances = technology.rows().nth(action).unwrap_or_default();
    let cost = (cost + technology.cost_offsets[action]) * unit;
    Invoice::new(offer.draws[draw].payments, chances, cost, tasks, unit)
}
