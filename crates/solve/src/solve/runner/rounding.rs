//! A search in whole steps. It comes after one without them, whose lower bound still holds, and
//! whose contract, rounded, is its start.

use super::incumbents::Incumbent;
use super::session::Session;
use crate::evaluate::Separation;
use crate::run::Clock;
use crate::solve::polish::{Polished, Polisher, Raw, tidied};
use crate::{Class, Contract};
use papu_model::{Family, decimal};

/// No payment is sought above this many units, unless the unrounded contract comes near that. A
/// far larger one on a rare outcome could only stand in for a fraction of a step.
const STEPPED_CAP: f64 = 10.0;
/// The cap is at least this many times the unrounded contract's largest payment.
const CAP_HEADROOM: f64 = 2.0;

impl Session<'_> {
    /// Goes on in whole steps, from the result that a family has without them.
    pub(super) fn turn_to_steps(&mut self, (unrounded, wanted): (Family, Family), clock: &Clock) {
        let (Some(steps), Some(step)) = (self.steps.take(), self.settings.round) else { return };
        let Incumbent { contract, upper, .. } = self.finished(unrounded, clock);
        let largest = self.cap(STEPPED_CAP).max(CAP_HEADROOM * contract.largest_payment());
        let cap = decimal::product((largest / step).ceil() + 1.0, step);
        self.space = self.instance.part_of(&steps, steps.allowed.capped(cap));
        (self.traits.in_steps, self.unrounded) = (true, Some(upper));
        self.start_anew(clock);

        let mut plain = Vec::from(
            [f64::ceil, f64::round, f64::floor].map(|way| self.rounded(&contract, step, way)),
        );
        plain.dedup();
        for one in plain {
            self.keep_rounded(self.without_idle_items(one, clock), wanted, clock);
        }
        self.plainly_rounded = self.incumbents.upper(wanted);
        // Each plain rounding may fall on the wrong side of a tie.
        if !self.is_closed(wanted) && !clock.expired() {
            let (loss, gap) = (upper / self.instance.loss_unit, self.gap(wanted).at(upper));
            let goal = loss + gap / self.instance.loss_unit;
            let raw = Raw { contract, loss, goal, allow_ties: true, shorten_to: None };
            let polished = Polisher::new(&self.space, self.scenarios(), clock).polish(raw);
            self.keep_rounded(polished.contract, wanted, clock);
        }
    }

    /// A contract with each payment rounded one way, and then moved within the rules.
    fn rounded(&self, contract: &Contract, step: f64, way: fn(f64) -> f64) -> Contract {
        let whole = |&payment: &f64| {
            let count = decimal::nearest(&(decimal::exact(payment) / decimal::exact(step)));
            decimal::product(way(count), step)
        };
        let mut contract = contract.clone();
        for draw in contract.draws_mut() {
            draw.payments = self.space.nearest_allowed(draw.payments.iter().map(whole).collect());
        }
        let places = contract.draws().map(|draw| decimal::places(draw.probability)).max();
        tidied(contract, places.unwrap_or(0).max(0))
    }

    /// Rounding may leave a menu with items that nobody picks. Only a list can show that.
    fn without_idle_items(&self, contract: Contract, clock: &Clock) -> Contract {
        match self.set.listed() {
            Some(list) => Polisher::new(&self.space, list, clock).without_idle_items(contract),
            None => contract,
        }
    }

    /// Bounds and keeps a contract, if it is in the family.
    fn keep_rounded(&mut self, contract: Contract, wanted: Family, clock: &Clock) {
        let space = self.instance.holding(&self.space, wanted.class, &contract);
        let spanned = space.basis.class;
        let is_late = clock.expired() && self.incumbents.upper(wanted).is_finite();
        if !is_late && (wanted.class != Class::Threshold || spanned == Class::Threshold) {
            let found = self.assess(&contract, Separation::NONE, &clock.with_grace());
            self.keep(Incumbent::new(Polished { contract, share: None, spanned }, &found));
        }
    }
}
