//! Threshold contracts: one amount for every outcome from some place on.
//!
//! For each place they are a line, which is searched as any space of single contracts is. The
//! least of the lines' lower bounds holds for the class.

use std::collections::BTreeSet;

use super::task::{Found, Proof, Solver, Task};
use crate::{Class, Contract};

/// It holds the search of one line.
pub(super) struct Thresholds(pub fn(&Task) -> Found);

impl Solver for Thresholds {
    fn search(&mut self, task: &Task) -> Found {
        let (mut best, mut witness) = (None::<(Contract, f64)>, BTreeSet::new());
        let mut lower = f64::INFINITY;
        for (place, line) in task.instance.threshold_spaces(task.space).enumerate() {
            if place > 0 && task.clock.expired() {
                return Found { best, proofs: Vec::new() };
            }
            let least = best.as_ref().map_or(f64::INFINITY, |best| best.1);
            // A line's own bound is none for the class, so the user is told nothing of it.
            let quiet =
                Task { cutoff: task.cutoff.min(least), progress: &task.progress.silent(), ..*task };
            let found = quiet.within(&line, self.0);
            best = found.best.filter(|new| new.1 < least).or(best);
            for (_, proof) in found.proofs {
                lower = lower.min(proof.lower);
                witness.extend(proof.scenarios);
            }
        }
        // Rising payments may leave no line at all.
        if lower.is_infinite() {
            return Found { best, proofs: Vec::new() };
        }
        let proof = match task.instance.averages() {
            true => task.average_proof(lower),
            false => Proof::new(lower, witness.into_iter().collect(), None),
        };
        Found { best, proofs: vec![(Class::Threshold.into(), proof)] }
    }
}
