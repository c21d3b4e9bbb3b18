//! From a session's incumbents and bounds to the result for one class.

use super::generation::FIRST_NODES;
use super::incumbents::Certified;
use super::polish::{Polisher, is_small};
use super::session::Session;
use super::{Solution, Witness};
use crate::evaluate::Separation;
use crate::run::Clock;
use crate::tolerance::CLOSE_CALL;
use crate::{Class, Contract, Method, Regret, Status};

/// Nodes for the last, exact search for a contract's worst case on a continuous set.
const LAST_NODES: usize = 50_000;
/// Shortening a contract there may take this share of the time left, and of the finest default gap.
const SHORTENING_TIME: f64 = 0.2;
const SHORTENING_GAP: f64 = 0.5;

impl Session<'_> {
    /// The result for a class, from what has been found.
    pub fn solution(&self, class: Class, clock: &Clock) -> Solution {
        let mut chosen = self.chosen(class, clock);
        if !self.set.is_finite() && !clock.expired() {
            chosen = self.shortened(chosen, class, &clock.share(SHORTENING_TIME));
            chosen = self.certified_exactly(chosen, clock);
        }
        let (lower, witness) = self.lower_bound(class, &chosen);
        Solution {
            class,
            method: Method::Certified,
            status: match clock.status() {
                _ if self.gap(class).is_closed(lower, chosen.upper) => Status::Optimal,
                Status::Approximate if self.out_of_time.contains(&class) => Status::TimeLimit,
                status => status,
            },
            regret: Regret { lower, upper: chosen.upper },
            sampling: None,
            contract: chosen.contract,
            worst_case: chosen.worst_case,
            witness,
            guarantee: None,
            share: chosen.share.filter(|_| class == Class::Linear),
            notes: Vec::new(),
        }
    }

    /// The incumbent or, if there is none, the least payments, which are in every class.
    fn chosen(&self, class: Class, clock: &Clock) -> Certified {
        self.incumbents.choice(class, self.gap(class)).cloned().unwrap_or_else(|| {
            let least = Contract::deterministic(self.instance.space.terms.least.clone());
            self.certify(least, Some(0.0), &clock.with_grace().with_grace())
        })
    }

    /// The contract with the fewest digits nearby that keeps the gap closed.
    fn shortened(&self, found: Certified, class: Class, clock: &Clock) -> Certified {
        if !is_small(&found.contract) {
            return found;
        }
        let spare = SHORTENING_GAP * self.gap(Class::Deterministic).at(found.upper);
        let most = (self.incumbents.lower(class) + self.gap(class).at(found.upper))
            .clamp(found.upper, found.upper + spare);
        let (space, start, mut best) = (self.space(found.class()), found.contract.clone(), found);
        let separation = Separation { nodes: FIRST_NODES, count: 1, ..Separation::NONE };
        let accept = |contract: &Contract| {
            let assessment = self.assess(contract, separation, clock);
            // A search that the clock stops may have its bound, and not yet the worst case.
            let fine = assessment.upper <= most && (assessment.complete || !clock.expired());
            if fine {
                best = Certified::new(contract.clone(), None, assessment);
            }
            fine
        };
        Polisher::new(&space, &self.generated, clock).shorten(
            start,
            most / self.instance.unit,
            accept,
        );
        best
    }

    /// Separation bounds a loss in floating point. This bounds it in fractions, which is tighter.
    fn certified_exactly(&self, found: Certified, clock: &Clock) -> Certified {
        let separation = Separation { nodes: LAST_NODES, ..Separation::NONE };
        let again = self.assess(&found.contract, separation, clock);
        found.tightened(again)
    }

    fn lower_bound(&self, class: Class, chosen: &Certified) -> (f64, Witness) {
        let (lower, witness) = match self.incumbents.bound(class) {
            Some(bound) => (bound.lower, bound.witness.clone()),
            None => {
                let scenarios = vec![chosen.worst_case.costs.clone()];
                (self.instance.least_loss(), Witness { scenarios, weights: None })
            }
        };
        // The lower bound rests on floating point, and may pass an exact upper bound by its error.
        let within_error = lower - chosen.upper < CLOSE_CALL * self.instance.unit;
        (if within_error { lower.min(chosen.upper) } else { lower }, witness)
    }
}
