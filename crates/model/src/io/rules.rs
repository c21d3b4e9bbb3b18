//! Rules as flags and keywords give them: by the outcomes' names, spelled in any way.

use std::str::FromStr;

use super::flags::amount;
use super::sheet::labels::{Index, name_key};
use super::wording::{folded, quoted, suggestion, tidy};
use super::{Rewards, parse_names};
use crate::diagnostic::{self, Mention, option};
use crate::{Error, PerOutcome, Problem, Result, Terms, require};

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
    /// See [`Terms::min_payment`].
    pub min_payment: Option<Amounts>,
    /// See [`Terms::max_payment`].
    pub max_payment: Option<Amounts>,
    /// See [`Terms::same_pay`].
    pub same_pay: Option<Vec<Vec<String>>>,
    /// See [`Terms::monotone`].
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
        let outcomes = Outcomes::of(&problem);
        let mut terms: Terms = problem.terms().clone();
        if let Some(floors) = &self.min_payment {
            terms.min_payment = match outcomes.assign(floors, "min_payment")? {
                PerOutcome::All(floor) => PerOutcome::All(floor.unwrap_or_default()),
                PerOutcome::Each(all) => {
                    Vec::from_iter(all.into_iter().map(Option::unwrap_or_default)).into()
                }
            };
        }
        if let Some(caps) = &self.max_payment {
            terms.max_payment = outcomes.assign(caps, "max_payment")?;
        }
        if let Some(groups) = &self.same_pay {
            let own = |name: &String| Ok(outcomes.names[outcomes.place(name, "same_pay")?].into());
            let group = |names: &Vec<String>| names.iter().map(own).collect();
            terms.same_pay = groups.iter().map(group).collect::<Result<_>>()?;
        }
        terms.monotone = self.monotone.unwrap_or(terms.monotone);
        problem.with_terms(terms)
    }
}

impl Rewards {
    /// The problem with these rewards. An outcome that is not named keeps its own.
    pub(super) fn replace(&self, problem: Problem) -> diagnostic::Result<Problem> {
        let rewards = match self {
            Self::List(rewards) => rewards.clone(),
            Self::Named(pairs) => {
                let named = pairs.iter().map(|(name, reward)| (name.clone(), Some(*reward)));
                let given =
                    Outcomes::of(&problem).assign(&Amounts::Named(named.collect()), "reward")?;
                problem
                    .rewards()
                    .into_iter()
                    .enumerate()
                    .map(|(w, own)| given.get(w).unwrap_or(own))
                    .collect()
            }
        };
        Ok(problem.with_rewards(&rewards)?)
    }
}

struct Outcomes<'a> {
    names: Vec<&'a str>,
    index: Index,
}

impl<'a> Outcomes<'a> {
    fn of(problem: &'a Problem) -> Self {
        let names = Vec::from_iter(problem.outcomes().iter().map(|outcome| &*outcome.name));
        Self { index: Index::of(names.iter().copied(), name_key), names }
    }

    fn place(&self, name: &str, rule: &str) -> Result<usize> {
        self.index.find(name).ok_or_else(|| {
            let hint = suggestion(name, &self.names);
            Error::Input(format!("{rule}: there is no outcome {}; {hint}", quoted(name)))
        })
    }

    fn assign(&self, amounts: &Amounts, rule: &str) -> Result<PerOutcome<Option<f64>>> {
        let pairs = match amounts {
            Amounts::Placed(values) => return Ok(values.clone()),
            Amounts::Named(pairs) => pairs,
        };
        let mut values = vec![None; self.names.len()];
        for (name, value) in pairs {
            let earlier = values[self.place(name, rule)?].replace(*value);
            require!(earlier.is_none(), "{rule}: the outcome {} is named twice", quoted(name));
        }
        Ok(PerOutcome::Each(values.into_iter().map(Option::flatten).collect()))
    }
}
