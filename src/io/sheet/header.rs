//! Finds a table's header and its rows among titles, notes and empty space.

use std::collections::BTreeSet;

use super::grid::{Grid, Row, Value};
use crate::error::require;
use crate::io::wording::{folded, listed, quoted, suggestion, tidy};
use crate::{Error, Result, limits};

/// How many rows, not counting empty ones, may come before the header.
const PREAMBLE: usize = 50;

pub(in crate::io) struct Column {
    pub index: u32,
    /// Empty if the header has nothing there.
    pub title: String,
}

pub(in crate::io) struct Table<'a> {
    pub grid: &'a Grid,
    /// Every column that has a title or a value, from left to right.
    pub columns: Vec<Column>,
    pub body: Vec<Row<'a>>,
    pub warnings: Vec<String>,
}

/// A cell's name in a spreadsheet, such as C4.
pub(super) fn address(row: u64, column: u32) -> String {
    format!("{}{row}", letters(column))
}

fn letters(column: u32) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    if column < 26 { last.into() } else { format!("{}{last}", letters(column / 26 - 1)) }
}

impl Column {
    pub fn address(&self, row: Row<'_>) -> String {
        address(row.number(), self.index)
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
        error.at(format!("cell {} ({lead}column {})", self.address(row), self.label()))
    }

    /// The name that a row has in this column. `what` says what it names.
    pub fn name(&self, row: Row<'_>, what: &str) -> Result<String> {
        let fault = match row.get(self.index) {
            Some(Value::Broken(cause)) => format!("it {cause}"),
            Some(value) => return Ok(tidy(&value.text())),
            None => {
                format!("it is empty, but it must name {what}; a row of units or notes must go")
            }
        };
        Err(self.blame(row, Error::Input(fault)))
    }
}

/// The first of the rows with the most words, of those with a title that is expected.
pub(super) fn expected_header(grid: &Grid, expects: impl Fn(&str) -> bool) -> Option<usize> {
    wordiest(grid, |row| row.cells().take(1000).any(|cell| expects(&cell.1.text())))
}

fn wordiest(grid: &Grid, fits: impl Fn(Row<'_>) -> bool) -> Option<usize> {
    let words = |row: Row<'_>| row.cells().take(1000).filter(|cell| !cell.1.is_number()).count();
    let rows = grid.rows().take(PREAMBLE + 1).enumerate();
    let fitting = rows.filter(|&(_, row)| row.cells().len() > 1 && !is_comment(row) && fits(row));
    fitting.min_by_key(|&(_, row)| std::cmp::Reverse(words(row))).map(|(at, _)| at)
}

/// A line such as `# from the 2024 survey`. Names such as `#1` and `# 1` begin rows with numbers.
fn is_comment(row: Row<'_>) -> bool {
    let first = row.cells().next().map(|cell| cell.1);
    matches!(first, Some(Value::Text(text)) if text.starts_with("# ")) && row.cells().len() < 3
}

impl<'a> Table<'a> {
    pub fn find(grid: &'a Grid, expects: impl Fn(&str) -> bool) -> Result<Self> {
        let at = expected_header(grid, expects).or_else(|| wordiest(grid, |_| true));
        let header = at.and_then(|at| grid.rows().nth(at)).ok_or_else(|| {
            Error::Input("this is neither JSON nor a table: no row has two cells; commas, semicolons or tabs must part them".into())
        })?;
        let widest = limits::SCENARIOS + limits::OUTCOMES + 100;
        let past = || format!("the table is past the limit of {widest} columns");
        require!(header.cells().len() <= widest, "{}", past());
        let mut table = Self { grid, columns: Vec::new(), body: Vec::new(), warnings: Vec::new() };
        table.sort_rows(header);
        require!(
            !table.body.is_empty(),
            "there are no rows below the header, row {}",
            header.number()
        );
        let last = header.cells().last().map_or(0, |cell| cell.0);
        let mut untitled = BTreeSet::new();
        for row in &table.body {
            for (index, value) in row.cells().filter(|cell| header.get(cell.0).is_none()) {
                require!(
                    index < last || !grid.commas,
                    "cell {}: {} lies beyond the header; a name or a number with a comma in it needs quotes",
                    address(row.number(), index),
                    quoted(&value.text())
                );
                untitled.insert(index);
                require!(untitled.len() <= widest, "{}", past());
            }
        }
        for (index, value) in header.cells() {
            if let Value::Broken(cause) = value {
                return Err(Error::Input(format!(
                    "cell {}: it {cause}",
                    address(header.number(), index)
                )));
            }
            table.columns.push(Column { index, title: tidy(&value.text()) });
        }
        table
            .columns
            .extend(untitled.into_iter().map(|index| Column { index, title: String::new() }));
        table.columns.sort_by_key(|column| column.index);
        Ok(table)
    }

    /// Keeps the rows of data. A title is skipped quietly, and other text with a warning.
    fn sort_rows(&mut self, header: Row<'a>) {
        let full = self.grid.rows().filter(|row| row.cells().len() > 1 && !is_comment(*row));
        let end = full.last().map_or(0, Row::number);
        let mut skipped = Vec::new();
        for row in self.grid.rows().filter(|row| !row.cells().eq(header.cells())) {
            if row.number() < header.number() {
                if row.cells().len() > 2 && row.cells().any(|cell| cell.1.is_number()) {
                    skipped.push(row);
                }
            } else if row.number() > end || is_comment(row) {
                skipped.push(row);
            } else {
                self.body.push(row);
            }
        }
        if let Some(first) = skipped.first() {
            let starts =
                skipped.iter().filter_map(|row| row.cells().next()).map(|cell| cell.1.text());
            let (number, starts) = (first.number(), listed(starts));
            self.warnings
                .push(format!("skipped as no part of the table, from row {number}: {starts}"));
        }
    }

    /// The column with this title: exactly, or else in any letter case.
    pub fn column(&self, title: &str) -> Result<Option<&Column>> {
        let exact = tidy(title);
        let mut found: Vec<&Column> = self.columns.iter().filter(|c| c.title == exact).collect();
        if found.is_empty() {
            let plain = folded(title);
            found.extend(self.columns.iter().filter(|column| folded(&column.title) == plain));
        }
        if let [first, second, ..] = found[..] {
            let (first, second, title) =
                (letters(first.index), letters(second.index), quoted(title));
            return Err(Error::Input(format!(
                "columns {first} and {second} are both called {title}"
            )));
        }
        Ok(found.pop())
    }

    /// As [`Table::column`], for one that must be there. `flag` is the option that names it.
    pub fn required(&self, title: &str, flag: &str) -> Result<&Column> {
        self.column(title)?.ok_or_else(|| {
            let hint = suggestion(title, &self.titles());
            Error::Input(format!("there is no column {} ({flag}); {hint}", quoted(title)))
        })
    }

    pub fn titles(&self) -> Vec<&str> {
        self.columns.iter().map(|column| &*column.title).filter(|title| !title.is_empty()).collect()
    }

    /// The columns that are not among the used ones. No column may be used twice.
    pub fn unused<'b>(&self, used: impl IntoIterator<Item = &'b Column>) -> Result<Vec<&Column>> {
        let mut seen = BTreeSet::new();
        for column in used {
            require!(
                seen.insert(column.index),
                "column {} is used twice; each has one purpose",
                column.label()
            );
        }
        Ok(self.columns.iter().filter(|column| !seen.contains(&column.index)).collect())
    }
}

impl Column {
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
