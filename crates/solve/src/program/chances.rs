//! A matrix of outcome probabilities: one of a problem's, or one that was drawn in its place.

use dashu_ratio::RBig;
use papu_model::{Matrix, decimal};

/// A row for each action but declining.
#[derive(Clone)]
pub struct Chances<'a> {
    source: &'a Matrix,
    outcomes: usize,
    /// The rows, one after another.
    entries: Vec<f64>,
    /// If the matrix was drawn, the whole numbers that each row is in proportion to, or all 0 for a
    /// row that is the problem's own. They make a row sum to exactly 1, so that a flat payment
    /// keeps the agent's ties.
    parts: Vec<f64>,
}

impl<'a> Chances<'a> {
    pub fn of(source: &'a Matrix) -> Self {
        Self::replacing(source, Vec::new())
    }

    /// The problem's own rows, but for those that have whole numbers in `parts`.
    pub fn replacing(source: &'a Matrix, parts: Vec<f64>) -> Self {
        let outcomes = source.probabilities().next().map_or(0, <[f64]>::len);
        let mut entries = Vec::with_capacity(outcomes * source.probabilities().len());
        source.probabilities().for_each(|row| entries.extend(row));
        for (row, parts) in entries.chunks_exact_mut(outcomes).zip(parts.chunks_exact(outcomes)) {
            let total: f64 = parts.iter().sum();
            if total > 0.0 {
                row.iter_mut().zip(parts).for_each(|(chance, part)| *chance = part / total);
            }
        }
        Self { source, outcomes, entries, parts }
    }

    #[inline(always)]
    pub fn rows(&self) -> impl Iterator<Item = &[f64]> {
        self.entries.chunks_exact(self.outcomes)
    }

    /// An action's row as exact fractions. That of declining is all 0.
    pub fn exact_row(&self, action: usize) -> Vec<RBig> {
        let parts = self.parts.chunks_exact(self.outcomes).nth(action).unwrap_or_default();
        let total = parts.iter().fold(RBig::ZERO, |sum, &part| sum + decimal::exact(part));
        if !total.is_zero() {
            parts.iter().map(|&part| decimal::exact(part) / &total).collect()
        } else if action < self.source.probabilities().len() {
            self.source.exact_row(action)
        } else {
            vec![RBig::ZERO; self.outcomes]
        }
    }
}
