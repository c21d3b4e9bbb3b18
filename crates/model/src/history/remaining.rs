//! What is left of a cost set of any kind, after some answers.

use std::borrow::Cow;
use std::sync::Arc;

use super::answer::{Answer, Payoffs};
use super::factors::Factors;
use super::listed;
use super::pieces::Pieces;
use crate::Problem;
use crate::costs::Shape;
use crate::costs::region::Region;

/// Why an answer that may be explained cannot be used.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Loose {
    /// The set would pass a limit on its pieces.
    TooMany,
    /// No program settled whether some piece is empty.
    Unsettled,
}

/// It is never empty. A continuous set comes with the region that the problem states.
#[derive(Debug, Clone)]
pub(super) enum Remaining {
    /// Places in the problem's list. A set that is one point counts as a list.
    Listed(Vec<usize>),
    Factors(Arc<Region>, Factors),
    Pieces(Arc<Region>, Pieces),
}

impl Remaining {
    /// The whole set that a problem states.
    pub fn all(problem: &Problem) -> Self {
        match problem.costs().kind().shape() {
            Shape::Listed(scenarios) => Self::Listed((0..scenarios.len()).collect()),
            Shape::Convex(region) if region.is_point() => Self::Listed(vec![0]),
            Shape::Convex(region) if region.base.is_some() => {
                Self::Factors(Arc::new(region.clone()), Factors::all(&region))
            }
            Shape::Convex(region) => Self::Pieces(Arc::new(region.clone()), Pieces::all(&region)),
        }
    }

    /// The part that also explains an answer, if there is any.
    pub fn after(&self, problem: &Problem, answer: Answer) -> Result<Option<Self>, Loose> {
        Ok(match self {
            Self::Listed(left) => {
                let kept = listed::explaining(problem, (&scenarios(problem), left), answer);
                (!kept.is_empty()).then_some(Self::Listed(kept))
            }
            Self::Factors(stated, left) => {
                let kept =
                    left.after(stated, &Payoffs::new(problem, answer), &|a| (answer.fits)(0, a));
                kept.map(|kept| Self::Factors(stated.clone(), kept))
            }
            Self::Pieces(stated, left) => {
                let kept =
                    left.after(stated, &Payoffs::new(problem, answer), &|a| (answer.fits)(0, a))?;
                kept.map(|kept| Self::Pieces(stated.clone(), kept))
            }
        })
    }

    /// Each choice that the agent makes under these payments at some of the costs, with the place of
    /// its matrix.
    pub fn choices(&self, problem: &Problem, payments: &[f64]) -> Vec<(usize, usize)> {
        let answer = Answer { payments, margin: problem.agent().margin, fits: &|_, _| true };
        let payoffs = || Payoffs::new(problem, answer);
        let made = match self {
            Self::Listed(left) => {
                return listed::choices(problem, (&scenarios(problem), left), answer);
            }
            Self::Factors(stated, left) => left.choices(stated, &payoffs()),
            Self::Pieces(stated, left) => left.choices(stated, &payoffs()),
        };
        made.into_iter().map(|choice| (0, choice)).collect()
    }

    /// The continuous set that is left.
    pub fn region(&self) -> Option<Region> {
        match self {
            Self::Listed(_) => None,
            Self::Factors(stated, left) => Some(left.region(stated)),
            Self::Pieces(stated, left) => Some(left.region(stated)),
        }
    }
}

/// The scenarios of a list, or the one point of any other set.
fn scenarios(problem: &Problem) -> Cow<'_, [Vec<f64>]> {
    match problem.costs().listed() {
        Some(set) => set.scenarios[..].into(),
        None => vec![problem.costs().kind().center()].into(),
    }
}
