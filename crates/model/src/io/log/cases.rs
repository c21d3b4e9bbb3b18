//! The case of a task in the log of a period, from its verdict and what an audit found.

use super::outcomes::Outcomes;
use super::verdicts::JUDGED;
use crate::diagnostic::{Result, option};
use crate::io::formula::Field;
use crate::io::sheet::labels::{Index, may_be_missing, value_key};
use crate::io::sheet::{Fault, Numbers, Reading, Row};
use crate::io::wording::{quoted, suggestion, tidy};
use crate::judge::{Case, Judging};
use crate::{Problem, say};

pub(super) struct CaseFinder<'a> {
    judging: &'a Judging,
    verdicts: Index,
}

impl<'a> CaseFinder<'a> {
    pub fn new(problem: &'a Problem) -> Result<Self> {
        let judging = problem.judging().ok_or_else(|| {
            say!("{} is for a problem with a judge, and this has none", option("verdict"))
        })?;
        let mut verdicts = Index::new(value_key);
        for (place, name) in judging.judge.verdicts.iter().enumerate() {
            [&**name]
                .into_iter()
                .chain(name.strip_prefix(JUDGED))
                .for_each(|one| verdicts.add(one, place));
        }
        Ok(Self { judging, verdicts })
    }

    pub fn has_audits(&self) -> bool {
        self.judging.cases.has_audits()
    }

    /// The place of a row's case. `found` has the column of true outcomes, if the log has one.
    pub fn find(
        &self,
        verdict: &Field<'_>,
        found: Option<(&Field<'_>, &Outcomes)>,
        (row, numbers): (Row<'_>, &Numbers<'_>),
    ) -> Reading<usize> {
        let label = verdict.label(row, numbers)?;
        let place = self.verdicts.find(&tidy(&label)).ok_or_else(|| {
            let hint = suggestion(&label, &self.judging.judge.verdicts);
            let error = verdict
                .blame(row, say!("{} is none of the judge's verdicts; {hint}", quoted(&label)));
            if may_be_missing(&label) { Fault::Missing(error) } else { Fault::Wrong(error) }
        })?;
        let outcome = found.map(|(field, outcomes)| outcomes.if_checked(field, row, numbers));
        let case = Case { verdict: place, found: outcome.transpose()?.flatten() };
        self.judging.cases.occurring.iter().position(|&own| own == case).ok_or_else(|| {
            let cause = match case.found {
                Some(_) => "has a true outcome, but no task with its verdict is audited",
                None => "has no true outcome, but every task with its verdict is audited",
            };
            let advice = say!("{} gives the rates that applied", option("audit-rate"));
            Fault::Wrong(verdict.blame(row, say!("this task {cause}; {}", advice)))
        })
    }
}
