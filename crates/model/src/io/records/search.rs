//! Finds the records in a document, if no path says where they are.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::path::{self, EVERY};
use super::shapes::{Entries, Shape, entries, fits, fits_as_record, have_key, holds_records};
use crate::diagnostic::{Diagnostic, Result, option};
use crate::io::json::tree::Node;
use crate::io::sheet::{Layout, Made, choose};
use crate::io::wording::{listed, quoted};
use crate::say;

/// How many keys deep the search goes.
const DEPTH: usize = 5;
/// How many of a list's items it looks into.
const ITEMS: usize = 20;
/// It stops once it has found so many tables.
const TABLES: usize = 1_000;

/// A list or an object of records.
struct Found {
    steps: Vec<String>,
    /// The steps, as `--sheet` takes them.
    path: String,
    records: usize,
    /// The first keys of the first record.
    keys: Vec<String>,
    /// Whether they have a key that the layout looks for.
    fits: bool,
    /// Whether they fit, and also have a key that an option names.
    is_asked_for: bool,
    /// Whether they look like rows of one table, unlike an object of settings.
    are_alike: bool,
}

/// Whether a document has records at any depth.
pub(super) fn has_tables<T>(document: &Node, layout: &dyn Layout<T>) -> bool {
    !tables(document, layout).is_empty()
}

/// Reads a document that is in memory. `wanted` is the path to its records.
pub(super) fn read<T: Made>(
    document: &Node,
    wanted: Option<&str>,
    layout: &mut dyn Layout<T>,
) -> Result<T> {
    let all = tables(document, layout);
    if let Some(path) = wanted {
        path::check(path)?;
        layout.hear_of_tables(&mut all.iter().map(|table| &*table.path));
        return path::read(document, wanted, layout);
    }
    // An object whose values have nothing in common, such as results and settings, is no table.
    let is_keyed = holds_records(document)
        && entries(document).is_some_and(|all| all.len() == 1 || share_keys(all));
    let near = Vec::from_iter(all.iter().filter(|table| table.steps.len() == 1));
    let near_fits = near.iter().any(|table| table.fits);
    let is_itself = match Shape::of(document, layout) {
        Shape::Keyed => fits(document, layout),
        Shape::Record => !near_fits && fits_as_record(document, layout),
        Shape::Columns | Shape::Pairs => !near_fits,
    };
    if is_itself || all.is_empty() {
        return path::read(document, None, layout);
    }
    // A deeper table wins only by a column that an option names. A mere `cost` may be a detail.
    let must_fit = all.iter().any(|table| table.is_asked_for);
    let choices = match (near.len(), is_keyed) {
        _ if near_fits => near,
        (_, true) if !must_fit => {
            return path::read(document, None, layout).map_err(|e| with_others(e, None, &all));
        }
        (1, _) if !must_fit => near,
        _ => all.iter().collect(),
    };
    layout.hear_of_tables(&mut choices.iter().map(|table| &*table.path));
    let named = Vec::from_iter(choices.iter().map(|table| (&*table.path, table.fits)));
    let (chosen, passed) =
        choose(&named, None).map_err(|error| error.advise_after(", or ", every(&choices)))?;
    let chosen = choices[chosen];
    layout.hear_of_choice(&chosen.path);
    let under =
        format!("read the records under {}, and ignored the other keys", quoted(&chosen.path));
    let has_others = entries(document).is_some_and(|all| all.len() > 1) || chosen.steps.len() > 1;
    let made = path::read(document, Some(&chosen.path), layout);
    let made =
        made.map_err(|e| if chosen.fits { e } else { with_others(e, Some(chosen), &all) })?;
    Ok(made.with_warnings(passed.or(has_others.then_some(under))))
}

/// The error from a table that did not fit, with the paths of the other likely ones. Flags for this
/// table are no advice if those are likelier: if they fit, or hold more records.
fn with_others(error: Diagnostic, read: Option<&Found>, all: &[Found]) -> Diagnostic {
    let some_fit = all.iter().any(|table| table.fits);
    let is_likelier = |table: &&Found| match some_fit {
        true => table.fits,
        false => table.are_alike && read.is_none_or(|read| table.records > read.records),
    };
    let others = Vec::from_iter(all.iter().filter(is_likelier));
    let Some(first) = others.first() else { return error };
    let paths = listed(others.iter().map(|table| &table.path));
    let advice = say!("There are records under {paths}; try {}", option("sheet").text(&first.path));
    error.without_advice().advise_after(". ", advice.advise_after(", or ", every(&others)))
}

/// The advice to take several tables at once, if their paths differ in just one step.
fn every(tables: &[&Found]) -> Diagnostic {
    let fitting = Vec::from_iter(tables.iter().copied().filter(|table| table.fits));
    let tables = if fitting.is_empty() { tables } else { &fitting };
    let Some(first) = tables.first() else { return Diagnostic::default() };
    let step = |(at, own): (usize, &String)| {
        let is_shared = tables.iter().all(|table| table.steps.get(at) == Some(own));
        if is_shared { own.clone() } else { EVERY.into() }
    };
    let steps = Vec::from_iter(first.steps.iter().enumerate().map(step));
    let are_alike = |table: &&Found| table.steps.len() == steps.len() && table.keys == first.keys;
    match steps.iter().filter(|step| *step == EVERY).count() == 1 && tables.iter().all(are_alike) {
        true => say!("take them all with {}", option("sheet").text(&steps.join("."))),
        false => Diagnostic::default(),
    }
}

/// Whether two of the first objects have a key for the same kind of value.
fn share_keys(records: &Entries) -> bool {
    let mut seen = HashSet::new();
    let cells = records.iter().take(ITEMS).filter_map(|record| entries(&record.1)).flatten();
    cells.into_iter().any(|(key, value)| !seen.insert((key, entries(value).is_some())))
}

/// The tables within an object. Those at its top keep their order, and the others follow by size.
fn tables<T>(document: &Node, layout: &dyn Layout<T>) -> Vec<Found> {
    let mut found = Vec::new();
    if entries(document).is_some() {
        search(document, &mut Vec::new(), false, layout, &mut found);
    }
    found.sort_by_key(|table| (table.steps.len() > 1).then_some(Reverse(table.records)));
    found
}

/// Within a record of another table, only a table that fits counts.
fn search<T>(
    node: &Node,
    steps: &mut Vec<String>,
    in_record: bool,
    layout: &dyn Layout<T>,
    found: &mut Vec<Found>,
) {
    let inner: Vec<(String, &Node)> = match node {
        Node::Object(all) => all.iter().map(|(key, value)| (key.clone(), value)).collect(),
        Node::List(items) => (0..).map(|at: usize| at.to_string()).zip(items).collect(),
        _ => return,
    };
    let is_list = matches!(node, Node::List(_));
    let mut is_table = false;
    if !steps.is_empty() && holds_records(node) {
        let first = entries(inner[0].1).into_iter().flatten().take(ITEMS);
        let keys = first.map(|entry| entry.0.clone()).collect();
        let (fits, are_alike) = (fits(node, layout), entries(node).is_none_or(share_keys));
        is_table = are_alike;
        if fits || (!in_record && (are_alike || steps.len() == 1)) {
            let (steps, path, records) = (steps.clone(), steps.join("."), inner.len());
            let is_asked_for = fits && have_key(node, &|title| layout.asks_for(title));
            found.push(Found { steps, path, records, keys, fits, is_asked_for, are_alike });
        }
        if fits {
            return;
        }
    }
    for (step, value) in inner.into_iter().take(if is_list { ITEMS } else { usize::MAX }) {
        if steps.len() < DEPTH && (found.len() < TABLES || steps.is_empty()) {
            steps.push(step);
            search(value, steps, in_record || is_table || is_list, layout, found);
            steps.pop();
        }
    }
}
