//! The judge's matrices, and the rates of its audits.

use serde::{Deserialize, Serialize};

use super::rules::OutcomeTerms;
use super::{needed, read, text};
use crate::cli::ui::fault::{Checked, Fault};
use crate::{Audit, Confusion, Judge, Problem};
use papu_model::io::editing::{percentage, typed};
use papu_model::io::wording::number_text;
use papu_model::say;

#[derive(Serialize, Deserialize)]
pub struct JudgeDraft {
    verdicts: Vec<String>,
    /// The chance of an audit, for each verdict.
    rates: Vec<String>,
    /// The shared one is first.
    matrices: Vec<MatrixDraft>,
    /// One for each [slot](super::payments).
    pub(super) terms: Vec<OutcomeTerms>,
}

#[derive(Serialize, Deserialize)]
struct MatrixDraft {
    /// The place of the action whose own it is.
    action: Option<usize>,
    rows: Vec<Vec<String>>,
    /// One for each verdict, or none.
    checked: Vec<String>,
}

/// The rate of each verdict, whose controls have the name `field` and a number.
pub(super) fn rates(texts: &[String], field: &str) -> Checked<Vec<f64>> {
    let rate = |(v, text): (usize, &String)| {
        let field = format!("{field}-{v}");
        match read(text, typed::share, &field)?.unwrap_or_default() {
            rate @ 0.0..=1.0 => Ok(rate),
            _ => Err(Fault::at_field(say!("it must be from 0% to 100%, with the sign"), field)),
        }
    };
    texts.iter().enumerate().map(rate).collect()
}

impl JudgeDraft {
    /// Its terms are left to the rules.
    pub(super) fn of(problem: &Problem) -> Option<Self> {
        let (judge, rates) = problem.judging().map(|own| (&own.judge, &own.cases.rates))?;
        let own = problem.actions().iter().enumerate().filter_map(|(a, action)| {
            judge.own.get(&action.name).map(|matrix| MatrixDraft::of(Some(a), matrix))
        });
        Some(Self {
            verdicts: judge.verdicts.clone(),
            rates: rates.iter().copied().map(percentage).collect(),
            matrices: [MatrixDraft::of(None, &judge.shared)].into_iter().chain(own).collect(),
            terms: Vec::new(),
        })
    }

    pub(super) fn apply(&self, problem: Problem, cost: Option<f64>) -> Checked<Problem> {
        let names = self.verdicts.iter().map(|name| name.trim());
        let mut judge = Judge::new(names, Confusion::counts(Vec::new()));
        for (m, matrix) in self.matrices.iter().enumerate() {
            match matrix.action.and_then(|a| problem.actions().get(a)) {
                Some(action) => judge = judge.with_action(&action.name, matrix.read(m)?),
                None => judge.shared = matrix.read(m)?,
            }
        }
        let audit = Audit::new(cost.unwrap_or_default(), rates(&self.rates, "audit")?);
        problem.judged_by(judge, audit).map_err(|fault| Fault::at_field(fault, "judge"))
    }
}

impl MatrixDraft {
    fn of(action: Option<usize>, matrix: &Confusion) -> Self {
        let written = if matrix.are_counts { number_text } else { percentage };
        Self {
            action,
            rows: matrix
                .rows
                .iter()
                .map(|row| row.iter().copied().map(written).collect())
                .collect(),
            checked: matrix.checked.iter().flatten().map(|&count| text(Some(count))).collect(),
        }
    }

    /// Whole numbers are counts, unless each row has a lone 1. This is matrix `m` on the page.
    fn read(&self, m: usize) -> Checked<Confusion> {
        let has_signs = self.rows.iter().flatten().any(|text| text.contains('%'));
        let cell = |(w, v): (usize, usize), text: &String| {
            let field = format!("judge-{m}-{w}-{v}");
            match needed(text, typed::share, &field)? {
                value if value > 1.0 && has_signs => {
                    let fault = say!("give all of this table in percentages, or all in counts");
                    Err(Fault::at_field(fault, field))
                }
                value => Ok(value),
            }
        };
        let row = |(w, row): (usize, &Vec<String>)| {
            row.iter().enumerate().map(|(v, text)| cell((w, v), text)).collect()
        };
        let rows: Vec<Vec<f64>> = self.rows.iter().enumerate().map(row).collect::<Checked<_>>()?;
        let are_whole = rows.iter().flatten().all(|value| value.fract() == 0.0);
        let are_counts = rows.iter().flatten().any(|&value| value > 1.0)
            || (are_whole && !has_signs && rows.iter().any(|row| row.iter().sum::<f64>() != 1.0));
        let matrix =
            if are_counts { Confusion::counts(rows) } else { Confusion::probabilities(rows) };
        let checked =
            |(v, text): (usize, &String)| needed(text, typed::amount, &format!("checked-{m}-{v}"));
        Ok(match self.checked.iter().all(|text| text.trim().is_empty()) {
            true => matrix,
            false => matrix.with_checked(
                self.checked.iter().enumerate().map(checked).collect::<Checked<_>>()?,
            ),
        })
    }
}
