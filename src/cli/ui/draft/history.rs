//! The past periods.

use serde::{Deserialize, Serialize};

use super::{judge, payments};
use crate::cli::ui::fault::{Checked, Fault};
use crate::{Period, Problem};
use papu_model::io::editing::percentage;
use papu_model::io::filled;
use papu_model::say;

#[derive(Serialize, Deserialize)]
pub struct PeriodDraft {
    name: String,
    /// These two have a text for each [slot](payments).
    payments: Vec<String>,
    counts: Vec<String>,
    declined: bool,
    /// With a judge, the chance of an audit at that time, for each verdict.
    rates: Vec<String>,
}

impl PeriodDraft {
    pub fn of(problem: &Problem, period: &Period) -> Self {
        let then = &problem.as_in(period);
        let rates = then.judging().into_iter().flat_map(|judging| &judging.cases.rates);
        Self {
            name: period.name.clone().unwrap_or_default(),
            payments: payments::written(then, &period.payments),
            counts: payments::written(then, period.counts.as_deref().unwrap_or_default()),
            declined: period.declined,
            rates: rates.copied().map(percentage).collect(),
        }
    }

    /// This is period `p` on the page.
    fn read(&self, problem: &Problem, p: usize) -> Checked<Period> {
        if self.rates.len() != problem.judge().map_or(0, |judge| judge.verdicts.len()) {
            let (then, now) = match problem.judge() {
                Some(_) => ("by outcome", "a judge"),
                None => ("by a judge's verdicts", "no judge"),
            };
            let fault = say!(
                "it was counted {then}, and the problem now has {now}; remove the period, or undo that"
            );
            return Err(Fault::at_field(fault, format!("period-{p}")));
        }
        let mut period = Period::declined(Vec::new());
        period.name = filled(&self.name).map(String::from);
        if problem.judge().is_some() {
            period.audit_rate = Some(judge::rates(&self.rates, &format!("rate-{p}"))?.into());
        }
        let then = &*problem.as_in(&period);
        // An outcome that was added later has no payment, and 0 would be a guess.
        let is_blank = |&slot: &usize| self.payments.get(slot).and_then(|t| filled(t)).is_none();
        if let Some(slot) = payments::slots(then).into_iter().find(is_blank) {
            let fault = say!("it is empty; write what this would have paid in that period");
            return Err(Fault::at_field(fault, format!("paid-{p}-{slot}")));
        }
        period.payments = payments::numbers(then, &self.payments, &format!("paid-{p}"))?;
        if !self.declined {
            period.counts = Some(payments::numbers(then, &self.counts, &format!("came-{p}"))?);
            period.declined = false;
        }
        period.check(then.paid()).map_err(|fault| Fault::at_field(fault, format!("period-{p}")))?;
        Ok(period)
    }
}

pub(super) fn apply(history: &[PeriodDraft], problem: Problem) -> Checked<Problem> {
    let periods = history.iter().enumerate().map(|(p, period)| period.read(&problem, p));
    let periods = periods.collect::<Checked<_>>()?;
    Ok(problem.with_history(periods)?)
}
