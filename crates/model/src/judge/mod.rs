//! A judge that errs, and audits that cost money. It is a layer: it makes the
//! [plain](Problem::plain) problem, and the solvers get that.
//!
//! The parties see only a verdict, unless a task is audited, so a contract pays by [case](cases).
//! The plain problem has an outcome for each true outcome, verdict and audit, and those that make
//! one case must pay alike.

mod cases;
mod judging;
mod plain;
mod rules;
mod stated;

use std::borrow::Cow;
use std::sync::Arc;

pub use self::cases::{Case, Cases, PureMethod};
pub use self::judging::Judging;
pub use self::plain::Factors;
pub use self::stated::{Audit, Confusion, Judge};

use crate::diagnostic::{self, option};
use crate::{Outcome, PerOutcome, Period, Problem, Result, Terms, require, say};

/// What a problem has to do with a judge.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) enum Layer {
    #[default]
    None,
    /// It has one. The terms are for every case that some audit rate gives, so that a rule outlasts
    /// a rate at which its case cannot occur.
    Judged { judging: Arc<Judging>, terms: Terms },
    /// It was made from a problem that has one, and has two amounts for each of its outcomes.
    Plain { judging: Arc<Judging>, face_values: Vec<f64>, likely_rewards: Vec<f64> },
}

impl Problem {
    /// This problem if the parties see only a judge's verdict, unless a task is
    /// [audited](Self::with_audit). Contracts, rules and periods are then by [case](Self::cases).
    ///
    /// A rule that an outcome has goes to the cases that stand for it, with a warning.
    pub fn with_judge(self, judge: Judge) -> Result<Self> {
        let audit = self.audit().cloned().unwrap_or_default();
        Ok(self.judged_by(judge, audit)?)
    }

    /// This problem with audits, each of which shows a task's true outcome. It needs a judge.
    ///
    /// A rule for a case that can no longer occur is kept for other rates, and past periods keep
    /// the rates that they had.
    pub fn with_audit(self, audit: Audit) -> Result<Self> {
        let judge = self.judge().cloned().ok_or_else(no_judge)?;
        Ok(self.judged_by(judge, audit)?)
    }

    /// Both at once, with the error as data.
    #[doc(hidden)]
    pub fn judged_by(mut self, judge: Judge, audit: Audit) -> diagnostic::Result<Self> {
        let judging = Arc::new(Judging::new(&self, judge, audit)?);
        judging.check_size(&self)?;
        let (terms, warning) = rules::carried(&self, &judging)?;
        match self.judging().cloned() {
            Some(old) if old.judge.verdicts == judging.judge.verdicts => {
                if old.cases.rates != judging.cases.rates {
                    self.history.keep_audit_rate(&old.cases.rates);
                }
            }
            _ => require!(
                self.history().is_empty(),
                "the history was not counted by this judge's verdicts; {} sets it aside",
                option("last").numbers(&[0.0])
            ),
        }
        let is_new = |warning: &diagnostic::Diagnostic| !self.diagnostics().contains(warning);
        let warnings = Vec::from_iter(judging.warnings().filter(is_new).chain(warning));
        self.layer = Layer::Judged { judging, terms: Terms::default() };
        self.changed().with_warnings(warnings).under_every_case(terms)?.checked_amounts()
    }

    /// The judge, if the parties do not see the outcomes.
    pub fn judge(&self) -> Option<&Judge> {
        self.judging().map(|judging| &judging.judge)
    }

    /// The audits, if there is a judge. Their rate may be 0.
    pub fn audit(&self) -> Option<&Audit> {
        self.judging().map(|judging| &judging.audit)
    }

    /// With a judge, what a contract pays by: `accepted` for a verdict that is not audited, and
    /// `accepted / resolved` for one that is. Without one, there are none.
    ///
    /// They run from worst to best, if the outcomes and the verdicts do. An audited case has the
    /// place of its outcome, and the verdicts are spread evenly between the first and the last.
    pub fn cases(&self) -> Vec<String> {
        let paid = self.paid().iter().filter(|_| self.judge().is_some());
        paid.map(|case| case.name.clone()).collect()
    }

    #[doc(hidden)]
    pub fn judging(&self) -> Option<&Arc<Judging>> {
        match &self.layer {
            Layer::Judged { judging, .. } => Some(judging),
            _ => None,
        }
    }

    /// What a contract has a payment for: the outcomes or, with a judge, the cases. The reward of a
    /// case is its face value.
    #[doc(hidden)]
    pub fn paid(&self) -> &[Outcome] {
        match self.judging() {
            Some(judging) => self.derived.cases.get_or_init(|| judging.paid(self.outcomes())),
            None => self.outcomes(),
        }
    }

    /// What each of those seems to be worth: its reward, or that of the outcome that its case
    /// stands for. A linear contract pays a share of these.
    #[doc(hidden)]
    pub fn face_values(&self) -> Vec<f64> {
        match &self.layer {
            Layer::Plain { face_values, .. } => face_values.clone(),
            _ => self.paid().iter().map(|one| one.reward).collect(),
        }
    }

    /// What payments should rise with: the rewards or, with a judge, what each case is likely to be
    /// worth. An audit that confirms a good verdict is then worth more than the verdict alone.
    #[doc(hidden)]
    pub fn likely_rewards(&self) -> Vec<f64> {
        match &self.layer {
            Layer::None => self.rewards(),
            Layer::Judged { judging, .. } => judging.likely_rewards(self.outcomes()),
            Layer::Plain { likely_rewards, .. } => likely_rewards.clone(),
        }
    }

    /// This problem if every outcome were seen for nothing. Each may be paid whatever one of its
    /// cases may.
    #[doc(hidden)]
    pub fn seen_rightly(&self) -> Result<Self> {
        let (outcomes, actions) = (self.outcomes().to_vec(), self.actions().to_vec());
        Self::new(outcomes, actions, self.costs().clone())?
            .with_agent(self.agent())?
            .with_deal(self.deal().clone())?
            .with_terms(rules::by_outcome(self))
    }

    /// This problem at the audit rate of a period, and then without its rules.
    #[doc(hidden)]
    pub fn as_in(&self, period: &Period) -> Cow<'_, Self> {
        let changed = self.audit().zip(period.audit_rate.clone()).and_then(|(audit, rate)| {
            let bare = self.clone().with_terms(Terms::default()).ok()?;
            bare.with_audit(audit.clone().with_rate(rate)).ok()
        });
        changed.map_or(Cow::Borrowed(self), Cow::Owned)
    }

    /// What a period that had this audit rate paid by.
    pub(crate) fn paid_at(
        &self,
        rate: Option<&PerOutcome<f64>>,
    ) -> diagnostic::Result<Vec<Outcome>> {
        Ok(match self.judging_at(rate)? {
            Some(judging) => judging.check_size(self).map(|()| judging.paid(self.outcomes()))?,
            None => self.paid().to_vec(),
        })
    }

    /// The judge under an audit rate, if that is given and is not the problem's.
    fn judging_at(&self, rate: Option<&PerOutcome<f64>>) -> diagnostic::Result<Option<Judging>> {
        let Some(rate) = rate else { return Ok(None) };
        let own = self.judging().ok_or_else(no_judge)?;
        let other =
            Judging::new(self, own.judge.clone(), own.audit.clone().with_rate(rate.clone()))?;
        Ok((other.cases.rates != own.cases.rates).then_some(other))
    }
}

#[doc(hidden)]
pub fn no_judge() -> diagnostic::Diagnostic {
    say!("an audit checks a judge's verdict, and this problem has no judge")
        .advise(say!("give one with {}", option("judge")))
}
