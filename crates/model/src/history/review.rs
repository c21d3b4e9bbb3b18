//! The review of a period: what is owed, and whether the outcomes are those that were expected.

use std::collections::BTreeSet;

use dashu_ratio::RBig;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::evidence::Evidence;
use super::fit::Reference;
use super::{Day, Explanation, Period, Seen, changes};
use crate::diagnostic::Result;
use crate::{Contract, Problem, decimal};

/// What is owed for a period, and whether the agent did as expected. The verdict is statistical: it
/// calls about 1% of honest periods "not as expected".
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Review {
    /// With a judge, the cases that the payments, the counts and the rates are for.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub cases: Vec<String>,
    /// And the chance of an audit, for each verdict.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub audit_rate: Option<Vec<f64>>,
    /// The payments that applied.
    pub payments: Vec<f64>,
    /// How often each outcome came. All are 0 if the agent declined.
    pub counts: Vec<f64>,
    /// Whether it did.
    pub declined: bool,
    /// The sum that is due. It is exact if it has up to 15 digits.
    pub owed: f64,
    /// The same with every digit.
    pub owed_exactly: String,
    /// The actions that the payments could bring, at costs that the earlier history leaves.
    pub expected: Vec<String>,
    /// Whether the agent would decline them at some of those costs.
    pub may_decline: bool,
    /// The actions that fit the counts: a test at the 1% level finds no difference.
    pub fits: Vec<String>,
    /// Whether some action is in both lists, or the agent declined where it might.
    pub as_expected: bool,
    /// The rates of each action that is in either list.
    pub actions: Vec<ActionRates>,
    /// If it is not as expected, what would explain the period.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub explanation: Option<Explanation>,
    /// If the log has dates, the runs of days with steady rates. Each after the first starts where
    /// the behaviour changed.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub stretches: Vec<Stretch>,
    /// And the outcomes of each day.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub days: Vec<Day>,
    /// Sentences for the user, the verdict first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// The version of papu that made this result. The earliest releases did not write it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub papu_version: Option<String>,
}

/// An action beside a period's outcomes.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ActionRates {
    /// The action's name.
    pub name: String,
    /// Its chance of each outcome. Of several types, they are those that fit best.
    pub rates: Vec<f64>,
    /// Whether the payments could bring it.
    pub expected: bool,
    /// Whether it fits the counts.
    pub fits: bool,
}

/// Some days in a row, judged on their own.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Stretch {
    /// The first date.
    pub from: String,
    /// The last date.
    pub to: String,
    /// How often each outcome came.
    pub counts: Vec<f64>,
    /// The actions that fit those counts.
    pub fits: Vec<String>,
    /// Whether one of them is expected.
    pub as_expected: bool,
}

impl Review {
    /// The period, for [`Problem::with_period`]. If the log has dates, they are its name.
    pub fn period(&self) -> Period {
        let counts = (!self.declined).then(|| self.counts.clone());
        let ends = self.days.first().zip(self.days.last());
        let name = ends.map(|(first, last)| match first.date == last.date {
            true => first.date.clone(),
            false => format!("{} to {}", first.date, last.date),
        });
        let (payments, audit_rate) =
            (self.payments.clone(), self.audit_rate.clone().map(Into::into));
        Period { name, payments, counts, declined: self.declined, audit_rate }
    }
}

/// See [`review`](crate::review()), which adds the notes.
pub fn review(stated: &Problem, contract: &Contract, seen: &Seen) -> Result<Review> {
    stated.agent().check_risk_neutral()?;
    let (problem, payments) = (stated.narrowed(), seen.applied(contract)?.to_vec());
    let declined = seen.counts.is_none();
    let period = Period { counts: seen.counts.clone(), declined, ..Period::declined(payments) };
    period.check(problem.paid())?;
    let possible = BTreeSet::from_iter(problem.possible_choices(&period.payments));
    let names = |all: &[ActionRates], is_listed: fn(&ActionRates) -> bool| {
        Vec::from_iter(all.iter().filter(|one| is_listed(one)).map(|one| one.name.clone()))
    };
    let agree = |all: &[ActionRates]| all.iter().any(|one| one.expected && one.fits);
    let stretch = |days: &[Day]| {
        let counts = changes::total(days);
        let own =
            compared(problem, &possible, &Period::new(period.payments.clone(), counts.clone()));
        let (from, to) = (days[0].date.clone(), days[days.len() - 1].date.clone());
        Stretch { from, to, counts, fits: names(&own, |one| one.fits), as_expected: agree(&own) }
    };
    let actions = compared(problem, &possible, &period);
    let may_decline = possible.iter().any(|pair| pair.1 == problem.actions().len());
    let as_expected = if declined { may_decline } else { agree(&actions) };
    let counts = seen.counts.clone().unwrap_or_else(|| vec![0.0; period.payments.len()]);
    let amounts = counts.iter().zip(&period.payments);
    let owed =
        amounts.fold(RBig::ZERO, |sum, (&n, &x)| sum + decimal::exact(n) * decimal::exact(x));
    Ok(Review {
        cases: problem.cases(),
        audit_rate: problem.judging().map(|judging| judging.cases.rates.clone()),
        counts,
        declined,
        owed: decimal::nearest(&owed),
        owed_exactly: decimal::in_full(&owed),
        expected: names(&actions, |one| one.expected),
        may_decline,
        fits: names(&actions, |one| one.fits),
        as_expected,
        actions,
        explanation: (!as_expected)
            .then(|| Explanation::of(stated, (problem, &problem.remaining()), &period)),
        stretches: changes::runs(&seen.days)
            .into_iter()
            .map(|run| stretch(&seen.days[run]))
            .collect(),
        days: seen.days.clone(),
        payments: period.payments,
        notes: Vec::new(),
        papu_version: crate::papu_version(),
    })
}

/// The actions that are `possible` or that fit. Where types differ, an action that is possible fits
/// only if it does so for a type that would take it.
fn compared(
    problem: &Problem,
    possible: &BTreeSet<(usize, usize)>,
    period: &Period,
) -> Vec<ActionRates> {
    let (evidence, matrices) = (Evidence::new(problem, period), problem.matrices().count());
    let of_action = |a: usize| {
        let expected = (0..matrices).any(|matrix| possible.contains(&(matrix, a)));
        let takers = (0..matrices).filter(|&matrix| !expected || possible.contains(&(matrix, a)));
        let row = |matrix: usize| Some((matrix, evidence.problem.matrix_at(matrix).reference(a)?));
        let distance =
            |own: &Reference| evidence.seen.as_ref().map_or(0.0, |seen| own.statistic(seen));
        let mut rows = Vec::from_iter(takers.filter_map(row));
        rows.sort_by_cached_key(|row| papu_lp::vector::rising(distance(&row.1)));
        let fitting = rows.iter().position(|row| evidence.fits(row.0, a));
        let (name, fits) = (problem.actions()[a].name.clone(), fitting.is_some());
        let rates = rows.swap_remove(fitting.unwrap_or(0)).1.shares;
        (expected || fits).then_some(ActionRates { name, rates, expected, fits })
    };
    (0..problem.actions().len()).filter_map(of_action).collect()
}
