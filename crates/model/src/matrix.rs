//! The outcome probabilities of every action: the actions' own, or those of one type of agent.

use std::collections::HashMap;
use std::sync::Arc;

use dashu_ratio::RBig;

use super::action::Row;
use super::{Action, CostSet, Distribution, Outcome, limits};
use crate::history::fit::Reference;
use crate::judge::Factors;
use crate::{Result, require};

/// One checked row for each action.
#[derive(Debug, Clone, PartialEq)]
pub struct Matrix {
    rows: Vec<Row>,
    /// For a matrix that was made from a judge, what it is the product of.
    factors: Option<Arc<Factors>>,
}

impl Matrix {
    fn new<'a>(
        rows: impl Iterator<Item = (&'a Action, Distribution)>,
        outcomes: &[Outcome],
    ) -> Result<Self> {
        let checked = rows.map(|(action, written)| Row::new(&action.name, written, outcomes));
        Ok(Self { rows: checked.collect::<Result<_>>()?, factors: None })
    }

    /// The product of some factors, whose `rows` are rounded.
    pub(crate) fn product(rows: Vec<Vec<f64>>, factors: Factors) -> Self {
        Self {
            rows: rows.into_iter().map(Row::derived).collect(),
            factors: Some(Arc::new(factors)),
        }
    }

    pub fn factors(&self) -> Option<&Factors> {
        self.factors.as_deref()
    }

    pub(super) fn of(actions: &[Action], outcomes: &[Outcome]) -> Result<Self> {
        Self::new(actions.iter().map(|action| (action, action.distribution.clone())), outcomes)
    }

    /// For each action, the probability of each outcome, after counts are divided by their sum.
    pub fn probabilities(&self) -> impl ExactSizeIterator<Item = &[f64]> {
        self.rows.iter().map(|row| &row.probabilities[..])
    }

    /// Each action's row as it was written.
    pub fn written(&self) -> impl ExactSizeIterator<Item = &Distribution> {
        self.rows.iter().map(|row| &row.written)
    }

    pub fn has_counts(&self) -> bool {
        match self.factors() {
            Some(factors) => factors.truth.has_counts() || factors.judging.has_counts(),
            None => self.written().any(|row| row.counts().is_some()),
        }
    }

    pub fn exact_row(&self, action: usize) -> Vec<RBig> {
        self.factors().map_or_else(|| self.rows[action].exact(), |own| own.exact_row(action))
    }

    /// What the parties should see of an action, to test counts against. Declining has nothing.
    pub fn reference(&self, action: usize) -> Option<Reference> {
        let row = self.rows.get(action)?;
        match self.factors() {
            Some(factors) => factors.reference(action, &row.probabilities),
            None => Some(Reference::of(&row.written)),
        }
    }

    /// The same for every action.
    pub fn references(&self) -> Vec<Reference> {
        (0..self.rows.len()).filter_map(|action| self.reference(action)).collect()
    }

    pub(super) fn warnings(&self) -> impl Iterator<Item = String> {
        self.rows.iter().filter_map(|row| row.warning.clone())
    }
}

impl Action {
    /// Checks its row alone, for a reader that can say where the row came from.
    pub fn check(&self, outcomes: &[Outcome]) -> Result<()> {
        Row::new(&self.name, self.distribution.clone(), outcomes).map(drop)
    }
}

/// The matrices that the scenarios of a finite set have in place of the actions' own.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct TypeMatrices {
    /// Scenarios with the same probabilities share one. Counts are a sample each, and do not.
    pub distinct: Vec<Matrix>,
    /// For each scenario, its place among those if it has one. It is empty if none has.
    pub places: Vec<Option<usize>>,
    /// What the first of them to be rescaled has to say.
    pub warning: Option<String>,
}

impl TypeMatrices {
    /// Checks the matrices of a set whose lists have the right lengths. `own` is the actions'.
    pub fn new(
        costs: &CostSet,
        actions: &[Action],
        outcomes: &[Outcome],
        own: &Matrix,
    ) -> Result<Self> {
        let (CostSet::Finite(set), mut all) = (costs, Self::default()) else {
            return Ok(Self::default());
        };
        let given = (0..set.scenarios.len()).filter(|&k| set.own_rows(k).is_some()).count();
        limits::check(
            given * actions.len() * outcomes.len(),
            limits::TYPE_PROBABILITIES,
            "probabilities of the scenarios' own (scenarios times actions times outcomes)",
        )?;
        let (mut seen, mut rescaled) = (HashMap::<Vec<u64>, usize>::new(), 0);
        for k in (0..set.scenarios.len()).filter(|_| given > 0) {
            let Some((rows, kind)) = set.own_rows(k) else {
                all.places.push(None);
                continue;
            };
            let (place, count) = (set.describe(k), actions.len());
            require!(
                rows.len() == count,
                "{place}: its matrix has {} rows, but there are {count} actions",
                rows.len()
            );
            let written = actions.iter().zip(rows.iter().cloned().map(kind));
            let matrix = Matrix::new(written, outcomes).map_err(|error| error.at(&place))?;
            rescaled += matrix.warnings().count();
            all.warning = all.warning.or(matrix.warnings().next().map(|w| format!("{place}: {w}")));
            let next = all.distinct.len();
            let key = rows.iter().flatten().map(|value| value.to_bits()).collect();
            let place = match matrix.has_counts() {
                true => Some(next),
                false => (matrix != *own).then(|| *seen.entry(key).or_insert(next)),
            };
            all.distinct.extend((place == Some(next)).then_some(matrix));
            all.places.push(place);
        }
        if let Some(warning) = all.warning.as_mut().filter(|_| rescaled > 1) {
            *warning += &format!(", as were {} more rows of the scenarios' own", rescaled - 1);
        }
        if all.distinct.is_empty() {
            all.places.clear();
        }
        Ok(all)
    }
}
