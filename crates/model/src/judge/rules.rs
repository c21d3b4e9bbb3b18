//! Rules by case. A problem keeps them for every case that some audit rate gives, and the solvers
//! get those of the cases that occur.

use std::borrow::Cow;

use super::cases::Branch;
use super::{Case, Judging, Layer};
use crate::diagnostic::{Diagnostic, Result};
use crate::{Outcome, PerOutcome, Problem, Terms, require, say};

impl Problem {
    /// What a rule may name, and the rules for those: the outcomes or, with a judge, every case
    /// that some audit rate gives.
    #[doc(hidden)]
    pub fn every_case(&self) -> (Cow<'_, [Outcome]>, &Terms) {
        match &self.layer {
            Layer::Judged { judging, terms } => {
                (judging.named(&judging.cases.every, self.outcomes()).into(), terms)
            }
            _ => (self.outcomes().into(), self.terms()),
        }
    }

    /// Amounts for each payment of a contract, as amounts for each of those.
    pub(crate) fn for_every_case<T: Copy + Default + PartialEq + Into<Option<f64>>>(
        &self,
        rule: &'static str,
        amounts: PerOutcome<T>,
    ) -> Result<PerOutcome<T>> {
        let Some(cases) = self.judging().map(|judging| &judging.cases) else { return Ok(amounts) };
        amounts.check(rule, self.paid())?;
        let place = |case: &Case| cases.occurring.iter().position(|own| own == case);
        Ok(picked(&amounts.shortened(), &Vec::from_iter(cases.every.iter().map(place))))
    }

    /// This problem under terms for each of those.
    #[doc(hidden)]
    pub fn under_every_case(mut self, terms: Terms) -> Result<Self> {
        let Some(judging) = self.judging().cloned() else { return self.under_paid(terms) };
        let (cases, every) = (&judging.cases, self.every_case().0.into_owned());
        terms.check(&every)?;
        let places = (0..every.len()).filter(|&place| cases.every[place].occurs(&cases.rates));
        let occurring = taken(&terms, &every, self.paid(), &Vec::from_iter(places));
        self.layer = Layer::Judged { judging, terms: terms.shortened() };
        self.under_paid(occurring)
    }
}

/// A problem's rules for every case of a new judge, and a warning if they were those of outcomes.
pub(super) fn carried(problem: &Problem, new: &Judging) -> Result<(Terms, Option<Diagnostic>)> {
    let (named, terms) = problem.every_case();
    let is_even = |terms: &Terms| {
        matches!((&terms.min_payment, &terms.max_payment), (PerOutcome::All(_), PerOutcome::All(_)))
            && terms.same_pay.is_empty()
    };
    if let Some(old) = problem.judge() {
        require!(
            is_even(terms) || old.verdicts == new.judge.verdicts,
            "the rules name the cases of a judge with other verdicts; give them again for this one"
        );
    }
    if is_even(terms) || problem.judge().is_some() {
        return Ok((terms.clone(), None));
    }
    let sources = Vec::from_iter(new.cases.every.iter().map(|&case| new.outcome_of(case)));
    let warning = say!(
        "with a judge, a contract pays by case, so each case has the rules of the outcome that it \
         stands for"
    );
    Ok((taken(terms, &named, &new.named(&new.cases.every, &named), &sources), Some(warning)))
}

/// For each outcome, the lowest floor and the highest cap of the cases that it may come in.
pub(super) fn by_outcome(problem: &Problem) -> Terms {
    let Some(judging) = problem.judging() else { return problem.terms().clone() };
    let (allowed, count) = (problem.allowed(), problem.outcomes().len());
    let (mut floors, mut caps) = (vec![f64::MAX; count], vec![f64::MIN; count]);
    for &Branch { outcome, case } in &judging.cases.branches {
        floors[outcome] = floors[outcome].min(allowed.least[case]);
        caps[outcome] = caps[outcome].max(allowed.most[case]);
    }
    let caps = Vec::from_iter(caps.into_iter().map(|cap| cap.is_finite().then_some(cap)));
    Terms::default().with_min_payment(floors).with_max_payment(caps).with_monotone(allowed.monotone)
}

/// The terms in which each of the `new` outcomes has the rules of its source among the `old`.
pub(super) fn taken(terms: &Terms, old: &[Outcome], new: &[Outcome], sources: &[usize]) -> Terms {
    let group = |names: &Vec<String>| {
        let members = new.iter().zip(sources).filter(|pair| names.contains(&old[*pair.1].name));
        Vec::from_iter(members.map(|pair| pair.0.name.clone()))
    };
    let places = Vec::from_iter(sources.iter().copied().map(Some));
    Terms {
        min_payment: picked(&terms.min_payment, &places),
        max_payment: picked(&terms.max_payment, &places),
        same_pay: terms.same_pay.iter().map(group).filter(|names| names.len() > 1).collect(),
        monotone: terms.monotone,
    }
}

/// The amounts at some places of a list, and the default where there is no place.
fn picked<T: Copy + Default + PartialEq>(
    amounts: &PerOutcome<T>,
    places: &[Option<usize>],
) -> PerOutcome<T> {
    let amount = |place: &Option<usize>| place.map(|w| amounts.get(w)).unwrap_or_default();
    match amounts {
        PerOutcome::All(_) => amounts.clone(),
        PerOutcome::Each(_) => PerOutcome::Each(places.iter().map(amount).collect()),
    }
}
