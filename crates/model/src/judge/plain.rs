//! The plain problem that stands for one with a judge, and contracts on their way to it and back.

use std::borrow::Cow;
use std::sync::Arc;

use dashu_ratio::RBig;

use super::{Cases, Judging, Layer, PureMethod, rules};
use crate::decimal::{exact, nearest};
use crate::diagnostic::{self, option};
use crate::history::fit::Reference;
use crate::{Contract, Deal, Matrix, Outcome, PerOutcome, Problem, Result, Terms, require};

/// What a matrix of the plain problem is the product of.
#[derive(Debug, PartialEq)]
pub struct Factors {
    /// The chances of the true outcomes.
    pub truth: Matrix,
    pub judging: Arc<Judging>,
    /// For each action whose counts were scaled up from a sample, the least share of any verdict's
    /// trials that were checked.
    checked_shares: Vec<f64>,
}

impl Factors {
    fn product(problem: &Problem, truth: &Matrix, judging: &Arc<Judging>) -> Matrix {
        let row = |(action, own): (usize, &[f64])| {
            judging.cases.row(|t, v| own[t] * judging.verdicts(action, t)[v])
        };
        let rows = truth.probabilities().enumerate().map(row).collect();
        let checked_share = |name: &String| {
            let own = judging.judge.own.get(name)?;
            let shares =
                own.checked.as_ref()?.iter().enumerate().map(|(v, n)| n / own.column_sum(v));
            shares.reduce(f64::min)
        };
        let shares = problem.actions().iter().map(|one| checked_share(&one.name).unwrap_or(1.0));
        let (truth, judging) = (truth.clone(), judging.clone());
        Matrix::product(rows, Self { truth, judging, checked_shares: shares.collect() })
    }

    pub(crate) fn exact_row(&self, action: usize) -> Vec<RBig> {
        let (cases, truth) = (&self.judging.cases, self.truth.exact_row(action));
        let verdicts = self.judging.places[action].iter().map(|&at| self.judging.rows[at].exact());
        let verdicts = Vec::from_iter(verdicts);
        let each =
            cases.branches.iter().map(|branch| (branch.outcome, cases.occurring[branch.case]));
        each.map(|(t, case)| {
            case.exact_chance(&cases.rates) * &truth[t] * &verdicts[t][case.verdict]
        })
        .collect()
    }

    /// An action's chance of each case, from its `row` of the product.
    ///
    /// With `n` trials of the action, `π[t]` the chance of outcome `t` and `N[t]` the trials of its
    /// row of the judge, no sum of these chances varies more than in one sample of `min(n, N[t] /
    /// π[t])` trials. That follows from the law of total variance.
    pub(crate) fn reference(&self, action: usize, row: &[f64]) -> Option<Reference> {
        let truth = self.truth.reference(action)?;
        let of_judge = self.judging.places[action].iter().zip(&truth.shares).map(|(&at, share)| {
            let counts = self.judging.rows[at].written.counts();
            counts.map_or(f64::INFINITY, |counts| counts.iter().sum::<f64>() / share)
        });
        let trials = of_judge.fold(truth.trials, f64::min) * self.checked_shares[action];
        Some(Reference::of_cases(self.judging.cases.sums(row), trials, self.judging.clone()))
    }
}

impl Problem {
    /// The problem that the solvers get for one with a judge, and otherwise this one. It has a
    /// history only if this one is narrowed.
    #[doc(hidden)]
    pub fn as_plain(&self) -> &Self {
        let Some(judging) = self.judging() else { return self };
        self.derived.plain.get_or_init(|| Arc::new(self.made_plain(judging, self.terms())))
    }

    /// The same at the audit rate of a period, which has been checked. It has no rules.
    pub(crate) fn plain_at(&self, rate: Option<&PerOutcome<f64>>) -> Cow<'_, Self> {
        match self.judging_at(rate) {
            Ok(Some(other)) => Cow::Owned(self.made_plain(&Arc::new(other), &Terms::default())),
            _ => Cow::Borrowed(self.as_plain()),
        }
    }

    /// The problem without a judge that has the same best contracts, as `papu show --plain` prints
    /// it. It has an outcome for each true outcome, verdict and audit, with the audit's cost off
    /// its reward. Those that the parties cannot tell apart must pay alike.
    ///
    /// It has no counts, and no figures of today's deal. Any history has narrowed its list of
    /// costs, and with a continuous set is an error. A problem that has no judge is its own plain
    /// problem.
    pub fn plain(&self) -> Result<Self> {
        Ok(self.written_plain()?)
    }

    /// As [`Problem::plain`], with the error as data.
    #[doc(hidden)]
    pub fn written_plain(&self) -> diagnostic::Result<Self> {
        if self.judge().is_none() {
            return Ok(self.clone());
        }
        require!(
            self.cut_region().is_none(),
            "a plain problem cannot hold a history of cases, nor what that leaves of these costs; \
             {} sets it aside",
            option("last").numbers(&[0.0])
        );
        let plain = self.narrowed().as_plain();
        let problem =
            Self::new(plain.outcomes().to_vec(), plain.actions().to_vec(), plain.costs().clone())?;
        let problem = problem.with_agent(plain.agent())?.in_deal(plain.deal().clone())?;
        Ok(problem.under(plain.terms().clone())?.with_warnings(self.diagnostics().iter().cloned()))
    }

    /// The outcomes of the plain problem.
    pub(crate) fn branches(&self, judging: &Judging) -> Vec<Outcome> {
        let (cases, cost) = (&judging.cases, exact(judging.audit.cost));
        let each = cases.branches.iter().map(|branch| {
            let (case, outcome) = (cases.occurring[branch.case], &self.outcomes()[branch.outcome]);
            let name = format!("{} / {}", judging.judge.verdicts[case.verdict], outcome.name);
            match case.found {
                Some(_) => Outcome::new(name, nearest(&(exact(outcome.reward) - &cost))),
                None => Outcome::new(format!("{name} (not audited)"), outcome.reward),
            }
        });
        each.collect()
    }

    /// `terms` are for the cases that occur, and do not conflict.
    fn made_plain(&self, judging: &Arc<Judging>, terms: &Terms) -> Self {
        let (cases, paid, outcomes) =
            (&judging.cases, judging.paid(self.outcomes()), self.branches(judging));
        let sources = cases.spread(&Vec::from_iter(0..paid.len()));
        let mut terms = rules::taken(terms, &paid, &outcomes, &sources);
        let named = Vec::from_iter(sources.iter().zip(&outcomes));
        let tiers = named.chunk_by(|one, next| one.0 == next.0).filter(|tier| tier.len() > 1);
        terms
            .same_pay
            .extend(tiers.map(|tier| tier.iter().map(|one| one.1.name.clone()).collect()));
        let face_values = sources.iter().map(|&case| paid[case].reward).collect();
        let mut plain =
            self.with_outcomes(outcomes, terms, |truth| Factors::product(self, truth, judging));
        plain.deal = Deal { today: None, ..plain.deal };
        let likely_rewards = cases.spread(&judging.likely_rewards(self.outcomes()));
        plain.layer = Layer::Plain { judging: judging.clone(), face_values, likely_rewards };
        plain
    }

    /// Each action's own chance of each outcome or, with a judge, of each case.
    #[doc(hidden)]
    pub fn seen_chances(&self) -> impl Iterator<Item = Vec<f64>> {
        let seen = |row: &[f64]| self.judging().map_or(row.into(), |own| own.cases.sums(row));
        self.as_plain().probabilities().map(seen)
    }

    /// Payments by case, as those of the plain problem.
    #[doc(hidden)]
    pub fn spread<'a>(&self, payments: &'a [f64]) -> Cow<'a, [f64]> {
        self.judging().map_or(payments.into(), |judging| judging.cases.spread(payments).into())
    }

    /// A contract that suits this problem, as one of the plain problem.
    #[doc(hidden)]
    pub fn spread_contract<'a>(&self, contract: &'a Contract) -> Cow<'a, Contract> {
        let Some(judging) = self.judging() else { return Cow::Borrowed(contract) };
        let mut spread = contract.clone();
        spread.draws_mut().for_each(|draw| draw.payments = judging.cases.spread(&draw.payments));
        Cow::Owned(spread)
    }

    /// Turns payments of the plain problem into those of this one.
    #[doc(hidden)]
    pub fn gather(&self, payments: &mut Vec<f64>) {
        self.judging().into_iter().for_each(|judging| *payments = judging.cases.gather(payments));
    }

    /// The same for a contract.
    #[doc(hidden)]
    pub fn gather_contract(&self, contract: &mut Contract) {
        contract.draws_mut().for_each(|draw| self.gather(&mut draw.payments));
    }

    /// For a plain problem that was made from one with a judge, the cases of that.
    #[doc(hidden)]
    pub fn source_cases(&self) -> Option<&Cases> {
        match &self.layer {
            Layer::Plain { judging, .. } => Some(&judging.cases),
            _ => None,
        }
    }

    /// For a problem that the solvers get, the methods of which every other is a mix.
    #[doc(hidden)]
    pub fn pure_methods(&self) -> &[PureMethod] {
        self.derived.pure_methods.get_or_init(|| match self.source_cases() {
            Some(cases) => cases.pure_methods(),
            None => (0..self.outcomes().len()).map(PureMethod::always).collect(),
        })
    }
}
