//! A matrix of outcome probabilities: a problem's own, or one that was drawn in its place.

use std::borrow::Cow;

use dashu::rational::RBig;

use crate::Problem;
use crate::model::decimal;

/// A row for each action but declining.
pub(crate) struct Chances<'a> {
    source: &'a Problem,
    rows: Vec<Cow<'a, [f64]>>,
    /// For each action, the whole numbers that its row is in proportion to, if it was drawn. They
    /// make the row sum to exactly 1, so that a flat payment keeps the agent's ties.
    drawn: Vec<Option<Vec<f64>>>,
}

impl<'a> Chances<'a> {
    pub fn of(source: &'a Problem) -> Self {
        Self { source, rows: source.probabilities().map(Cow::from).collect(), drawn: Vec::new() }
    }

    /// The problem's own rows, but for the actions that have whole numbers in `drawn`.
    pub fn replacing(source: &'a Problem, drawn: Vec<Option<Vec<f64>>>) -> Self {
        let row = |(own, drawn): (&'a [f64], &Option<Vec<f64>>)| {
            let Some(parts) = drawn else { return Cow::from(own) };
            let total: f64 = parts.iter().sum();
            parts.iter().map(|part| part / total).collect()
        };
        Self { source, rows: source.probabilities().zip(&drawn).map(row).collect(), drawn }
    }

    pub fn rows(&self) -> impl Iterator<Item = &[f64]> {
        self.rows.iter().map(|row| &**row)
    }

    /// An action's row as exact fractions. That of declining is all 0.
    pub fn exact_row(&self, action: usize) -> Vec<RBig> {
        match self.drawn.get(action) {
            Some(Some(parts)) => {
                let total = parts.iter().fold(RBig::ZERO, |sum, &part| sum + decimal::exact(part));
                parts.iter().map(|&part| decimal::exact(part) / &total).collect()
            }
            _ if action < self.rows.len() => self.source.exact_probabilities(action),
            _ => vec![RBig::ZERO; self.source.outcomes().len()],
        }
    }
}
