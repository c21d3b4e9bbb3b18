//! The first guess that reads a table.

use super::profile::Profile;
use super::{log, problem};
use crate::io::log::Tally;
use crate::io::sheet::Table;
use crate::io::{LogOptions, table};

/// How many rows the guesses rest on, and are tried on.
pub(in crate::io) const ROWS: usize = 2_000;
/// A wider table gets no guess.
pub(in crate::io) const COLUMNS: usize = 2_000;

/// Each guess as it is, and then with `--skip-missing`.
fn variants(guesses: Vec<LogOptions>) -> impl Iterator<Item = LogOptions> {
    let skipping = guesses.clone().into_iter().map(|mut guess| {
        guess.table.skip_missing = true;
        guess
    });
    guesses.into_iter().chain(skipping)
}

pub(in crate::io) fn as_problem(
    sample: &Table<'_>,
    profiles: &[Profile<'_>],
    given: &LogOptions,
) -> Option<LogOptions> {
    let guesses = problem::guesses(sample, profiles, &given.table).into_iter();
    let guesses = guesses.map(|table| LogOptions { table, ..LogOptions::default() });
    variants(guesses.collect()).find(|guess| table::read(sample, &guess.table).is_ok())
}

pub(in crate::io) fn as_log(
    sample: &Table<'_>,
    profiles: &[Profile<'_>],
    given: &LogOptions,
) -> Option<LogOptions> {
    // Where no action has two trials, it is no log.
    let is_log = |guess: &LogOptions| {
        let problem = Tally::new(guess).and_then(|mut tally| tally.finish(sample));
        problem.is_ok_and(|problem| {
            guess.actions.is_some() || problem.actions().len() < sample.body.len()
        })
    };
    variants(vec![log::guess(sample, profiles, given)?]).find(is_log)
}
