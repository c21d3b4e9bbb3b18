//! Adds a guess that reads the table to the error.

use super::profile::{FEW, Profile, titled_names};
use super::tried::{COLUMNS, ROWS, as_log, as_problem};
use crate::Error;
use crate::io::sheet::Table;
use crate::io::table::TypeColumns;
use crate::io::wording::{flag, listed_in_flag, number_text, numbers_in_flag};
use crate::io::{Costs, LogOptions, Rewards, TableOptions};

const AS_IT_STANDS: &str = "To read it as it stands, try";

pub(in crate::io) fn for_problem(error: Error, table: &Table<'_>, given: &TableOptions) -> Error {
    let given = &LogOptions { table: given.clone(), ..LogOptions::default() };
    advised(error, table, |sample, profiles| {
        let as_log = || {
            // What was meant for columns means something else in a log.
            let (outcomes, rewards, spread, scaled) = Default::default();
            let table = TableOptions { outcomes, rewards, spread, scaled, ..given.table.clone() };
            let start = LogOptions { table, ..LogOptions::default() };
            let found = as_log(sample, profiles, &start)?;
            Some(offer(
                "To read it as a log, try `papu estimate` with",
                &LogOptions::default(),
                &found,
            ))
        };
        let has_types = || TypeColumns::find(sample, &given.table).is_some();
        match as_problem(sample, profiles, given) {
            Some(found) => (&found != given).then(|| offer(AS_IT_STANDS, given, &found)),
            None if has_types() => None,
            None if given.table.outcome_names().is_none() || !is_distinct(sample, profiles) => {
                as_log()
            }
            None => None,
        }
    })
}

pub(in crate::io) fn for_log(error: Error, table: &Table<'_>, given: &LogOptions) -> Error {
    advised(error, table, |sample, profiles| {
        let found = as_log(sample, profiles, given).filter(|found| found != given)?;
        Some(offer(AS_IT_STANDS, given, &found))
    })
}

/// Whether no column that is titled as the names has one twice.
fn is_distinct(table: &Table<'_>, profiles: &[Profile<'_>]) -> bool {
    let names = titled_names(profiles);
    names.is_none_or(|names| names.labels.len() >= table.body.len().min(FEW))
}

fn advised(
    error: Error,
    table: &Table<'_>,
    advise: impl FnOnce(&Table<'_>, &[Profile<'_>]) -> Option<String>,
) -> Error {
    let Error::Input(cause) = &error else { return error };
    if table.columns.len() > COLUMNS || table.body.is_empty() || table.complete == 0 {
        return error;
    }
    let sample = table.sample(ROWS);
    // The error may have made the same offer in its own words.
    let is_new =
        |advice: &String| advice.find("--").is_none_or(|at| !cause.contains(&advice[at..]));
    match advise(&sample, &Profile::all(&sample)).filter(is_new) {
        Some(advice) => {
            let stop = if cause.ends_with('?') { "" } else { "." };
            Error::Input(format!("{cause}{stop} {advice}"))
        }
        None => error,
    }
}

/// Names the flags in which `found` differs from `given`.
fn offer(lead: &str, given: &LogOptions, found: &LogOptions) -> String {
    let before = flags(given);
    let added = Vec::from_iter(flags(found).into_iter().filter(|flag| !before.contains(flag)));
    let examples = [
        ("bins", given.bins != found.bins),
        ("rewards", given.table.rewards != found.table.rewards),
        ("costs", given.table.costs != found.table.costs),
    ];
    let examples = Vec::from_iter(examples.iter().filter(|one| one.1).map(|one| one.0));
    let caveat = if examples.is_empty() {
        String::new()
    } else {
        format!(" (put in your own {})", examples.join(" and "))
    };
    format!("{lead} {}{caveat}", added.join(" "))
}

fn flags(log: &LogOptions) -> Vec<String> {
    let pairs = |pairs: &[(String, f64)]| {
        listed_in_flag(pairs.iter().map(|(name, value)| format!("{name}={}", number_text(*value))))
    };
    let options = &log.table;
    let rewards = options.rewards.as_ref().map(|rewards| match rewards {
        Rewards::List(values) => numbers_in_flag(values),
        Rewards::Named(named) => pairs(named),
    });
    let costs = options.costs.as_ref().map(|costs| match costs {
        Costs::List(values) if values.len() > FEW => "1,2,3,…".into(),
        Costs::List(values) => numbers_in_flag(values),
        Costs::Named(named) => pairs(named),
        Costs::Pending => "1,2,3,…".into(),
    });
    let valued = [
        ("--action", options.action.clone()),
        ("--actions", log.actions.as_ref().map(listed_in_flag)),
        ("--outcome", log.outcome.clone()),
        ("--outcomes", options.outcomes.as_ref().map(listed_in_flag)),
        ("--total", options.total.clone()),
        ("--bins", log.bins.as_deref().map(numbers_in_flag)),
        ("--rewards", rewards),
        ("--cost", options.cost.clone()),
        ("--costs", costs),
    ];
    let valued = valued.into_iter().filter_map(|(name, value)| Some(flag(name, &value?)));
    let filters = options.filters.iter().map(|text| flag("--where", text));
    valued.chain(filters).chain(options.skip_missing.then(|| "--skip-missing".into())).collect()
}
