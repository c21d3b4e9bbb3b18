//! A judge in a problem's file.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::diagnostic::Result;
use crate::io::wording::{listed, quoted};
use crate::judge::no_judge;
use crate::{Audit, Confusion, Judge, Problem, require, say};

/// For each outcome, in order, how often it gets each verdict.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(rename = "Judge")]
pub struct JudgeEntry {
    /// The names of the verdicts, from worst to best. An action's own matrix needs none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    verdicts: Option<Vec<String>>,
    /// A row for each outcome, with the probability of each verdict.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    probabilities: Option<Vec<Vec<f64>>>,
    /// Or else with its count of trials. In an action's own matrix, a row that is all 0 stands for
    /// the shared one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    counts: Option<Vec<Vec<f64>>>,
    /// For an action whose counts were scaled up from a sample, how many trials with each verdict
    /// had their outcome checked.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    checked: Option<Vec<f64>>,
}

impl JudgeEntry {
    pub(super) fn shared(judge: &Judge) -> Self {
        Self { verdicts: Some(judge.verdicts.clone()), ..Self::own(&judge.shared) }
    }

    pub(super) fn own(matrix: &Confusion) -> Self {
        let rows =
            |are_counts: bool| (matrix.are_counts == are_counts).then(|| matrix.rows.clone());
        let checked = matrix.checked.clone();
        Self { verdicts: None, probabilities: rows(false), counts: rows(true), checked }
    }

    fn matrix(self) -> Result<Confusion> {
        let matrix = match (self.probabilities, self.counts) {
            (Some(rows), None) => Confusion::probabilities(rows),
            (None, Some(rows)) => Confusion::counts(rows),
            (None, None) => return Err(say!("it needs \"probabilities\" or \"counts\"")),
            _ => return Err(say!("it has both \"probabilities\" and \"counts\"; keep one")),
        };
        Ok(Confusion { checked: self.checked, ..matrix })
    }
}

/// The problem with the judge, the actions' own matrices and the audits of its file.
pub fn apply(
    problem: Problem,
    shared: Option<JudgeEntry>,
    own: Vec<(String, JudgeEntry)>,
    audit: Option<Audit>,
) -> Result<Problem> {
    let Some(mut shared) = shared else {
        if let Some((name, _)) = own.first() {
            let cure =
                "add the key \"judge\", with the verdicts and the matrix of the other actions";
            return Err(say!(
                "action {} has a judge, but the problem has none; {cure}",
                quoted(name)
            ));
        }
        return audit.map_or(Ok(problem), |_| {
            Err(no_judge().without_advice().advise("add the key \"judge\""))
        });
    };
    let verdicts = shared.verdicts.take().ok_or_else(|| say!("judge: it needs \"verdicts\""))?;
    let mut judge = Judge::new(verdicts, shared.matrix().map_err(|fault| fault.at("judge"))?);
    for (name, entry) in own {
        let place = format!("the judge of action {}", quoted(&name));
        require!(
            entry.verdicts.as_ref().is_none_or(|own| *own == judge.verdicts),
            "{place}: its verdicts must be those of the problem's judge, {}",
            listed(&judge.verdicts)
        );
        judge.own.insert(name, entry.matrix().map_err(|fault| fault.at(place))?);
    }
    problem.judged_by(judge, audit.unwrap_or_default())
}
