//! The choices that are filled in for the user. They are the flags that an error would offer or,
//! if none reads the table, the nearest.

use super::choices::{Choices, CostBasis, Outcome, Shape, rewards};
use crate::diagnostic::Warnings;
use crate::io::advice::profile::{self, Profile};
use crate::io::advice::{log, problem, tried};
use crate::io::formula::written;
use crate::io::sheet::titles::{suggests_average, suggests_failure, suggests_total};
use crate::io::sheet::{Column, Table, Value};
use crate::io::table::{Title, TypeColumns, distinguishing, find_names, is_reward, is_weight};
use crate::io::wording::{folded, numbers_in_flag};
use crate::io::{LogOptions, TableOptions, parse_names};

/// Keeps the shape, if there is one, and what says nothing of which column holds what.
pub(super) fn guess(table: &Table<'_>, earlier: Choices) -> Choices {
    let (shape, kept) = (earlier.shape, earlier.without_columns());
    let mut start = LogOptions::default();
    start.table.decimal_mark = kept.decimal_mark.parse().ok();
    if table.columns.len() > tried::COLUMNS || table.body.is_empty() {
        return Choices { shape: shape.or(Some(Shape::Totals)), ..kept };
    }
    let sample = &table.sample(tried::ROWS);
    let profiles = &Profile::all(sample);
    let totals = || tried::as_problem(sample, profiles, &start).map(|found| found.table);
    let nearest = || problem::guesses(sample, profiles, &start.table).into_iter().next();
    let log = || tried::as_log(sample, profiles, &start);
    // A table with rewards was written for papu, so a gap in it is a slip to mend, not to skip.
    let is_own = rewards(sample).is_some();
    let found = match shape {
        None | Some(Shape::Totals) if is_own => nearest(),
        None => {
            let found = totals();
            let are_trials = |found: &TableOptions| {
                profile::are_binary(profiles, found.outcomes.as_deref().unwrap_or_default())
            };
            let may_be_log = found.as_ref().is_none_or(are_trials)
                && TypeColumns::find(sample, &start.table).is_none();
            if let Some(log) = may_be_log.then(log).flatten() {
                return of_log(sample, profiles, None, log, kept);
            }
            found.or_else(nearest)
        }
        Some(Shape::Totals) => totals().or_else(nearest),
        Some(_) => {
            let found = log().or_else(|| log::guess(sample, profiles, &start));
            return of_log(sample, profiles, shape, found.unwrap_or(start.clone()), kept);
        }
    };
    of_totals(sample, profiles, found.unwrap_or(start.table), kept)
}

fn of_totals(
    table: &Table<'_>,
    profiles: &[Profile<'_>],
    options: TableOptions,
    kept: Choices,
) -> Choices {
    let titles = table.titles();
    let titled = |kind| titles.iter().find(|title| Title::of(title) == kind).map(|&t| t.to_owned());
    let (cost, cost_high) = match (titled(Title::Low), titled(Title::High)) {
        (Some(low), Some(high)) => (Some(low), high),
        _ => (options.cost.clone().or(titled(Title::Cost)).or(cost(profiles)), String::new()),
    };
    let rewards = rewards(table);
    // A column of numbers with no reward is picked too, so that the gap is shown.
    let is_outcome = |column: &&Column| {
        let (title, reward) = (&column.title, rewards.map(|row| row.get(column.index)));
        let is_numeric = || profiles.iter().any(|one| one.column == *column && one.is_numeric());
        let has_reward = |cell: Option<Value<&str>>| match cell {
            Some(value) => !is_reward(&value.text()),
            None => is_numeric() && !is_weight(title) && folded(title) != "type",
        };
        Title::of(title) == Title::Other && reward.is_some_and(has_reward)
    };
    let rewarded = table.columns.iter().filter(is_outcome);
    let mut outcomes =
        options.outcomes.clone().unwrap_or_else(|| rewarded.map(|c| c.title.clone()).collect());
    let mut trials = options.total.clone();
    if outcomes.is_empty() {
        // The flags are guessed from successes alone, but a table may count only its faults.
        let titled = |fits: fn(&str) -> bool| {
            let found = profiles.iter().filter(move |one| one.is_numeric() && fits(one.title()));
            found.map(|one| one.title().to_owned())
        };
        outcomes.extend(titled(suggests_failure).take(1));
        trials = titled(suggests_total).next();
    }
    let is_share_of = |title: &&&str| outcomes == [format!("success={}/100", written(title))];
    let percent = titles.iter().find(is_share_of);
    if let Some(&title) = percent {
        outcomes = vec![title.into()];
    }
    let is_taken =
        |title: &String| outcomes.iter().chain(&cost).chain(&trials).any(|taken| taken == title);
    let free = Vec::from_iter(table.columns.iter().filter(|column| !is_taken(&column.title)));
    let names = match TypeColumns::find(table, &options) {
        Some(types) => Some(types.names),
        None => find_names(table, &free, None, &options, &mut Warnings::default()).ok(),
    };
    let names = Vec::from_iter(names.iter().flat_map(|names| names.columns()));
    // A first column of measurements tells the rows apart too, but words name them.
    let is_measured =
        |one: &Profile<'_>| names == [one.column] && one.is_numeric() && !one.is_whole();
    let worded = profile::titled_names(profiles).filter(|_| profiles.iter().any(is_measured));
    let worded = worded.and_then(|first| distinguishing(table, vec![first.column], &table.body));
    let names = worded.unwrap_or(names).into_iter().map(|column| column.title.clone());
    let nested = nested(profiles, &outcomes);
    let mut found = Choices {
        shape: Some(Shape::Totals),
        names: names.filter(|title| !title.is_empty()).collect(),
        outcomes: nested.unwrap_or_else(|| picked(outcomes)),
        percent: percent.is_some(),
        trials: trials.unwrap_or_default(),
        cost_basis: cost.as_deref().is_some_and(suggests_average).then_some(CostBasis::One),
        cost: cost.unwrap_or_default(),
        cost_high,
        skip_missing: options.skip_missing,
        ..kept
    };
    if found.has_titled_costs(table) {
        found.cost.clear();
    }
    found
}

/// Outcomes from a column of successes and its kin, such as `pass@1` and `pass@5`. Their titles
/// differ only in digits, and in every row each includes the one before.
fn nested(profiles: &[Profile<'_>], picked: &[String]) -> Option<Vec<Outcome>> {
    let [title] = picked else { return None };
    let stem = |title: &str| title.replace(|c: char| c.is_ascii_digit(), "");
    let is_kin = |one: &&Profile<'_>| one.is_numeric() && stem(one.title()) == stem(title);
    let tries = |one: &Profile<'_>| {
        one.title().replace(|c: char| !c.is_ascii_digit(), "").parse::<u64>().ok()
    };
    let mut kin = Vec::from_iter(profiles.iter().filter(is_kin));
    kin.sort_by_key(|one| tries(one));
    let grows = |pair: &[&Profile<'_>]| {
        let rows = || pair[0].numbers.iter().zip(&pair[1].numbers);
        rows().all(|(less, more)| less.is_some() == more.is_some() && less <= more)
            && rows().any(|(less, more)| less < more)
    };
    // The same measure in two years may grow too, but only tries are counted from 1.
    let is_first_try = tries(kin.first()?) == Some(1);
    let outcome = |at: usize| Outcome {
        column: kin[at].title().into(),
        less: at.checked_sub(1).map_or("", |before| kin[before].title()).into(),
    };
    (is_first_try && kin.len() > 1 && kin.windows(2).all(grows))
        .then(|| (0..kin.len()).rev().map(outcome).collect())
}

fn of_log(
    table: &Table<'_>,
    profiles: &[Profile<'_>],
    shape: Option<Shape>,
    log: LogOptions,
    kept: Choices,
) -> Choices {
    let shape = shape.unwrap_or(if log.actions.is_some() { Shape::Tasks } else { Shape::Trials });
    let titled =
        |title: &str| table.column(title).ok().flatten().map(|column| column.title.clone());
    let outcomes = match shape {
        Shape::Tasks => log.actions.unwrap_or_default(),
        _ => Vec::from_iter(log.outcome.or(titled("outcome"))),
    };
    let names =
        log.table.action.filter(|text| text != log::ONE_ACTION).or(titled("action")).map(|text| {
            match titled(&text) {
                Some(title) => vec![title],
                None => parse_names(&text).unwrap_or_default(),
            }
        });
    Choices {
        shape: Some(shape),
        names: names.unwrap_or_default(),
        outcomes: picked(outcomes),
        bins: numbers_in_flag(&log.bins.unwrap_or_default()),
        cost: log.table.cost.or(cost(profiles)).unwrap_or_default(),
        skip_missing: log.table.skip_missing,
        count: log.count.unwrap_or_default(),
        ..kept
    }
}

fn cost(profiles: &[Profile<'_>]) -> Option<String> {
    profile::cost(profiles).map(|column| column.title().into())
}

fn picked(columns: Vec<String>) -> Vec<Outcome> {
    columns.into_iter().map(|column| Outcome { column, less: String::new() }).collect()
}
