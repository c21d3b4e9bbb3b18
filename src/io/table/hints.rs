//! Flags for messages to offer, built from a table's own columns.

use std::collections::HashSet;

use crate::io::formula::{Field, Names};
use crate::io::sheet::titles::{name_rank, suggests_total};
use crate::io::sheet::{Column, Row, Table, Value};
use crate::io::wording::{flag, listed_in_flag};

/// How many columns are tried.
const CANDIDATES: usize = 100;
/// The most columns that a name gains.
const ADDED: usize = 3;

/// `--action` with the columns of words that, beside the present ones, tell these rows apart.
pub(super) fn longer_names(
    table: &Table<'_>,
    names: &Names<'_>,
    rows: &[Row<'_>],
) -> Option<String> {
    let present: Vec<&Column> = names.0.iter().map(Field::column).collect::<Option<_>>()?;
    let columns = distinguishing(table, present, rows)?;
    Some(flag("--action", &listed_in_flag(columns.iter().map(|column| &column.title))))
}

/// Adds columns to the `chosen` ones, each time the one that parts the most rows, until all differ.
/// Of equally good ones it takes that with the fewest values, which is no serial number.
pub(in crate::io) fn distinguishing<'a>(
    table: &'a Table<'_>,
    mut chosen: Vec<&'a Column>,
    rows: &[Row<'_>],
) -> Option<Vec<&'a Column>> {
    let distinct = |columns: &[&Column]| {
        let name = |row: &Row<'_>| {
            Vec::from_iter(columns.iter().map(|c| row.get(c.index).map(|v| v.text().into_owned())))
        };
        rows.iter().map(name).collect::<HashSet<_>>().len()
    };
    let is_word =
        |value: Value<&str>| matches!(value, Value::Text(_) | Value::Date(_)) && !value.is_number();
    let has_words =
        |column: &&Column| rows.iter().filter_map(|row| row.get(column.index)).any(is_word);
    let titled = table.columns.iter().filter(|column| !column.title.is_empty()).take(CANDIDATES);
    let candidates =
        Vec::from_iter(titled.filter(|c| has_words(c) || name_rank(&c.title).is_some()));
    // Names that are numbers, such as a size, give way to words that do the job alone.
    if !chosen.iter().any(|column| has_words(column) || name_rank(&column.title).is_some()) {
        chosen.clear();
    }
    for _ in 0..ADDED {
        let merit = |column: &&&Column| {
            let parted = distinct(&[&chosen[..], &[column]].concat());
            (std::cmp::Reverse(parted), distinct(&[column]))
        };
        if !chosen.is_empty() && distinct(&chosen) == rows.len() {
            break;
        }
        chosen.push(candidates.iter().min_by_key(merit)?);
    }
    // Where most names repeat, it is a log, whatever serial number it has.
    let is_log = rows.len() > 10
        && 5 * distinct(&chosen[..1]) < rows.len()
        && chosen[1..].iter().any(|c| 2 * distinct(&[c]) > rows.len());
    (distinct(&chosen) == rows.len() && !is_log).then_some(chosen)
}

/// `--total` with one of these columns if its title says so, or else with a gap for the number.
pub(super) fn total(candidates: &[&Column]) -> String {
    let found = candidates.iter().find(|column| suggests_total(&column.title));
    flag("--total", found.map_or("N", |column| &column.title))
}

/// `--outcomes` with each of these divided by 100.
pub(super) fn percentages(fields: &[Field<'_>]) -> String {
    let share = |field: &Field<'_>| {
        let name = field.name.replace(['=', '[', ']', '\'', '"', '<', '>', '!'], "");
        format!("{name}={}/100", field.operand())
    };
    flag("--outcomes", &listed_in_flag(fields.iter().map(share)))
}
