//! Counts a log's trials, batch by batch.

use std::collections::{BTreeMap, BTreeSet};

use super::actions::Actions;
use super::fields::{self, Fields, Trial};
use super::outcomes::Outcomes;
use super::skipped::{Skipped, is_plainly_a_note, is_word, unless_missing};
use super::verdicts::Verdicts;
use crate::diagnostic::{Diagnostic, Result, option};
use crate::io::LogOptions;
use crate::io::formula::Field;
use crate::io::sheet::{Column, Conventions, Numbers, Row, Table};
use crate::io::table::opens_with_total;
use crate::io::wording::{Mentions, counted, listed};
use crate::{Problem, limits, require, say};

pub(in crate::io) struct Tally<'a> {
    log: &'a LogOptions,
    outcomes: Option<Outcomes>,
    actions: Actions,
    verdicts: Verdicts,
    count: usize,
    conventions: Conventions,
    ignored: BTreeMap<u32, Column>,
    skipped: Skipped,
    /// The trials that were counted without a cost.
    costless: Mentions,
}

impl<'a> Tally<'a> {
    pub fn new(log: &'a LogOptions) -> Result<Self> {
        fields::check(log)?;
        let (conventions, ignored, skipped, costless) = Default::default();
        let (outcomes, actions, verdicts) = (Outcomes::of(log)?, Actions::new(), Verdicts::new());
        Ok(Self {
            log,
            outcomes,
            actions,
            verdicts,
            count: 0,
            conventions,
            ignored,
            skipped,
            costless,
        })
    }

    pub fn is_ready(&self, table: &Table<'_>) -> bool {
        match Fields::bind(table, self.log) {
            _ if self.outcomes.is_none() => true,
            Ok(fields) => !fields.numbers(table, self.log).after(&self.conventions).is_undecided(),
            Err(_) => !table.is_records,
        }
    }

    pub fn take(&mut self, table: &Table<'_>) -> Result<()> {
        let fields = Fields::bind(table, self.log)?;
        let numbers = fields.numbers(table, self.log).after(&self.conventions);
        let Some(outcomes) = self.outcomes.take() else {
            return Err(no_rewards(table, &fields, &numbers));
        };
        for (count, &row) in (1..).zip(&table.body) {
            match self.is_sum(row, count == table.body.len(), &fields, &numbers) {
                true => self.skipped.sums.add(|| row.place()),
                false => self.count_row(row, &fields, &outcomes, &numbers)?,
            }
        }
        for (at, &row) in table.notes.iter().enumerate() {
            let next = table.notes.get(at + 1).copied();
            match self.is_bare_trial(row, next, &fields, &outcomes, &numbers) {
                true => self.count_row(row, &fields, &outcomes, &numbers)?,
                false => self.skipped.notes.add(row),
            }
        }
        self.skipped.may_lack_rows |= outcomes.has_blank()
            && fields.names.is_none()
            && !table.is_records
            && table.unused(fields.columns()).is_empty();
        self.outcomes = Some(outcomes);
        self.conventions = numbers.conventions()?;
        for column in table.unused(fields.columns()) {
            self.ignored.entry(column.index).or_insert_with(|| column.clone());
        }
        Ok(())
    }

    /// Takes the last batch.
    pub fn finish(&mut self, table: &Table<'_>) -> Result<Problem> {
        self.take(table)?;
        let (incomplete, costless) = (&self.skipped.incomplete, &self.costless);
        require!(
            self.count > 0 || (self.log.table.filters.is_empty() && incomplete.count == 0),
            "no trial is left: {}",
            match incomplete.count {
                0 => say!("none meets {} {}", option("where"), listed(&self.log.table.filters)),
                _ => say!("each lacks its action or its outcome"),
            }
        );
        let cost = Fields::bind(table, self.log)?.trials.pop().and_then(|trial| trial.cost);
        let outcomes = self.outcomes.take().map(|outcomes| outcomes.all).unwrap_or_default();
        let problem = self.actions.problem(
            outcomes,
            &self.verdicts,
            self.log,
            cost.map(|cost| cost.operand()),
        )?;
        let costless = (costless.count > 0).then(|| {
            let trials = counted(costless.count, "trial");
            say!("counted the outcome alone of {trials} with a missing cost: {costless}")
        });
        let ignored = Column::ignored(&Vec::from_iter(self.ignored.values()));
        let lacking = if self.log.verdict.is_some() { "verdict" } else { "outcome" };
        let skipped = self.skipped.warnings(
            "trial",
            &format!("with a missing action or {lacking}"),
            costless,
        );
        Ok(problem.with_warnings(ignored.into_iter().chain(skipped)))
    }

    /// Whether a row that opens with a word such as "Total" is no trial. The last may have sums in
    /// the place of scores, or of each action's outcomes. Any other is a task or an action of that
    /// name.
    fn is_sum(
        &self,
        row: Row<'_>,
        is_last: bool,
        fields: &Fields<'_>,
        numbers: &Numbers<'_>,
    ) -> bool {
        let has_no_outcome = || fields.trials[0].outcome.label(row, numbers).is_err();
        let is_number =
            |column: &Column| row.get(column.index).is_some_and(|value| value.is_number());
        let is_added_up =
            || fields.trials.iter().all(|t| t.outcome.column().is_some_and(is_number));
        let is_no_action = || {
            fields.names.as_ref().is_none_or(|names| {
                self.log.bins.is_some()
                    && !names.of(row, numbers).is_ok_and(|name| self.actions.has(&name))
            })
        };
        opens_with_total(row) && (has_no_outcome() || (is_last && is_added_up() && is_no_action()))
    }

    /// Whether a lone cell below the last full row is a trial, though it looks like a note. It may
    /// be one outcome or, if the rest can be empty, an action. A note is a phrase, and stands once.
    fn is_bare_trial(
        &self,
        row: Row<'_>,
        next: Option<Row<'_>>,
        fields: &Fields<'_>,
        outcomes: &Outcomes,
        numbers: &Numbers<'_>,
    ) -> bool {
        if is_plainly_a_note(row) {
            return false;
        }
        let Some(names) = &fields.names else {
            let is_filled = |field: &&Field<'_>| field.label(row, numbers).is_ok();
            let mut filled = fields.trials.iter().map(|trial| &trial.outcome).filter(is_filled);
            return filled.any(|field| outcomes.find(field, row, numbers).is_ok())
                || (outcomes.has_blank() && is_word(row));
        };
        let is_action = |name: String| {
            let is_repeated =
                next.is_some_and(|next| names.of(next, numbers).is_ok_and(|n| n == name));
            self.actions.has(&name) || !name.contains([' ', ':']) || is_repeated
        };
        (outcomes.has_blank() || self.log.table.skip_missing)
            && names.of(row, numbers).is_ok_and(is_action)
    }

    fn count_row(
        &mut self,
        row: Row<'_>,
        fields: &Fields<'_>,
        outcomes: &Outcomes,
        numbers: &Numbers<'_>,
    ) -> Result<()> {
        if !self.skipped.passes(&fields.filter, row, numbers)? {
            return Ok(());
        }
        for trial in &fields.trials {
            let name = match &fields.names {
                Some(names) => names.of(row, numbers),
                None => {
                    // The actions keep the order of the flag, whatever the first rows lack.
                    self.actions.place(&trial.outcome.name, self.log.table.costs.as_ref())?;
                    Ok(trial.outcome.name.clone())
                }
            };
            let read = name.and_then(|name| match &fields.verdict {
                Some(field) => {
                    let outcome = outcomes.if_checked(&trial.outcome, row, numbers)?;
                    Ok((name, outcome, Some(self.verdicts.of(field, row, numbers)?)))
                }
                None => Ok((name, Some(outcomes.find(&trial.outcome, row, numbers)?), None)),
            });
            let Some((name, outcome, verdict)) =
                unless_missing(read, &self.log.table, "leaves out such trials")?
            else {
                self.skipped.incomplete.add(|| row.place());
                continue;
            };
            let action = self.actions.place(&name, self.log.table.costs.as_ref())?;
            verdict.into_iter().for_each(|verdict| self.verdicts.add(action, verdict, outcome));
            // With verdicts, the counts of outcomes are theirs, and only the cost matters here.
            self.count_trial(action, outcome.unwrap_or(0), trial, row, numbers)?;
        }
        Ok(())
    }

    fn count_trial(
        &mut self,
        action: usize,
        outcome: usize,
        trial: &Trial<'_>,
        row: Row<'_>,
        numbers: &Numbers<'_>,
    ) -> Result<()> {
        self.count += 1;
        limits::check(self.count, limits::TRIALS, "or more trials")?;
        if let Some(field) = trial.cost.as_ref().filter(|_| !self.actions.are_priced[action]) {
            let advice = "counts the outcome of such a trial, and no cost";
            if let Some(cost) = unless_missing(field.amount(row, numbers), &self.log.table, advice)?
            {
                limits::check_not_negative(cost, || "the cost".into())
                    .map_err(|error| field.blame(row, error))?;
                self.actions.trials[action].add(outcome, cost);
                return Ok(());
            }
            self.costless.add(|| row.place());
        }
        self.actions.trials[action].add_without_cost(outcome);
        Ok(())
    }
}

fn no_rewards(table: &Table<'_>, fields: &Fields<'_>, numbers: &Numbers<'_>) -> Diagnostic {
    let outcome = &fields.trials[0].outcome;
    let labels =
        table.body.iter().take(100_000).filter_map(|&row| outcome.label(row, numbers).ok());
    say!(
        "a log has no order of outcomes, so give {} (or a list beside {} or {}); this log has {}",
        option("rewards").named([("NAME", "REWARD"); 2]),
        option("outcomes"),
        option("bins"),
        listed(BTreeSet::from_iter(labels))
    )
}
