//! Rounding a contract's numbers.

use super::context::{Context, Direction, MOST_DIGITS};
use super::prune;
use super::replay::Replay;
use crate::Contract;
use papu_lp::vector::falling;
use papu_model::decimal;

/// A draw with less chance than this may be dropped.
const RARE_DRAW: f64 = 1e-3;
/// The digits that a single payment is tried with.
const SHORTER: std::ops::Range<i32> = -1..8;

/// `raw` moved `size` along a direction, and rounded.
pub(super) fn rounded(
    context: &Context,
    raw: &Contract,
    direction: &Direction,
    size: f64,
    digits: i32,
) -> Contract {
    let mut contract = raw.clone();
    for (draw, change) in contract.draws_mut().zip(direction) {
        draw.probability += size * change.probability;
        let moved = |(w, &payment): (usize, &f64)| {
            context.moved(w, payment, size * change.payments[w], digits)
        };
        draw.payments =
            context.space.nearest_allowed(draw.payments.iter().enumerate().map(moved).collect());
    }
    tidied(contract, digits)
}

/// Joins equal draws and equal items, and rounds each lottery so that it sums to exactly 1.
pub(in crate::solve) fn tidied(contract: Contract, digits: i32) -> Contract {
    let (whole, mut menu) = (10f64.powi(digits), Vec::new());
    for mut item in contract.menu {
        item.draws = prune::merged(item.draws);
        item.draws.sort_by_cached_key(|one| falling(one.probability));
        let mut rest = whole;
        for draw in &mut item.draws[1..] {
            draw.probability = (draw.probability * whole).round().clamp(0.0, rest);
            rest -= draw.probability;
        }
        item.draws[0].probability = rest;
        item.draws.retain(|draw| draw.probability > 0.0);
        item.draws
            .iter_mut()
            .for_each(|draw| draw.probability = decimal::shifted(draw.probability, -digits));
        if !menu.contains(&item) {
            menu.push(item);
        }
    }
    Contract::new(menu)
}

/// See [`Polisher::shorten`](super::Polisher::shorten). It goes from the last draw to the first, so
/// that dropping one does not move those still to come.
pub(super) fn shorten(
    context: &Context,
    contract: Contract,
    goal: f64,
    accept: impl FnMut(&Contract) -> bool,
) -> Contract {
    let items = contract.menu.iter().enumerate();
    let places =
        Vec::from_iter(items.flat_map(|(i, item)| (0..item.draws.len()).map(move |j| (i, j))));
    let mut state = Shortening { context, replay: Replay::new(context), contract, goal, accept };
    for &(item, draw) in places.iter().rev() {
        state.drop_if_rare(item, draw);
        (0..context.space.allowed.least.len()).for_each(|w| state.shorten_payment(item, draw, w));
    }
    (0..state.contract.menu.len()).rev().for_each(|item| state.drop_item(item));
    (0..state.contract.menu.len()).rev().for_each(|item| state.shorten_chances(item));
    state.contract
}

struct Shortening<'a, F> {
    context: &'a Context<'a>,
    replay: Replay<'a>,
    contract: Contract,
    goal: f64,
    accept: F,
}

impl<F: FnMut(&Contract) -> bool> Shortening<'_, F> {
    /// Makes a change if the contract is still good enough. Returns whether it is.
    fn try_change(&mut self, change: impl FnOnce(&mut Contract)) -> bool {
        let mut changed = self.contract.clone();
        change(&mut changed);
        let changed = tidied(changed, MOST_DIGITS);
        let passes = self.replay.loss(&changed, self.goal) <= self.goal && (self.accept)(&changed);
        if passes {
            self.contract = changed;
        }
        passes
    }

    /// A place may be gone, since a change can join draws or items.
    fn draw(&self, item: usize, draw: usize) -> Option<&crate::Draw> {
        self.contract.menu.get(item)?.draws.get(draw)
    }

    fn drop_if_rare(&mut self, item: usize, draw: usize) {
        if draw > 0 && self.draw(item, draw).is_some_and(|found| found.probability < RARE_DRAW) {
            self.try_change(|contract| _ = contract.menu[item].draws.remove(draw));
        }
    }

    fn drop_item(&mut self, item: usize) {
        if self.contract.menu.len() > item.max(1) {
            self.try_change(|contract| _ = contract.menu.remove(item));
        }
    }

    /// Gives an item's chances the fewest digits that will do.
    fn shorten_chances(&mut self, item: usize) {
        let Some(long) = self.contract.menu.get(item).cloned() else { return };
        let rounded =
            |digits: i32| tidied(Contract::new(vec![long.clone()]), digits).menu.remove(0);
        let mut shorter =
            Vec::from_iter((1..SHORTER.end).map(rounded).take_while(|new| *new != long));
        shorter.dedup();
        _ = shorter.into_iter().any(|new| self.try_change(|contract| contract.menu[item] = new));
    }

    /// Lowers one payment to its floor, or else gives it the fewest digits that will do.
    fn shorten_payment(&mut self, item: usize, draw: usize, w: usize) {
        let Some(long) = self.draw(item, draw).map(|found| found.payments.clone()) else { return };
        let context = self.context;
        let rounded = SHORTER.map(|digits| context.moved(w, long[w], 0.0, digits));
        let mut shorter =
            Vec::from_iter([context.space.allowed.least[w]].into_iter().chain(rounded));
        shorter.dedup();
        _ = shorter.into_iter().take_while(|&short| short != long[w]).any(|short| {
            let payments =
                context.space.nearest_allowed([&long[..w], &[short], &long[w + 1..]].concat());
            payments != long
                && self.try_change(|contract| contract.menu[item].draws[draw].payments = payments)
        });
    }
}
