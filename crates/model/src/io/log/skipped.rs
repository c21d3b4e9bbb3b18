//! The rows of a log that are not counted, and the warnings about them. Both kinds of log use it.

use crate::diagnostic::{Diagnostic, Result, option, switch};
use crate::io::TableOptions;
use crate::io::formula::Filter;
use crate::io::sheet::{Fault, Notes, Numbers, Reading, Row};
use crate::io::table::opens_with_total;
use crate::io::wording::Mentions;
use crate::say;

#[derive(Default)]
pub(super) struct Skipped {
    pub notes: Notes,
    pub sums: Mentions,
    unfiltered: Mentions,
    pub incomplete: Mentions,
    /// Whether a task may be an empty row, which no table keeps.
    pub may_lack_rows: bool,
}

impl Skipped {
    /// Whether a row meets the filter. One for which the filter lacks a value is noted.
    pub fn passes(
        &mut self,
        filter: &Filter<'_>,
        row: Row<'_>,
        numbers: &Numbers<'_>,
    ) -> Result<bool> {
        let verdict = filter.keeps(row, numbers)?;
        if verdict.is_none() {
            self.unfiltered.add(|| row.place());
        }
        Ok(verdict == Some(true))
    }

    /// `noun` is what a row stands for, and `lack` what an incomplete one came with. `partial` is the
    /// reader's own warning about rows that were counted in part.
    pub fn warnings(
        &self,
        noun: &str,
        lack: &str,
        partial: Option<Diagnostic>,
    ) -> impl Iterator<Item = Diagnostic> + use<> {
        let Self { notes, sums, unfiltered, incomplete, may_lack_rows } = self;
        let all = [
            (sums.count > 0).then(|| say!("skipped as a sum, not a {noun}: {sums}")),
            unfiltered.left_out("row", say!("for which {} lacks a value", option("where"))),
            incomplete.left_out(noun, lack),
            partial,
            notes.warning().map(|warning| say!("{}", warning)),
            may_lack_rows.then(|| {
                say!(
                    "a row that is wholly empty is not counted; a column that names the tasks \
                     keeps it"
                )
            }),
        ];
        all.into_iter().flatten()
    }
}

/// What was read, or nothing if it is missing and the options skip that. `effect` says what skipping
/// would do, for an error to offer it.
pub(super) fn unless_missing<T>(
    read: Reading<T>,
    options: &TableOptions,
    effect: &str,
) -> Result<Option<T>> {
    match read {
        Err(Fault::Missing(_)) if options.skip_missing => Ok(None),
        other => other
            .map(Some)
            .map_err(|fault| fault.advising(say!("{} {effect}", switch("skip-missing")))),
    }
}

/// Whether a row that the table took for a note cannot be a task, whatever it holds.
pub(super) fn is_plainly_a_note(row: Row<'_>) -> bool {
    row.is_full() || row.is_comment() || opens_with_total(row)
}

/// Whether a row holds no phrase, as a note would.
pub(super) fn is_word(row: Row<'_>) -> bool {
    row.cells().all(|cell| !cell.1.text().contains([' ', ':']))
}
