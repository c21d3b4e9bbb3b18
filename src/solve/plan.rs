//! Which searches a class takes, and in what order.
//!
//! A richer class first searches classes inside it, so that it never returns a worse contract than
//! they would. Afterward it looks for a simpler or more modest contract within the gap.

use super::pursuit::{Pursuit, engine};
use super::session::Session;
use crate::Class::{self, Deterministic, Linear, Menu, Randomized, RandomizedMenu};
use crate::evaluate::{Arena, Space};
use crate::model::decimal;
use crate::run::Clock;

/// The caps, as multiples of the scale, that are tried on a contract which pays over twice as much.
const CAPS: [f64; 7] = [4.0, 10.0, 30.0, 100.0, 1e3, 1e5, 1e7];
/// Rounds for a search that is only tried.
const FEW_ROUNDS: usize = 200;

impl Session<'_> {
    /// Searches a class, and the classes that help it or might do as well.
    pub fn run(&mut self, class: Class, clock: &Clock) {
        let listed = matches!(self.arena, Arena::Listed(_));
        let steps: &[(Class, f64)] = match (class, listed) {
            (Linear | Deterministic, _) | (Menu, true) => &[(class, 1.0)],
            (Menu, false) => &[(Deterministic, 0.6), (Menu, 1.0)],
            // A menu of lotteries is easier than one lottery, and its bound holds for that too.
            (Randomized, true) => {
                &[(Deterministic, 0.25), (Randomized, 0.9), (RandomizedMenu, 1.0)]
            }
            (Randomized, false) => &[(Deterministic, 0.25), (Randomized, 1.0)],
            (RandomizedMenu, true) => &[(Menu, 0.25), (RandomizedMenu, 0.9), (Randomized, 1.0)],
            (RandomizedMenu, false) => &[(Deterministic, 0.2), (Menu, 0.1)],
        };
        for &(step, share) in steps {
            self.search(self.pursuit(step, class), &clock.share(share));
        }
        if class == RandomizedMenu && !listed {
            self.alternate(clock);
        }
        if listed && class.contains(Menu) {
            self.simplify(class, &clock.share(0.5));
        }
        self.tame(class, &clock.share(0.5));
    }

    fn pursuit(&self, class: Class, wanted: Class) -> Pursuit {
        let space = match class {
            Linear => Space::linear(self.instance.problem, self.instance.unit),
            _ => self.stepped.as_ref().unwrap_or(&self.instance.space).clone(),
        };
        let (proves, brief) =
            (space.step.is_none(), class != wanted && matches!(self.arena, Arena::Listed(_)));
        Pursuit {
            class,
            wanted,
            space,
            proves,
            gap: self.gap(class),
            aim: None,
            brief,
            rounds: usize::MAX,
        }
    }

    /// Follows a pursuit, with the engine that the class had last, unless it needs no more work.
    fn search(&mut self, pursuit: Pursuit, clock: &Clock) {
        let (class, wanted) = (pursuit.class, pursuit.wanted);
        if self.closes(wanted, f64::INFINITY)
            || (clock.expired() && (class != wanted || self.ledger.upper(class).is_finite()))
        {
            return;
        }
        let mut engine = self.engines.remove(&class).unwrap_or_else(|| engine(class));
        self.pursue(&pursuit, &mut *engine, clock)
            .into_iter()
            .for_each(|found| self.ledger.enter(found));
        self.engines.insert(class, engine);
    }

    /// On a continuous set, a menu of lotteries for a few cost vectors gives the lower bound, but
    /// it often does badly between them. One lottery, solved ever more closely, may do better.
    fn alternate(&mut self, clock: &Clock) {
        for turn in 0..if self.stepped.is_some() { 2 } else { 12 } {
            let menus =
                Pursuit { rounds: 2 << turn, ..self.pursuit(RandomizedMenu, RandomizedMenu) };
            self.search(menus, &clock.share(0.7));
            let gap = self.gap(Randomized) * 0.6f64.powi(turn);
            self.search(
                Pursuit { gap, ..self.pursuit(Randomized, RandomizedMenu) },
                &clock.share(0.5),
            );
        }
    }

    /// Looks for a single contract that is as good as the menu, if the bounds allow one.
    fn simplify(&mut self, wanted: Class, clock: &Clock) {
        let aim = (self.ledger.lower(wanted) + self.gap(wanted)).max(self.ledger.upper(wanted));
        if self.ledger.lower(Deterministic) <= aim
            && self.ledger.upper(Deterministic) > aim
            && !clock.expired()
        {
            let pursuit = Pursuit { aim: Some(aim), ..self.pursuit(Deterministic, wanted) };
            let found = self.pursue(&pursuit, &mut *engine(Deterministic), clock);
            found.into_iter().for_each(|found| self.ledger.enter(found));
        }
    }

    /// Replaces a contract that has very large payments by one within the gap that has not.
    ///
    /// The best menu of lotteries may not be reached at all, but only neared by ever larger
    /// payments with ever smaller chances. The caps find such contracts too.
    fn tame(&mut self, wanted: Class, clock: &Clock) {
        let Some(chosen) = self.ledger.choice(wanted, self.gap(wanted)) else { return };
        let open = wanted == RandomizedMenu
            && !self.closes(wanted, f64::INFINITY)
            && matches!(self.arena, Arena::Listed(_));
        let (class, largest) = if open {
            (wanted, f64::INFINITY)
        } else {
            (chosen.class(), chosen.contract.largest_payment())
        };
        let (problem, unit) = (self.instance.problem, self.instance.unit);
        let ruled = problem.rules().max_payment.unwrap_or(f64::INFINITY);
        for cap in CAPS.map(|times| decimal::product(times, unit)) {
            if clock.expired() || self.stepped.is_some() || 2.0 * cap >= largest.min(ruled) {
                return;
            }
            let aim = (self.ledger.lower(wanted) + self.gap(wanted)).max(self.ledger.upper(wanted));
            let (space, rounds) = (Space::new(problem, unit, Some(cap)), FEW_ROUNDS);
            let pursuit = Pursuit {
                space,
                proves: false,
                brief: true,
                aim: Some(aim),
                rounds,
                ..self.pursuit(class, wanted)
            };
            if let Some(found) =
                self.pursue(&pursuit, &mut *engine(class), clock).filter(|found| found.upper <= aim)
            {
                self.ledger
                    .contracts
                    .retain(|old| old.class() != class || old.contract.largest_payment() <= cap);
                self.ledger.enter(found);
                if !open || self.closes(wanted, f64::INFINITY) {
                    return;
                }
            }
        }
    }
}
