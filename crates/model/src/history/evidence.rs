//! A period as evidence: which choices fit it, and which costs are left after it.

use std::cell::RefCell;
use std::collections::HashMap;

use super::Period;
use super::answer::Answer;
use super::fit::Reference;
use super::remaining::{Loose, Remaining};
use crate::Problem;

pub(super) struct Evidence<'a> {
    problem: &'a Problem,
    payments: &'a [f64],
    /// The outcomes, unless the agent declined.
    pub seen: Option<Reference>,
    /// The tests so far, by the place of the matrix and the action.
    tested: RefCell<HashMap<(usize, usize), bool>>,
}

impl<'a> Evidence<'a> {
    pub fn new(problem: &'a Problem, period: &'a Period) -> Self {
        let seen = period.counts.as_deref().map(Reference::sample);
        Self { problem, payments: &period.payments, seen, tested: RefCell::default() }
    }

    /// Whether a choice fits under the matrix at this [place](Problem::matrix_place).
    pub fn fits(&self, matrix: usize, choice: usize) -> bool {
        match (&self.seen, self.problem.matrix_at(matrix).written().nth(choice)) {
            (Some(seen), Some(row)) => {
                let test = || Reference::of(row).fits(seen);
                *self.tested.borrow_mut().entry((matrix, choice)).or_insert_with(test)
            }
            (seen, row) => seen.is_none() && row.is_none(),
        }
    }

    /// The part of some costs that explains the period, if the agent has this margin.
    pub fn narrow(&self, left: &Remaining, margin: f64) -> Result<Option<Remaining>, Loose> {
        let fits = &|matrix, choice| self.fits(matrix, choice);
        left.after(self.problem, Answer { payments: self.payments, margin, fits })
    }

    /// Whether there is such a part.
    pub fn explained(&self, left: &Remaining, margin: f64) -> bool {
        matches!(self.narrow(left, margin), Ok(Some(_)) | Err(Loose::TooMany))
    }
}
