//! The cells that hold something. Empty ones take no room, however far apart the others are.

use std::borrow::Cow;
use std::collections::HashMap;

use super::number::Spelled;
use crate::error::require;
use crate::io::TableOptions;
use crate::io::wording::number_text;
use crate::{Result, limits};

/// A cell of a table that is already in memory.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Cell {
    /// Nothing.
    Empty,
    /// A number. NaN, with which data frames mark a missing value, counts as empty.
    Number(f64),
    /// Text, which is read as in a CSV file.
    Text(String),
}

/// What a cell holds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::io) enum Value<T> {
    Text(T),
    Number(f64),
    /// A number that a workbook shows as a percentage: 0.6 for 60%.
    Share(f64),
    /// A date or a time, which can be a name but not a number.
    Date(T),
    /// What is wrong with a cell that has no value.
    Broken(T),
}

impl<T> Value<T> {
    fn map<U>(self, change: impl FnOnce(T) -> U) -> Value<U> {
        match self {
            Self::Text(text) => Value::Text(change(text)),
            Self::Date(text) => Value::Date(change(text)),
            Self::Broken(text) => Value::Broken(change(text)),
            Self::Number(value) => Value::Number(value),
            Self::Share(value) => Value::Share(value),
        }
    }
}

impl<'a> Value<&'a str> {
    pub fn is_number(self) -> bool {
        match self {
            Self::Text(text) => Spelled::parse(text).is_some(),
            other => matches!(other, Self::Number(_) | Self::Share(_)),
        }
    }

    pub fn text(self) -> Cow<'a, str> {
        match self {
            Self::Text(text) | Self::Date(text) | Self::Broken(text) => text.into(),
            Self::Number(value) => number_text(value).into(),
            Self::Share(value) => {
                (number_text(crate::model::decimal::product(value, 100.0)) + "%").into()
            }
        }
    }
}

/// Spaces, and marks that files gather unseen, which are trimmed from every cell.
pub(in crate::io) fn is_unseen(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{1a}')
}

/// A column, and the value there. Text is a range of [`Grid::text`].
type Slot = (u32, Value<(u32, u32)>);

/// What counts toward the limits so far, over all of a workbook's sheets.
#[derive(Clone, Copy, Default)]
pub(in crate::io) struct Seen {
    /// Empty ones too.
    cells: usize,
    /// Before trimming. A workbook stores a text once, however many cells hold it.
    bytes: usize,
}

#[derive(Default)]
pub(in crate::io) struct Grid {
    text: String,
    slots: Vec<Slot>,
    /// Each row that holds something: its index in the sheet, and where its slots begin.
    rows: Vec<(u32, u32)>,
    pub seen: Seen,
    /// The cells, by row and column, that a workbook shows as money.
    pub money: HashMap<(u32, u32), &'static str>,
    /// Whether commas part the cells, so that a stray one shifts a row.
    pub commas: bool,
    /// Whether 1.234 has a decimal point, unless other cells say otherwise.
    pub points: bool,
}

impl Grid {
    pub fn from_cells(rows: &[Vec<Cell>], options: &TableOptions) -> Result<Self> {
        require!(
            options.encoding.is_none() && options.sheet.is_none(),
            "a table in memory takes no encoding and no sheet"
        );
        let mut grid = Self { points: true, ..Self::default() };
        for (row, cells) in (0..).zip(rows) {
            for (column, cell) in (0..).zip(cells) {
                let value = match cell {
                    Cell::Text(text) => Value::Text(&**text),
                    Cell::Number(value) if value.is_infinite() => Value::Broken("is infinite"),
                    Cell::Number(value) if !value.is_nan() => Value::Number(value + 0.0),
                    _ => Value::Text(""),
                };
                grid.push(row, column, value)?;
            }
        }
        Ok(grid)
    }

    /// Adds a cell. They must come row by row, from left to right.
    pub fn push(&mut self, row: u32, column: u32, value: Value<&str>) -> Result<()> {
        self.seen.cells += 1;
        value.map(|text| self.seen.bytes += text.len());
        let (cells, bytes) = (limits::TABLE_CELLS, limits::FILE_BYTES);
        require!(self.seen.cells <= cells, "the table is past the limit of {cells} cells");
        require!(
            self.seen.bytes <= bytes,
            "the table's text is past the limit of {} MiB",
            bytes >> 20
        );
        let value = value.map(|text| text.trim_matches(is_unseen));
        if value == Value::Text("") {
            return Ok(());
        }
        let last = self.rows.last().zip(self.slots.last()).map(|(row, slot)| (row.0, slot.0));
        require!(
            last < Some((row, column)),
            "the cells of row {} are out of order",
            u64::from(row) + 1
        );
        if last.is_none_or(|last| last.0 < row) {
            self.rows.push((row, self.slots.len() as u32));
        }
        let stored = value.map(|text| {
            let start = self.text.len();
            self.text.push_str(text);
            (start as u32, self.text.len() as u32)
        });
        self.slots.push((column, stored));
        Ok(())
    }

    pub fn currency(&self, row: Row<'_>, column: u32) -> Option<&'static str> {
        self.money.get(&(row.index, column)).copied()
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> {
        self.rows.iter().enumerate().map(|(at, &(index, start))| {
            let end = self.rows.get(at + 1).map_or(self.slots.len(), |next| next.1 as usize);
            Row { index, text: &self.text, slots: &self.slots[start as usize..end] }
        })
    }
}

/// A row that holds something.
#[derive(Clone, Copy)]
pub(in crate::io) struct Row<'a> {
    index: u32,
    text: &'a str,
    slots: &'a [Slot],
}

impl<'a> Row<'a> {
    /// The row's number in a spreadsheet.
    pub fn number(self) -> u64 {
        u64::from(self.index) + 1
    }

    fn value(self, slot: &Slot) -> Value<&'a str> {
        slot.1.map(|(start, end)| &self.text[start as usize..end as usize])
    }

    pub fn get(self, column: u32) -> Option<Value<&'a str>> {
        let direct = self.slots.get(column as usize).filter(|slot| slot.0 == column);
        let search = || self.slots.binary_search_by_key(&column, |slot| slot.0).ok();
        direct.or_else(|| search().map(|at| &self.slots[at])).map(|slot| self.value(slot))
    }

    /// The cells that hold something, each with its column.
    pub fn cells(self) -> impl ExactSizeIterator<Item = (u32, Value<&'a str>)> {
        self.slots.iter().map(move |slot| (slot.0, self.value(slot)))
    }
}
