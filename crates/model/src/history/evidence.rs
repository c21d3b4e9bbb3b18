//! A period as evidence: which choices fit it, and which costs are left after it.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::HashMap;

use super::Period;
use super::answer::Answer;
use super::fit::Reference;
use super::remaining::{Loose, Remaining};
use crate::Problem;

pub(super) struct Evidence<'a> {
    /// The plain problem at the period's audit rate, and the payments as that has them.
    pub problem: Cow<'a, Problem>,
    payments: Vec<f64>,
    /// The outcomes, unless the agent declined.
    pub seen: Option<Reference>,
    /// The tests so far, by the place of the matrix and the action.
    tested: RefCell<HashMap<(usize, usize), bool>>,
}

impl<'a> Evidence<'a> {
    pub fn new(problem: &'a Problem, period: &'a Period) -> Self {
        let seen = period.counts.as_deref().map(Reference::sample);
        let (problem, paid) = (problem.plain_at(period.audit_rate.as_ref()), &period.payments);
        let payments = problem.source_cases().map_or_else(|| paid.clone(), |own| own.spread(paid));
        Self { problem, payments, seen, tested: RefCell::default() }
    }

    /// Whether a choice fits under the matrix at this [place](Problem::matrix_place).
    pub fn fits(&self, matrix: usize, choice: usize) -> bool {
        let test = || match (&self.seen, self.problem.matrix_at(matrix).reference(choice)) {
            (Some(seen), Some(own)) => own.fits(seen),
            (seen, own) => seen.is_none() && own.is_none(),
        };
        *self.tested.borrow_mut().entry((matrix, choice)).or_insert_with(test)
    }

    /// The part of some costs that explains the period, if the agent has this margin.
    pub fn narrow(&self, left: &Remaining, margin: f64) -> Result<Option<Remaining>, Loose> {
        let fits = &|matrix, choice| self.fits(matrix, choice);
        left.after(&self.problem, Answer { payments: &self.payments, margin, fits })
    }

    /// Whether there is such a part.
    pub fn explained(&self, left: &Remaining, margin: f64) -> bool {
        matches!(self.narrow(left, margin), Ok(Some(_)) | Err(Loose::TooMany))
    }
}
