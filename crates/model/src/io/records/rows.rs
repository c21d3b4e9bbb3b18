//! From records to rows. A nested key is a column such as `usage.tokens`.

use std::collections::{HashMap, HashSet};

use crate::diagnostic::{Diagnostic, Result, command};
use crate::io::json::tree::Node;
use crate::io::sheet::titles::Role;
use crate::io::sheet::{Column, Grid, Layout, Places, Table, Value, check_width};
use crate::io::text::BLOCK;
use crate::io::wording::tidy;
use crate::{limits, require, say};

/// Gathers records, and passes them on: in batches, if the layout takes them so.
pub(super) struct Rows<'a, T> {
    layout: &'a mut dyn Layout<T>,
    grid: Grid,
    keys: Keys,
    /// The size at which the batch is next offered.
    due: usize,
    /// How many of the batch's records have all their cells. Only the file's first do, for advice
    /// on flags; the rest have those in use.
    complete: usize,
    is_empty: bool,
}

#[derive(Default)]
struct Keys {
    columns: Vec<Column>,
    indices: HashMap<String, u32>,
    used: Vec<bool>,
    /// Whether each has had a value other than null.
    filled: Vec<bool>,
    bytes: usize,
}

impl Keys {
    /// Without a key such as `usage` that is null where other records have `usage.tokens`.
    fn columns(&self) -> Vec<Column> {
        let parents = self.columns.iter().filter_map(|column| column.title.rsplit_once('.'));
        let parents = HashSet::<&str>::from_iter(parents.map(|(parent, _)| parent));
        let is_column = |column: &&Column| {
            let at = column.index as usize;
            self.used[at] || self.filled[at] || !parents.contains(&*column.title)
        };
        self.columns.iter().filter(is_column).cloned().collect()
    }
}

impl<'a, T> Rows<'a, T> {
    pub fn new(layout: &'a mut dyn Layout<T>, places: Places) -> Self {
        let (grid, keys) = (Grid::new(places), Keys::default());
        Self { layout, grid, keys, due: BLOCK, complete: usize::MAX, is_empty: true }
    }

    /// Adds the record with this number, from 0.
    pub fn push(&mut self, number: usize, record: &Node) -> Result<()> {
        if self.grid.size() >= self.due {
            self.offer()?;
        }
        let noun = self.grid.places.noun();
        let placed = |error: Diagnostic| error.at(format!("{noun} {}", number + 1));
        if !matches!(record, Node::Object(_)) {
            let cause = "this is no object, but a record needs keys that name its columns";
            return Err(placed(say!("{cause}")));
        }
        let mut cells = Vec::new();
        self.flatten(record, &mut String::new(), &mut cells).map_err(placed)?;
        cells.sort_by_key(|cell| cell.0);
        cells.dedup_by(|later, earlier| {
            if later.0 == earlier.0 && later.1 != earlier.1 {
                earlier.1 = Value::Broken("has two values in this record");
            }
            later.0 == earlier.0
        });
        self.is_empty = false;
        self.grid.push_record(number.try_into().unwrap_or(u32::MAX), cells.into_iter())
    }

    fn flatten<'n>(
        &mut self,
        node: &'n Node,
        path: &mut String,
        cells: &mut Vec<(u32, Value<&'n str>)>,
    ) -> Result<()> {
        let value = match node {
            Node::Object(entries) => {
                let length = path.len();
                for (key, inner) in entries {
                    path.extend([if length > 0 { "." } else { "" }, key]);
                    self.flatten(inner, path, cells)?;
                    path.truncate(length);
                }
                return Ok(());
            }
            Node::Null => Value::Text(""),
            Node::Bool(value) => Value::Text(if *value { "true" } else { "false" }),
            Node::Number(value) => Value::Number(*value),
            Node::Text(text) => Value::Text(&**text),
            Node::Numbers(_) | Node::List(_) => Value::Broken("holds a list, not one value"),
        };
        let index = self.index(path)?;
        self.keys.filled[index as usize] |= !matches!(node, Node::Null);
        if self.complete == usize::MAX || self.keys.used[index as usize] {
            cells.push((index, value));
        }
        Ok(())
    }

    fn index(&mut self, path: &str) -> Result<u32> {
        let keys = &mut self.keys;
        if let Some(&index) = keys.indices.get(path) {
            return Ok(index);
        }
        check_width(keys.columns.len() + 1)?;
        // A long key stands in the title of every column below it.
        keys.bytes += path.len();
        let most = limits::FILE_BYTES;
        require!(
            keys.bytes <= most,
            "the columns' titles are past the limit of {} MiB",
            most >> 20
        );
        let (index, title) = (keys.columns.len() as u32, tidy(path));
        keys.used.push(self.layout.role(&title) != Role::Unused);
        keys.filled.push(false);
        keys.columns.push(Column { index, title });
        keys.indices.insert(path.into(), index);
        Ok(index)
    }

    fn offer(&mut self) -> Result<()> {
        let Some(batches) = self.layout.batches() else {
            let most = limits::JSON_PARTS;
            require!(
                self.grid.seen.cells <= most,
                "the records are past the limit of {most} keys; a log of trials needs {}",
                command("estimate")
            );
            return Ok(());
        };
        self.complete = self.complete.min(self.grid.rows().len());
        let table = Table::of_records(&self.grid, self.keys.columns(), self.complete);
        // The next, doubled batch must still be within the limits.
        if batches.is_ready(&table) || self.grid.size() > limits::FILE_BYTES / 2 {
            batches.take(&table)?;
            self.complete = 0;
            // The list of columns is copied for each batch, so a batch is never much smaller.
            (self.grid, self.due) = (Grid::new(self.grid.places), BLOCK.max(self.keys.bytes));
        } else {
            self.due = 2 * self.grid.size();
        }
        Ok(())
    }

    pub fn finish(self) -> Result<T> {
        require!(!self.is_empty, "the list of records is empty");
        require!(
            !self.keys.columns.is_empty(),
            "expected an object with keys, but the records are all empty"
        );
        self.layout.finish(&Table::of_records(&self.grid, self.keys.columns(), self.complete))
    }
}
