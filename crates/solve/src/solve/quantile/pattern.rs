//! Pattern search: try a step in each direction, keep one that helps, and halve the step when none
//! does. It needs no slopes, and the score has none where an agent changes its action.
//!
//! Kolda, Lewis and Torczon, "Optimization by direct search", SIAM Review 45, 2003.

use super::candidate::Candidate;
use super::moves::Moves;
use super::score::Scorer;
use crate::Contract;
use crate::run::Clock;
use papu_model::decimal;
use papu_model::tolerance::FINEST_GAP;

/// A move must lower the score by this share of it. A smaller gain is far below the sample's noise.
const LEAST_GAIN: f64 = 3e-4;
/// A simpler contract may raise the score by this share of it, in all.
const SIMPLICITY: f64 = 5e-4;
/// The most significant digits that a payment is shortened to.
const MOST_DIGITS: i32 = 5;

pub(super) struct PatternSearch<'s, 'a> {
    pub moves: &'s Moves<'a>,
    pub scorer: &'s mut Scorer<'a>,
    pub clock: &'s Clock,
    pub unit: f64,
}

impl PatternSearch<'_, '_> {
    /// The candidate with its score, if that is below `limit`.
    fn scored(&mut self, candidate: Candidate, limit: f64) -> Option<Candidate> {
        let score = self.scorer.below(&candidate.contract, limit, self.clock)?;
        Some(Candidate { score, ..candidate })
    }

    /// Improves a scored candidate, by steps from the `first` share of its score down to the
    /// `last`.
    /// It gives up once it is within a step of a better one that is `known`.
    pub fn improve(
        &mut self,
        mut best: Candidate,
        (first, last): (f64, f64),
        known: &[Candidate],
    ) -> Candidate {
        let size = |best: &Candidate| best.score.abs() / self.unit;
        let (mut step, unit) =
            ((first * size(&best)).max(self.moves.space.least_move()), self.unit);
        let mut tried = vec![best.contract.clone()];
        while step >= (last * best.score.abs() / unit).max(FINEST_GAP) && !self.clock.expired() {
            let is_near =
                |old: &Candidate| self.moves.distance(&old.contract, &best.contract) <= step;
            if known.iter().any(|old| old.score <= best.score && is_near(old)) {
                break;
            }
            if !self.poll(&mut best, step, &mut tried) {
                step *= 0.5;
            }
        }
        best
    }

    /// Tries each direction of each item, and follows one that helps with ever longer steps.
    /// Returns whether any did.
    fn poll(&mut self, best: &mut Candidate, step: f64, tried: &mut Vec<Contract>) -> bool {
        let before = best.score;
        for item in 0..best.contract.menu.len() {
            for direction in self.moves.directions(&self.moves.points(&best.contract)[item]) {
                for mut length in [step, -step] {
                    while !self.clock.expired() {
                        let mut points = self.moves.points(&best.contract);
                        points[item].iter_mut().zip(&direction).for_each(|(x, d)| *x += length * d);
                        let moved = self.moves.contract(&points, Some(&best.contract), step);
                        let Some(new) = moved.filter(|new| !tried.contains(&new.contract)) else {
                            break;
                        };
                        tried.push(new.contract.clone());
                        match self.scored(new, best.score - LEAST_GAIN * best.score.abs()) {
                            Some(better) => (*best, length) = (better, 2.0 * length),
                            None => break,
                        }
                    }
                }
            }
        }
        best.score < before
    }

    /// Drops the items, the payments and the digits that make next to no difference.
    pub fn simplify(&mut self, mut best: Candidate) -> Candidate {
        let limit = (best.score + SIMPLICITY * best.score.abs()).next_up();
        for item in (0..best.contract.menu.len()).rev() {
            let mut fewer = best.clone();
            fewer.contract.menu.remove(item);
            if !fewer.contract.menu.is_empty() {
                best = self.scored(fewer, limit).unwrap_or(best);
            }
        }
        let outcomes =
            if self.moves.is_linear() { 0 } else { self.moves.space.allowed.least.len() };
        for item in 0..best.contract.menu.len() {
            for w in 0..outcomes {
                best = self.shortened(&best, item, w, limit).unwrap_or(best);
            }
        }
        best
    }

    /// The candidate with one payment at its least, or in fewer digits, if its score allows.
    fn shortened(
        &mut self,
        best: &Candidate,
        item: usize,
        w: usize,
        limit: f64,
    ) -> Option<Candidate> {
        let (space, long) = (&self.moves.space, &best.contract.menu[item].draws[0].payments);
        let digits =
            (0..MOST_DIGITS).map(|d| decimal::round_at(long[w], decimal::magnitude(long[w]) - d));
        let mut shorter = Vec::from_iter([space.allowed.least[w]].into_iter().chain(digits));
        shorter.dedup();
        shorter.into_iter().take_while(|&short| short != long[w]).find_map(|short| {
            let mut new = best.clone();
            new.contract.menu[item].draws[0].payments =
                space.nearest_allowed([&long[..w], &[short], &long[w + 1..]].concat());
            self.scored(new, limit)
        })
    }
}
