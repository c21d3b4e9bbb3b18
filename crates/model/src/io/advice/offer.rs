//! Adds a guess that reads the table to the error.

use super::profile::{FEW, Profile, titled_names};
use super::tried::{COLUMNS, ROWS, as_log, as_problem};
use crate::diagnostic::{Diagnostic, Kind, Mention, command};
use crate::io::sheet::Table;
use crate::io::table::TypeColumns;
use crate::io::{LogOptions, TableOptions};
use crate::say;

pub(in crate::io) fn for_problem(
    error: Diagnostic,
    table: &Table<'_>,
    given: &TableOptions,
) -> Diagnostic {
    let given = &LogOptions { table: given.clone(), ..LogOptions::default() };
    advised(error, table, |sample, profiles| {
        let as_log = || {
            // What was meant for columns means something else in a log.
            let (outcomes, rewards, spread, scaled) = Default::default();
            let table = TableOptions { outcomes, rewards, spread, scaled, ..given.table.clone() };
            let start = LogOptions { table, ..LogOptions::default() };
            let found = as_log(sample, profiles, &start)?;
            let lead = say!("To read it as a log, try {} with", command("estimate"));
            Some(Offer::new(lead, &LogOptions::default(), &found))
        };
        let has_types = || TypeColumns::find(sample, &given.table).is_some();
        match as_problem(sample, profiles, given) {
            Some(found) => (&found != given).then(|| Offer::as_it_stands(given, &found)),
            None if has_types() => None,
            None if given.table.outcome_names().is_none() || !is_distinct(sample, profiles) => {
                as_log()
            }
            None => None,
        }
    })
}

pub(in crate::io) fn for_log(
    error: Diagnostic,
    table: &Table<'_>,
    given: &LogOptions,
) -> Diagnostic {
    advised(error, table, |sample, profiles| {
        let found = as_log(sample, profiles, given).filter(|found| found != given)?;
        Some(Offer::as_it_stands(given, &found))
    })
}

/// Whether no column that is titled as the names has one twice.
fn is_distinct(table: &Table<'_>, profiles: &[Profile<'_>]) -> bool {
    let names = titled_names(profiles);
    names.is_none_or(|names| names.labels.len() >= table.body.len().min(FEW))
}

fn advised(
    error: Diagnostic,
    table: &Table<'_>,
    advise: impl FnOnce(&Table<'_>, &[Profile<'_>]) -> Option<Offer>,
) -> Diagnostic {
    let has_sample = table.columns.len() <= COLUMNS && !table.body.is_empty() && table.complete > 0;
    if error.kind == Kind::Failure || !has_sample {
        return error;
    }
    let sample = table.sample(ROWS);
    // The error may have made the same offer in its own words.
    let is_new = |offer: &Offer| !offer.added.iter().all(|option| error.offers(option));
    match advise(&sample, &Profile::all(&sample)).filter(is_new) {
        Some(Offer { lead, added, caveat }) => {
            error.advise_after(". ", say!("{} {}{caveat}", lead, Mention::listed(added)))
        }
        None => error,
    }
}

/// The options in which a guess differs from what was given, and the words around them.
struct Offer {
    lead: Diagnostic,
    added: Vec<Mention>,
    caveat: String,
}

impl Offer {
    fn as_it_stands(given: &LogOptions, found: &LogOptions) -> Self {
        Self::new(say!("To read it as it stands, try"), given, found)
    }

    fn new(lead: Diagnostic, given: &LogOptions, found: &LogOptions) -> Self {
        let (before, mut added) = (given.given(), found.given());
        added.retain(|option| !before.contains(option));
        let examples = [
            ("bins", given.bins != found.bins),
            ("rewards", given.table.rewards != found.table.rewards),
            ("costs", given.table.costs != found.table.costs),
        ];
        let caveat = match &Vec::from_iter(examples.iter().filter(|one| one.1).map(|one| one.0))[..]
        {
            [] => String::new(),
            examples => format!(" (put in your own {})", examples.join(" and ")),
        };
        Self { lead, added, caveat }
    }
}
