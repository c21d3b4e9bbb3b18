//! A table's column, and how messages name it and its cells.

use std::borrow::Cow;

use super::address::{address, letters};
use super::cell::{HOLDS_ERROR, Value};
use super::fault::{Fault, Reading};
use super::grid::{Places, Row};
use crate::Error;
use crate::io::wording::{listed, quoted};

#[derive(Debug, Clone, PartialEq)]
pub(in crate::io) struct Column {
    pub index: u32,
    /// Empty if the header has nothing there.
    pub title: String,
}

impl Column {
    /// Such as `cell C4` or, outside a spreadsheet, `line 4`.
    pub fn address(&self, row: Row<'_>) -> String {
        match row.places() {
            Places::Rows => format!("cell {}", address(row.number(), self.index)),
            _ => row.place(),
        }
    }

    /// The title in quotes or, without one, the column's letter.
    pub fn label(&self) -> String {
        if self.title.is_empty() { letters(self.index) } else { quoted(&self.title) }
    }

    /// Puts a cell's place, with the first text of its row, in front of an error.
    pub fn blame(&self, row: Row<'_>, error: Error) -> Error {
        let first = row.cells().next().filter(|cell| cell.0 != self.index);
        let lead =
            first.map(|cell| format!("row {}, ", quoted(&cell.1.text()))).unwrap_or_default();
        error.at(format!("{} ({lead}column {})", self.address(row), self.label()))
    }

    /// The text of its cell in a row.
    pub fn text<'a>(&self, row: Row<'a>) -> Reading<Cow<'a, str>> {
        match row.get(self.index) {
            Some(Value::Broken(cause)) => Err(self.broken(row, cause)),
            Some(value) => Ok(value.text()),
            None => Err(Fault::Missing(self.blame(row, Error::Input("it is empty".into())))),
        }
    }

    /// A spreadsheet's error, such as `#N/A`, stands where a value is missing.
    pub fn broken(&self, row: Row<'_>, cause: &str) -> Fault {
        let error = self.blame(row, Error::Input(format!("it {cause}")));
        if cause.starts_with(HOLDS_ERROR) { Fault::Missing(error) } else { Fault::Wrong(error) }
    }

    /// The warning that these columns were not read, if there are any.
    pub fn ignored(columns: &[&Self]) -> Option<String> {
        let name = |column: &&Self| match &*column.title {
            "" => format!("column {}, untitled", letters(column.index)),
            title => title.into(),
        };
        let plural = if columns.len() == 1 { "column" } else { "columns" };
        (!columns.is_empty())
            .then(|| format!("ignored the {plural} {}", listed(columns.iter().map(name))))
    }
}
