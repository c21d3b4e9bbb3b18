//! Rules as flags and keywords give them: by the outcomes' names, spelled in any way.

use std::str::FromStr;

use super::flags::amount;
use super::sheet::labels::{Index, case_key};
use super::wording::{folded, quoted, suggestion, tidy};
use super::{Rewards, parse_names};
use crate::diagnostic::{self, Mention, option};
use crate::{Error, Outcome, PerOutcome, Problem, Result, require};

/// A floor or a cap. Parses from `5` or from `late=5,lost=-10`, where `none` may stand for a
/// number.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Amounts {
    /// For all the outcomes, or for each in order.
    Placed(PerOutcome<Option<f64>>),
    /// By name. Any other outcome has a floor of 0, or no cap.
    Named(Vec<(String, Option<f64>)>),
}

impl FromStr for Amounts {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let value = |text: &str| match (folded(text) == "none", text.trim().parse::<f64>()) {
            (true, _) => Ok(None),
            (_, Ok(value)) if value.is_finite() => Ok(Some(value)),
            _ => amount(text).map(Some),
        };
        if !text.contains('=') {
            // A list is not taken, since 1,000 would pass for two amounts.
            let one = value(text).ok().filter(|_| !text.contains(','));
            let advice = "write a plain number, such as 5, or name outcomes, as in late=5,lost=-10";
            return one
                .map(|one| Self::Placed(one.into()))
                .ok_or_else(|| Error::Input(advice.into()));
        }
        let pair = |item: &String| match item.rsplit_once('=') {
            Some((name, amount)) => Ok((tidy(name), value(amount)?)),
            None => Err(Error::Input(format!("{} is not OUTCOME=AMOUNT", quoted(item)))),
        };
        parse_names(text)?.iter().map(pair).collect::<Result<_>>().map(Self::Named)
    }
}

/// Rules that take the place of a problem's own. Each that is left out stays as it is.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct RuleOptions {
    /// See [`Terms::min_payment`](crate::Terms::min_payment).
    pub min_payment: Option<Amounts>,
    /// See [`Terms::max_payment`](crate::Terms::max_payment).
    pub max_payment: Option<Amounts>,
    /// See [`Terms::same_pay`](crate::Terms::same_pay).
    pub same_pay: Option<Vec<Vec<String>>>,
    /// See [`Terms::monotone`](crate::Terms::monotone).
    pub monotone: Option<bool>,
}

impl RuleOptions {
    /// The rules that are not left out.
    #[doc(hidden)]
    pub fn given(&self) -> impl Iterator<Item = Mention> + use<> {
        let given = [
            self.min_payment.as_ref().map(|_| option("min-payment")),
            self.max_payment.as_ref().map(|_| option("max-payment")),
            self.same_pay.as_ref().map(|_| option("same-pay")),
            self.monotone.map(|_| option("monotone")),
        ];
        given.into_iter().flatten()
    }

    /// The problem under these rules. A name may be an outcome's in another letter case.
    pub fn apply(&self, problem: Problem) -> Result<Problem> {
        let (every, terms) = problem.every_case();
        let (outcomes, mut terms) = (Outcomes::of(&every), terms.clone());
        let assign = |amounts: &Amounts, rule: &'static str| match amounts {
            Amounts::Placed(values) => Ok(problem.for_every_case(rule, values.clone())?),
            Amounts::Named(pairs) => outcomes.assign(pairs, &rule.replace('-', "_")),
        };
        if let Some(floors) = &self.min_payment {
            terms.min_payment = match assign(floors, "min-payment")? {
                PerOutcome::All(floor) => PerOutcome::All(floor.unwrap_or_default()),
                PerOutcome::Each(all) => {
                    Vec::from_iter(all.into_iter().map(Option::unwrap_or_default)).into()
                }
            };
        }
        if let Some(caps) = &self.max_payment {
            terms.max_payment = assign(caps, "max-payment")?;
        }
        if let Some(groups) = &self.same_pay {
            let own = |name: &String| Ok(outcomes.names[outcomes.place(name, "same_pay")?].into());
            let group = |names: &Vec<String>| names.iter().map(own).collect();
            terms.same_pay = groups.iter().map(group).collect::<Result<_>>()?;
        }
        terms.monotone = self.monotone.unwrap_or(terms.monotone);
        Ok(problem.under_every_case(terms)?)
    }

    /// The problem without those of its own rules that these would replace, if it can do without.
    #[doc(hidden)]
    pub fn make_way(&self, problem: Problem) -> Problem {
        let none = |given: &Option<Amounts>| given.as_ref().map(|_| Amounts::Placed(None.into()));
        let (min_payment, max_payment) = (none(&self.min_payment), none(&self.max_payment));
        let same_pay = self.same_pay.as_ref().map(|_| Vec::new());
        let cleared = Self { min_payment, max_payment, same_pay, monotone: None };
        cleared.apply(problem.clone()).unwrap_or(problem)
    }
}

impl Rewards {
    /// The problem with these rewards. An outcome that is not named keeps its own.
    pub(super) fn replace(&self, problem: Problem) -> diagnostic::Result<Problem> {
        let rewards = self.in_order(problem.outcomes(), "reward", |outcome| outcome.reward)?;
        // NaN stands for an outcome that is not named.
        let given = self.in_order(problem.outcomes(), "reward", |_| f64::NAN)?;
        let were_examples = Vec::from_iter(problem.outcomes().iter().map(|one| one.example));
        Ok(problem.with_rewards(&rewards)?.with_examples(|w| were_examples[w] && given[w].is_nan()))
    }

    /// These numbers in the order of some outcomes. One that is not named has its `default`.
    fn in_order(
        &self,
        outcomes: &[Outcome],
        flag: &str,
        default: fn(&Outcome) -> f64,
    ) -> Result<Vec<f64>> {
        let pairs = match self {
            Self::List(numbers) => return Ok(numbers.clone()),
            Self::Named(pairs) => pairs.iter().map(|(name, number)| (name.clone(), Some(*number))),
        };
        let given = Outcomes::of(outcomes).assign(&Vec::from_iter(pairs), flag)?;
        Ok(outcomes
            .iter()
            .enumerate()
            .map(|(w, one)| given.get(w).unwrap_or(default(one)))
            .collect())
    }
}

/// Numbers for what a contract pays by, such as its payments. Parses from `0,40`, or from
/// `accepted=0.82,accepted / open=-25`.
#[derive(Debug, Clone, PartialEq)]
#[doc(hidden)]
pub struct PerPayment(Rewards);

impl FromStr for PerPayment {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        super::flags::amounts(text, "number", Rewards::List, Rewards::Named).map(Self)
    }
}

impl PerPayment {
    /// In the problem's order. An outcome or a case that is not named has 0.
    pub fn in_order(&self, problem: &Problem, flag: &str) -> Result<Vec<f64>> {
        self.0.in_order(problem.paid(), flag, |_| 0.0)
    }
}

struct Outcomes<'a> {
    kind: &'static str,
    names: Vec<&'a str>,
    index: Index,
}

impl<'a> Outcomes<'a> {
    fn of(all: &'a [Outcome]) -> Self {
        let names = Vec::from_iter(all.iter().map(|outcome| &*outcome.name));
        Self { kind: all[0].kind(), index: Index::of(names.iter().copied(), case_key), names }
    }

    fn place(&self, name: &str, rule: &str) -> Result<usize> {
        self.index.find(name).ok_or_else(|| {
            let hint = suggestion(name, &self.names);
            Error::Input(format!("{rule}: there is no {} {}; {hint}", self.kind, quoted(name)))
        })
    }

    fn assign(
        &self,
        pairs: &[(String, Option<f64>)],
        rule: &str,
    ) -> Result<PerOutcome<Option<f64>>> {
        let mut values = vec![None; self.names.len()];
        for (name, value) in pairs {
            let earlier = values[self.place(name, rule)?].replace(*value);
            require!(
                earlier.is_none(),
                "{rule}: the {} {} is named twice",
                self.kind,
                quoted(name)
            );
        }
        Ok(PerOutcome::Each(values.into_iter().map(Option::flatten).collect()))
    }
}
