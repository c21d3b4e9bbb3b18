//! What past periods say of the costs. It is a layer: it makes the [narrowed](Problem::narrowed)
//! problem, and the solvers get that.
//!
//! An action [fits](fit) a [`Period`] unless a test rejects it. The costs that are [`remaining`] are
//! those under which, in each period, an action that fits was the agent's choice. The latest period
//! is taken first, so of two that conflict, the earlier is left out.

mod answer;
mod changes;
mod differences;
mod evidence;
mod explanation;
mod factors;
pub mod fit;
mod interior;
mod listed;
mod period;
mod pieces;
mod remaining;
mod review;
mod seen;

use std::sync::{Arc, OnceLock};

pub use self::explanation::Explanation;
pub use self::period::Period;
pub use self::review::{ActionRates, Review, Stretch, review};
pub use self::seen::{Day, Seen};

use self::answer::Answer;
use self::evidence::Evidence;
use self::remaining::{Loose, Remaining};
use crate::costs::region::Region;
use crate::diagnostic::{self, Diagnostic, Kind, option};
use crate::io::wording::quoted;
use crate::{Problem, Result, limits, say};

#[derive(Debug, Clone, Default)]
pub(crate) struct History {
    periods: Vec<Period>,
    /// How many earlier periods were set aside. The others keep their numbers.
    earlier: usize,
    /// The narrowed problem, once it has been needed.
    narrowed: OnceLock<Arc<Problem>>,
    /// In that problem, how it was made.
    pub applied: Option<Arc<Narrowing>>,
}

/// All else follows from the periods.
impl PartialEq for History {
    fn eq(&self, other: &Self) -> bool {
        self.periods == other.periods
    }
}

impl History {
    /// After a change to the problem. A problem that is already narrowed stays as it is.
    pub fn renewed(self) -> Self {
        Self { narrowed: OnceLock::new(), ..self }
    }

    /// Before the audit rate changes, gives the old one to each period that has none.
    pub fn keep_audit_rate(&mut self, rates: &[f64]) {
        for period in &mut self.periods {
            period.audit_rate.get_or_insert_with(|| rates.to_vec().into());
        }
    }
}

/// How a history narrowed a cost set.
#[derive(Debug)]
pub struct Narrowing {
    /// The places of the periods that were left out, from the first.
    pub left_out: Vec<usize>,
    /// For a list, the place that each scenario has in the problem as it was stated.
    pub places: Vec<usize>,
    /// For a continuous set, what is left of it.
    pub region: Option<Region>,
    remaining: Remaining,
}

impl Problem {
    /// This problem after these periods, the earliest first. They replace any that it has.
    ///
    /// Every search and evaluation then uses only the costs under which, in each period, the agent's
    /// choice was an action that fits the counts. A period that no costs explain is left out, with a
    /// [warning](Self::warnings). [`costs`](Self::costs) stays the set as it was stated.
    pub fn with_history(self, periods: Vec<Period>) -> Result<Self> {
        Ok(self.after(periods)?)
    }

    /// As [`Problem::with_history`], with the error as data.
    pub(crate) fn after(mut self, periods: Vec<Period>) -> diagnostic::Result<Self> {
        limits::check(periods.len(), limits::PERIODS, "periods in the history")?;
        for (number, period) in (1..).zip(&periods) {
            let paid = self.paid_at(period.audit_rate.as_ref());
            paid.and_then(|paid| period.check(&paid))
                .map_err(|fault| fault.at(title(number, period)))?;
        }
        self.history = History { periods, ..History::default() };
        Ok(self)
    }

    /// This problem with one more period, the latest.
    pub fn with_period(self, period: Period) -> Result<Self> {
        let periods = [self.history(), &[period]].concat();
        self.with_history(periods)
    }

    /// This problem with only so many of its latest periods.
    #[must_use]
    pub fn with_last(mut self, periods: usize) -> Self {
        let earlier = self.history().len().saturating_sub(periods);
        self.history.periods.drain(..earlier);
        self.history =
            History { earlier: self.history.earlier + earlier, ..self.history.renewed() };
        self
    }

    /// The past periods, the earliest first.
    pub fn history(&self) -> &[Period] {
        &self.history.periods
    }

    /// What messages call the period at a place in that list.
    #[doc(hidden)]
    pub fn period_title(&self, place: usize) -> String {
        title(self.history.earlier + place + 1, &self.history()[place])
    }

    /// The problem whose costs are only those that explain the history. A list has only the scenarios
    /// that are left, and any other set has its [`shape`](Self::shape) cut. It is its own narrowed
    /// problem, and keeps its costs whatever else is changed.
    #[doc(hidden)]
    pub fn narrowed(&self) -> &Self {
        match self.history().is_empty() || self.history.applied.is_some() {
            true => self,
            false => self.history.narrowed.get_or_init(|| Arc::new(self.narrow())),
        }
    }

    /// How that problem was made, if there is a history.
    #[doc(hidden)]
    pub fn narrowing(&self) -> Option<&Narrowing> {
        self.narrowed().history.applied.as_deref()
    }

    /// The place that a scenario of the narrowed list has in the stated one, which results give.
    #[doc(hidden)]
    pub fn stated_place(&self, scenario: usize) -> usize {
        self.narrowing().and_then(|all| all.places.get(scenario).copied()).unwrap_or(scenario)
    }

    /// The other way round.
    #[doc(hidden)]
    pub fn narrowed_place(&self, stated: usize) -> usize {
        self.narrowing().and_then(|all| all.places.binary_search(&stated).ok()).unwrap_or(stated)
    }

    /// The narrowed problem after one more offer, if any costs are left. `fits` says which choices
    /// the agent may have made, given the [place](Self::matrix_place) of a matrix of that problem.
    /// Declining is the last choice.
    #[doc(hidden)]
    pub fn answered(
        &self,
        payments: &[f64],
        fits: &dyn Fn(usize, usize) -> bool,
    ) -> Result<Option<Self>> {
        let (problem, margin) = (self.narrowed(), self.agent().margin);
        let answer = Answer { payments: &self.spread(payments), margin, fits };
        let left = problem.remaining().after(problem.as_plain(), answer);
        let left = left.map_err(|loose| say!("the costs that are left {}", loose.cause()))?;
        let left_out = self.narrowing().map(|all| all.left_out.clone()).unwrap_or_default();
        Ok(left.map(|left| problem.keeping(left, left_out)))
    }

    /// Each choice that the agent makes under these payments at some costs of the narrowed problem,
    /// as the place of a matrix there and the choice.
    #[doc(hidden)]
    pub fn possible_choices(&self, payments: &[f64]) -> Vec<(usize, usize)> {
        let problem = self.narrowed();
        problem.remaining().choices(problem.as_plain(), &self.spread(payments))
    }

    /// For a narrowed problem, its costs.
    fn remaining(&self) -> Remaining {
        match self.narrowing().filter(|all| all.region.is_some()) {
            Some(all) => all.remaining.clone(),
            None => Remaining::all(self),
        }
    }

    fn narrow(&self) -> Self {
        let (mut left, mut warnings) = (Remaining::all(self), Vec::new());
        for (place, period) in self.history().iter().enumerate().rev() {
            match Evidence::new(self, period).narrow(&left, self.agent().margin) {
                Ok(Some(kept)) => left = kept,
                Ok(None) => warnings.push((place, self.unexplained(place, &left))),
                Err(loose) => warnings.push((place, say!("with it, the costs {}", loose.cause()))),
            }
        }
        warnings.reverse();
        let warning = |(place, why): &(usize, Diagnostic)| {
            let title = self.period_title(*place);
            say!("{title} of the history is left out: {}", why.clone()).of_kind(Kind::PeriodLeftOut)
        };
        let left_out = warnings.iter().map(|pair| pair.0).collect();
        self.keeping(left, left_out).with_warnings(warnings.iter().map(warning))
    }

    /// Why the costs that the later periods have `left` do not explain the one at a place.
    fn unexplained(&self, place: usize, left: &Remaining) -> Diagnostic {
        let explanation = Explanation::of(self, (self, left), &self.history()[place]);
        let (subject, later) = (explanation.subject(), self.history().len() - place - 1);
        match explanation {
            Explanation::Change { .. } => {
                say!("it conflicts with the later ones, though {subject} would explain it")
                    .advise(say!("{} uses only those", option("last").numbers(&[later as f64])))
            }
            _ => say!("no costs in the set explain it, though {subject} would"),
        }
    }

    /// This problem with only the costs that are `left`.
    fn keeping(&self, left: Remaining, left_out: Vec<usize>) -> Self {
        let (mut problem, mut places) = (self.clone(), Vec::new());
        if let (Remaining::Listed(kept), Some(set)) = (&left, self.costs().listed()) {
            let stated = |&k: &usize| self.history.applied.as_ref().map_or(k, |all| all.places[k]);
            places = kept.iter().map(stated).collect();
            let part = problem.with_costs(listed::part(set, kept).into());
            problem = part.expect("a part of a valid list is valid");
        }
        let narrowing = Narrowing { left_out, places, region: left.region(), remaining: left };
        problem.history = History { applied: Some(Arc::new(narrowing)), ..self.history.clone() };
        problem.changed()
    }
}

impl Loose {
    /// As it goes on from "the costs".
    fn cause(self) -> &'static str {
        match self {
            Self::TooMany => "would fall into more pieces than the limit allows",
            Self::Unsettled => "are too near to none to tell whether there are any",
        }
    }
}

fn title(number: usize, period: &Period) -> String {
    match &period.name {
        Some(name) => format!("period {number} ({})", quoted(name)),
        None => format!("period {number}"),
    }
}
