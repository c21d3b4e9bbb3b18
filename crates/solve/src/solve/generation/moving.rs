//! The search with [moving scenarios](moving) in place of constraint generation, for a single
//! contract or a menu on a convex set.
//!
//! Its contract is polished and certified as any other. If that leaves the gap open, constraint
//! generation goes on from there.

use super::Generation;
use crate::Witness;
use crate::evaluate::PreparedSet;
use crate::solve::moving::{self, MovingScenarios};
use crate::solve::polish::{Polisher, Raw};
use crate::solve::session::Session;
use crate::solve::task::Task;
use crate::{Class, Contract};

/// Moving scenarios are solved to this share of the gap, and polishing may cost this share of the
/// rest. Below an aim, this share of the gap is kept for polishing.
const MOVING_SHARE: f64 = 0.6;
const POLISH_SHARE: f64 = 0.8;
const SPARE_SHARE: f64 = 0.04;
/// A contract is polished again, up to so many times, while the oracle finds it violated.
const MOST_POLISHES: usize = 100;

impl Generation<'_, '_> {
    /// The search with scenarios that move. Returns whether nothing more is worth trying.
    pub(super) fn search_moving(&mut self) -> bool {
        let (search, gap, cutoff) = (self.search, self.gap(), self.accuracy().cutoff);
        let Session { instance, set, generated, incumbents, progress, .. } = self.session;
        let (PreparedSet::Convex(set), space) = (&*set, &search.space) else { return false };
        if !moving::suits(instance, space) || !moving::serves(search.family) {
            return false;
        }
        let known = incumbents.within(Class::Menu.into()).flat_map(|kept| kept.contract.draws());
        let starts = known.map(|draw| space.point(&space.nearest_allowed(draw.payments.clone())));
        let starts = starts.chain([space.origin()]).collect();
        let (takes_any, unit) = (search.aim.is_some(), instance.loss_unit);
        let task = &Task {
            gap: MOVING_SHARE * gap,
            lower: self.lower,
            cutoff: if takes_any { cutoff - SPARE_SHARE * gap } else { cutoff },
            brief: search.brief,
            pay: space.stacked_pay(),
            ..Task::new(space, generated, self.clock, progress)
        };
        let (mut moving, brief) = (MovingScenarios::new(instance, set), search.brief || takes_any);
        let (best, bounds) = moving.search(task, search.family, starts, takes_any);
        for (family, lower, used) in bounds {
            self.lower = lower.max(self.lower);
            if search.proves {
                let witness = Witness {
                    scenarios: moving.witness(task, (family, lower, used)),
                    indices: None,
                    weights: None,
                };
                incumbents.record_witness(family, instance.lower_loss(lower), witness);
            }
        }
        let Some((raw, loss)) = best else { return brief };
        let room = (1.0 - MOVING_SHARE) * search.gap.at(loss * unit) / unit;
        let goal = (loss + POLISH_SHARE * room).min(search.aim.map_or(f64::MAX, |aim| aim / unit));
        let (raw, late) = (moving.pruned(raw, loss), self.clock.with_grace());
        // Rounding that is harmless on the scenarios may not be so between them.
        let mut polish = |allow_ties: bool| {
            for _ in 0..MOST_POLISHES {
                let raw = Raw { contract: raw.clone(), loss, goal, allow_ties, shorten_to: None };
                let found = Polisher::new(space, generated, &late).polish(raw);
                let violated = moving.violated(&found.0, goal);
                let is_fine = violated.is_empty();
                if is_fine || late.expired() || generated.extend(violated, &late) == 0 {
                    return Some(found).filter(|found| is_fine || found.1.is_some());
                }
            }
            None
        };
        // A contract that only just clears a tie may be too hard to certify.
        let polished = [true, false].map(&mut polish);
        let plain = (search.family.class != Class::Linear).then_some((raw, None));
        for (contract, share) in polished.into_iter().flatten().chain(plain) {
            if self.own_upper() > (loss + room) * unit {
                self.certify(contract, share, space.basis.class, goal);
            }
        }
        self.share_bounds();
        // A contract with so small a loss may have narrowed the gap.
        brief || (!self.is_done() && self.gap() < MOVING_SHARE * gap && self.search_moving())
    }

    /// Where only a contract within an aim is of interest, the oracle of the moving scenarios turns
    /// most down. Adds the scenarios in which it finds more loss than `goal`, and counts them.
    pub(super) fn quick_violations(&mut self, contract: &Contract, goal: f64) -> usize {
        let Session { instance, set, generated, .. } = self.session;
        let (PreparedSet::Convex(set), Some(aim)) = (&*set, self.search.aim) else { return 0 };
        if contract.class().is_randomized() || !moving::suits(instance, &self.search.space) {
            return 0;
        }
        let mut moving = MovingScenarios::new(instance, set);
        generated.extend(moving.violated(contract, goal.max(aim / instance.loss_unit)), self.clock)
    }
}
