//! Looks for sensible pay within the gap: payments that rise with the reward, and that are not
//! vast. These are attempts as in [`simplify`](super::simplify), and come before those.

use super::incumbents::Incumbent;
use super::session::Session;
use crate::Class::{Deterministic, Linear, RandomizedMenu};
use crate::Contract;
use crate::run::Clock;
use crate::solve::plan::{Effort, Stage};
use crate::solve::polish::is_small;
use papu_model::{Allowed, Family, decimal};

/// The caps, as multiples of the unit, that are tried on a contract which pays over twice as much.
const CAPS: [f64; 7] = [4.0, 10.0, 30.0, 100.0, 1e3, 1e5, 1e7];
/// Without lotteries, a cap of one unit comes first, and one of this many times the most that any
/// action is paid on average.
const PAY_MULTIPLE: f64 = 4.0;
/// Each cap takes a whole solve, which for the expected profit of lotteries is slow past so many
/// scenarios.
const MOST_AVERAGED: usize = 40;
/// On a list, it is also too slow for a menu of lotteries with more items than this.
const MOST_LISTED_ITEMS: usize = 300;
/// The same on a continuous set.
const MOST_CONTINUOUS_ITEMS: usize = 6;
/// Iterations for a search among rising payments, or under a cap.
const ITERATIONS: usize = 200;

impl Session<'_> {
    /// Whether a contract pays more for some outcome than for a better one.
    pub(super) fn falls(&self, contract: &Contract) -> bool {
        contract.fall(&self.worth).is_some()
    }

    /// The allowed payments that rise with the reward, and where rewards are equal, as this
    /// contract's do.
    pub(super) fn rising_like(&self, contract: &Contract) -> Option<Allowed> {
        let total = |w: usize| contract.draws().map(|draw| draw.payments[w]).sum();
        self.allowed().rising(&self.worth, &Vec::from_iter((0..self.worth.len()).map(total)))
    }

    /// The payments among which a better contract than this one is sought: those that rise, if its
    /// own do.
    pub(super) fn as_sensible(&self, contract: &Contract) -> Allowed {
        let holds = |rising: &Allowed| contract.draws().all(|draw| rising.admits(&draw.payments));
        self.rising_like(contract).filter(holds).unwrap_or_else(|| self.allowed().clone())
    }

    /// Looks for rising payments, from the simplest family that may have them.
    pub(super) fn prefer_rising(&mut self, wanted: Family, clock: &Clock) {
        let Some(first) = self.choice(wanted).map(|one| one.family) else { return };
        let single = wanted.part(Deterministic);
        let has_single =
            wanted.contains(single) && self.incumbents.upper(single) <= self.acceptable(wanted);
        let whole = (!wanted.class.is_randomized()).then_some(wanted);
        let mut families =
            Vec::from_iter(has_single.then_some(single).into_iter().chain([first]).chain(whole));
        families.dedup();
        for family in families.into_iter().filter(|family| family.class != Linear) {
            let Some(chosen) = self.choice(wanted).filter(|_| !clock.expired()) else { return };
            if !self.falls(&chosen.contract) && family.contains(chosen.family) {
                return;
            }
            let Some(rising) = self.rising_like(&chosen.contract) else { return };
            if family == single || Some(family) == whole {
                let stage = Stage {
                    effort: Effort::Brief,
                    iterations: ITERATIONS,
                    ..self.stage(family, wanted)
                };
                let found = self.run_attempt(&self.attempt_within(rising, stage), clock);
                found.into_iter().for_each(|found| self.keep(found));
            } else if is_small(&chosen.contract) {
                self.try_shorter(family, &rising, wanted, clock);
            }
        }
    }

    /// The caps that are tried on a contract, from the least.
    pub(super) fn caps(&self, contract: &Contract) -> Vec<f64> {
        let mut times = CAPS.to_vec();
        if !contract.class().is_randomized() {
            let pays = contract.draws().flat_map(|draw| self.instance.expected(&draw.payments));
            let modest = PAY_MULTIPLE * pays.fold(0.0, f64::max);
            let modest = decimal::round_at(modest, decimal::magnitude(modest) - 1);
            times.splice(
                ..0,
                (0.0 < modest && modest < 1.0).then_some(modest).into_iter().chain([1.0]),
            );
        }
        times.into_iter().map(|times| self.cap(times)).collect()
    }

    /// Replaces a contract that has very large payments by one within the gap that has not.
    ///
    /// The best menu of lotteries may not be reached at all, but only neared by ever larger
    /// payments with ever smaller chances. The caps find such contracts too.
    pub(super) fn cap_payments(&mut self, wanted: Family, clock: &Clock) {
        // A share of the reward is never more than the reward, and a cap would make it no share.
        let Some(Incumbent { contract, family, .. }) =
            self.choice(wanted).filter(|one| one.family.class != Linear)
        else {
            return;
        };
        let most = if self.set.is_finite() { MOST_LISTED_ITEMS } else { MOST_CONTINUOUS_ITEMS };
        let is_slow = self.traits.in_steps
            || (self.instance.averages() && self.scenarios().len() > MOST_AVERAGED)
            || (family.items > most && self.is_closed(wanted));
        if family.draws > 1 && is_slow {
            return;
        }
        let open = wanted == RandomizedMenu.into()
            && !self.is_closed(wanted)
            && !self.traits.in_steps
            && self.set.is_finite()
            && self.instance.margin == 0.0;
        let (family, largest, allowed) = match open {
            true => (wanted, f64::INFINITY, self.allowed().clone()),
            false => {
                (wanted.part(family.class), contract.largest_payment(), self.as_sensible(contract))
            }
        };
        let largest = largest.min(allowed.most.iter().fold(f64::MIN, |most, cap| cap.max(most)));
        let effort = if family.is_limited() || self.traits.in_steps {
            Effort::Brief
        } else {
            Effort::Unlimited
        };
        let caps = self.caps(contract).into_iter().filter(|cap| 2.0 * cap < largest);
        for cap in caps.take_while(|_| !clock.expired()) {
            let stage = Stage { effort, iterations: ITERATIONS, ..self.stage(family, wanted) };
            if let Some(found) =
                self.run_attempt(&self.attempt_within(allowed.capped(cap), stage), clock)
            {
                self.incumbents.retain(|old| {
                    old.family.class != family.class || old.contract.largest_payment() <= cap
                });
                self.keep(found);
                if !open || self.is_closed(wanted) {
                    return;
                }
            }
        }
    }
}
