//! Finds the records in one object: its values, its columns, or a list under one of its keys.

use std::collections::HashMap;

use super::rows::Rows;
use crate::diagnostic::Result;
use crate::io::files;
use crate::io::json::tree::Node;
use crate::io::sheet::titles::Role;
use crate::io::sheet::{Layout, Made, Places, choose, refuse_sheet};
use crate::io::wording::{folded, quoted};
use crate::{limits, require};

type Entries = Vec<(String, Node)>;

/// The column that holds the keys of an object of objects, and its title if a record has that key.
const KEY_TITLES: [&str; 2] = ["key", "(key)"];

fn entries(node: &Node) -> Option<&Entries> {
    if let Node::Object(entries) = node { Some(entries) } else { None }
}

/// Whether a list or an object holds objects, and nothing else.
fn holds_records(node: &Node) -> bool {
    let is_object = |node: &Node| entries(node).is_some();
    match node {
        Node::List(items) => !items.is_empty() && items.iter().all(is_object),
        Node::Object(all) => !all.is_empty() && all.iter().all(|entry| is_object(&entry.1)),
        _ => false,
    }
}

fn is_column(node: &Node) -> bool {
    let is_value = |node: &Node| !matches!(node, Node::Object(_) | Node::List(_));
    match node {
        Node::Numbers(_) => true,
        Node::List(items) => items.iter().all(is_value),
        Node::Object(all) => all.iter().all(|entry| is_value(&entry.1)),
        _ => false,
    }
}

/// Whether an object has some shape of a table, other than that of a single record.
pub(super) fn is_table(object: &Entries) -> bool {
    object.iter().any(|entry| holds_records(&entry.1))
        || (object.len() > 1 && object.iter().all(|entry| is_column(&entry.1)))
        || (!object.is_empty() && object.iter().all(|entry| entries(&entry.1).is_some()))
}

/// Whether a key within a record, at any depth, is one that the layout looks for.
fn has_key<T: Made>(record: &Node, path: &mut String, layout: &dyn Layout<T>) -> bool {
    let Some(all) = entries(record) else { return layout.role(path) == Role::Key };
    let length = path.len();
    all.iter().take(1000).any(|(key, inner)| {
        path.truncate(length);
        path.extend([if length > 0 { "." } else { "" }, key]);
        path.len() < 1000 && has_key(inner, path, layout)
    })
}

/// Whether the first records of a list or an object have a key that the layout looks for.
fn fits<T: Made>(records: &Node, layout: &dyn Layout<T>) -> bool {
    let has = |record: &Node| entries(record).is_some() && has_key(record, &mut "".into(), layout);
    match records {
        Node::List(items) => items.iter().take(100).any(has),
        Node::Object(all) => all.iter().take(100).any(|entry| has(&entry.1)),
        _ => false,
    }
}

/// Reads a document that is one object. `wanted` is the key of the table, if it has several.
pub(super) fn read_object<T: Made>(
    object: Node,
    wanted: Option<&str>,
    layout: &mut dyn Layout<T>,
) -> Result<T> {
    let (is_keyed, is_record) = (holds_records(&object), has_key(&object, &mut "".into(), layout));
    let keyed_fits = is_keyed && fits(&object, layout);
    let Node::Object(mut all) = object else { return read_all(object, layout) };
    let inner = Vec::from_iter((0..all.len()).filter(|&at| holds_records(&all[at].1)));
    let tables = Vec::from_iter(inner.iter().map(|&at| (&*all[at].0, fits(&all[at].1, layout))));
    let is_wrapper = match wanted {
        Some(_) => true,
        None => tables.iter().any(|table| table.1) || !(is_keyed || is_record),
    };
    if is_wrapper && !tables.is_empty() && (wanted.is_some() || !keyed_fits) {
        layout.hear_of_tables(&mut tables.iter().map(|table| table.0));
        let (chosen, passed) = choose(&tables, wanted)?;
        let (key, records) = all.swap_remove(inner[chosen]);
        let under = format!("read the records under {}, and ignored the other keys", quoted(&key));
        let warning = passed.or(Some(under).filter(|_| wanted.is_none() && !all.is_empty()));
        let problem = read_all(records, layout).map_err(|error| error.at(quoted(&key)))?;
        return Ok(problem.with_warnings(warning));
    }
    refuse_sheet(wanted)?;
    let are_columns = all.len() > 1 && all.iter().all(|entry| is_column(&entry.1));
    let titles_fit = all.iter().any(|entry| layout.role(&entry.0) != Role::Unused);
    let object = match are_columns && (!is_keyed || (titles_fit && !keyed_fits)) {
        true => transposed(all)?,
        false if is_keyed => Node::Object(all),
        false => Node::List(vec![Node::Object(all)]),
    };
    read_all(object, layout)
}

/// Reads a list of records, or an object of them, whose keys become the first column.
fn read_all<T: Made>(records: Node, layout: &mut dyn Layout<T>) -> Result<T> {
    let mut rows = Rows::new(layout, Places::Records);
    match records {
        Node::Object(all) => {
            let inner = all.iter().filter_map(|entry| entries(&entry.1)).flatten();
            let is_taken = inner.into_iter().any(|entry| folded(&entry.0) == KEY_TITLES[0]);
            for (number, (key, mut record)) in all.into_iter().enumerate() {
                if let Node::Object(cells) = &mut record {
                    cells.insert(0, (KEY_TITLES[usize::from(is_taken)].into(), Node::Text(key)));
                }
                rows.push(number, &record)?;
            }
        }
        Node::List(items) => {
            items.iter().enumerate().try_for_each(|(number, record)| rows.push(number, record))?;
        }
        other => rows.push(0, &other)?,
    }
    rows.finish()
}

/// The records of an object of columns, as pandas writes it: each a list, or an object by row.
fn transposed(columns: Entries) -> Result<Node> {
    let (mut records, mut places) = (Vec::<(String, Entries)>::new(), HashMap::new());
    let (mut length, mut bytes) = (None, 0);
    for (title, column) in columns {
        let numbered =
            |values: Vec<Node>| (0..).map(|at: usize| at.to_string()).zip(values).collect();
        let (is_list, cells): (bool, Entries) = match column {
            Node::Object(cells) => (false, cells),
            Node::List(items) => (true, numbered(items)),
            Node::Numbers(values) => {
                limits::check(values.len(), limits::JSON_PARTS, "rows")?;
                (true, numbered(values.into_iter().map(Node::Number).collect()))
            }
            _ => continue,
        };
        require!(
            !is_list || *length.get_or_insert(cells.len()) == cells.len(),
            "the list {} has {} values, but the lists before it have {}",
            quoted(&title),
            cells.len(),
            length.unwrap_or(0)
        );
        // Each record gets a copy of the title.
        bytes += cells.len() * (title.len() + size_of::<(String, Node)>());
        files::check_size(bytes)?;
        for (row, value) in cells {
            let at = *places.entry(row.clone()).or_insert(records.len());
            if at == records.len() {
                records.push((row, Vec::new()));
            }
            records[at].1.push((title.clone(), value));
        }
    }
    let are_numbered = records.iter().all(|record| record.0.parse::<u64>().is_ok());
    let records = records.into_iter().map(|(row, cells)| (row, Node::Object(cells)));
    Ok(match are_numbered {
        true => Node::List(records.map(|record| record.1).collect()),
        false => Node::Object(records.collect()),
    })
}
