//! Finds a table's header among titles, notes and empty space.

use std::cmp::{Ordering, Reverse};
use std::collections::{BTreeSet, HashSet};

use super::address::at_cell;
use super::cell::Value;
use super::column::Column;
use super::grid::{Grid, Row};
use super::labels::truth;
use super::layout::Layout;
use super::titles::{Role, has_word, name_rank};
use crate::diagnostic::Result;
use crate::io::wording::{folded, quoted, tidy};
use crate::{limits, require, say};

/// How many rows, not counting empty ones, may come before the header.
const PREAMBLE: usize = 50;

/// A table's header, which outlives the batch of rows that it came in.
pub(in crate::io) struct Header {
    /// The number of its row.
    pub row: u64,
    /// The columns that have a title, from left to right.
    pub columns: Vec<Column>,
    /// Its cells as they are written, to know it by if it comes again.
    cells: Vec<(u32, Value<String>)>,
    /// The different titles in lower case and in order, but for those that could as well be data, such as 1 or true.
    words: Vec<String>,
}

/// The first of the rows with the most words, of those with a title that is expected.
pub(super) fn expected_header(grid: &Grid, role: impl Fn(&str) -> Role) -> Option<Row<'_>> {
    wordiest(grid, |row| row.cells().take(1000).any(|cell| role(&cell.1.text()) == Role::Key))
}

fn wordiest(grid: &Grid, fits: impl Fn(Row<'_>) -> bool) -> Option<Row<'_>> {
    let words = |row: Row<'_>| row.cells().take(1000).filter(|cell| !cell.1.is_number()).count();
    let rows = grid.rows().take(PREAMBLE + 1);
    let fitting = rows.filter(|&row| row.cells().len() > 1 && !row.is_comment() && fits(row));
    fitting.min_by_key(|&row| Reverse(words(row)))
}

impl Header {
    pub fn find<T>(grid: &Grid, layout: &dyn Layout<T>) -> Result<Self> {
        if let Some(number) = layout.header_row() {
            let row = grid.rows().find(|row| row.number() == number);
            return Self::of(
                row.ok_or_else(|| say!("row {number} is empty, so it has no titles"))?,
            );
        }
        let role = |title: &str| layout.role(title);
        let row = expected_header(grid, role).or_else(|| wordiest(grid, |_| true));
        // The log of a period may have nothing but its column of outcomes.
        let is_key = |row: &Row<'_>| row.cells().all(|cell| role(&cell.1.text()) == Role::Key);
        let row = row.or_else(|| grid.rows().take(PREAMBLE + 1).find(is_key)).ok_or_else(|| {
            say!(
                "this is neither JSON nor a table: no row has two cells; commas, \
                semicolons or tabs must part them"
            )
        })?;
        let mut header = Self::of(row)?;
        if has_row_names(grid, row, role)? {
            header.columns.iter_mut().for_each(|column| column.index += 1);
        }
        Ok(header)
    }

    pub fn of(row: Row<'_>) -> Result<Self> {
        check_width(row.cells().len())?;
        let column = |(index, value): (u32, Value<&str>)| match value {
            Value::Broken(cause) | Value::Failed(cause) => {
                Err(at_cell(row.number(), index, say!("it {cause}")))
            }
            _ => Ok(Column { index, title: tidy(&value.text()) }),
        };
        let columns = row.cells().map(column).collect::<Result<_>>()?;
        let cells = row.cells().map(|(index, value)| (index, value.map(String::from))).collect();
        let words = row.cells().filter(|cell| !cell.1.is_number());
        let words = BTreeSet::from_iter(words.map(|cell| cell.1.text().to_ascii_lowercase()));
        let words = words.into_iter().filter(|word| truth(word).is_none()).collect();
        Ok(Self { row: row.number(), columns, cells, words })
    }

    /// Whether the table has one column, so that a lone cell is a whole row.
    pub fn is_lone(&self) -> bool {
        self.columns.len() == 1
    }

    /// Whether a row is the header again, as where files were put end to end. One that has most of
    /// its titles, but not each in its place, is an error: the rows below it would be misread.
    pub fn is_repeated_in(&self, row: Row<'_>) -> Result<bool> {
        /// A row is looked at closely only if one of so many first cells is a title.
        const GLANCE: usize = 8;
        if row.cells().eq(self.cells.iter().map(|(index, value)| (*index, value.borrowed()))) {
            return Ok(true);
        }
        let title = |(_, value): (u32, Value<&str>)| match value {
            Value::Text(text) => {
                self.words.binary_search_by(|word| caseless_order(word, text)).ok()
            }
            _ => None,
        };
        if row.number() < self.row || row.cells().take(GLANCE).find_map(title).is_none() {
            return Ok(false);
        }
        let keyed = |(index, value): (u32, Value<&str>)| (index, folded(&value.text()));
        let own = self.cells.iter().map(|(index, value)| keyed((*index, value.borrowed())));
        if row.cells().map(keyed).eq(own) {
            return Ok(true);
        }
        let repeated = HashSet::<usize>::from_iter(row.cells().filter_map(title)).len();
        let fault = say!(
            "this repeats the header of {} {} with other columns, or in another order; give each \
             table a file of its own, or the same header",
            row.places().noun(),
            self.row
        );
        require!(repeated < 2 || 2 * repeated <= self.words.len(), "{}", row.blame(fault));
        Ok(false)
    }
}

/// The order of a word in lower case, and a text in any.
fn caseless_order(word: &str, text: &str) -> Ordering {
    word.bytes().cmp(text.bytes().map(|byte| byte.to_ascii_lowercase()))
}

pub(in crate::io) fn check_width(columns: usize) -> Result<()> {
    let widest = limits::TABLE_COLUMNS;
    require!(columns <= widest, "the table is past the limit of {widest} columns");
    Ok(())
}

/// Whether each row begins with a name that the header has no place for, as R writes them. Every
/// row is then one field longer than the header, but so it is if only the last column lacks a
/// title.
fn has_row_names(grid: &Grid, header: Row<'_>, role: impl Fn(&str) -> Role) -> Result<bool> {
    let width = header.written().fields;
    let is_data = |row: &Row<'_>| row.number() > header.number() && row.is_full();
    let rows = || grid.rows().filter(is_data).filter(|row| !row.cells().eq(header.cells()));
    let Some(title) = header.get(0).map(Value::text) else { return Ok(false) };
    if !rows().all(|row| row.written().fields == width + 1 && row.get(0).is_some())
        || !rows().any(|row| row.get(width).is_some())
    {
        return Ok(false);
    }
    let firsts = || rows().filter_map(|row| row.get(0));
    let quoted_as_in_r = rows().chain([header]).all(|row| row.written().starts_with_quote);
    let are_numbers = firsts().all(Value::is_number);
    let count_from = |start: u64| firsts().zip(start..).all(|(at, k)| at.text() == k.to_string());
    let wants_values = matches!(role(&title), Role::Key | Role::Value);
    let titles_them = match are_numbers {
        true => has_word(&title, &["id", "rank", "index", "no", "row"]) || title == "#",
        false => name_rank(&title).is_some(),
    };
    let mut seen = HashSet::new();
    // Where commas part the cells, a comma in each row's number would also make the rows longer.
    if titles_them || (grid.commas && !quoted_as_in_r) || !firsts().all(|at| seen.insert(at.text()))
    {
        return Ok(false);
    }
    let ends_in_text = rows().any(|row| row.get(width).is_some_and(|last| !last.is_number()));
    let last_title = header.cells().last().map(|cell| cell.1.text()).unwrap_or_default();
    let is_numbered =
        (count_from(0) || count_from(1)) && !(ends_in_text && role(&last_title) == Role::Key);
    let shifted = quoted_as_in_r || is_numbered || (wants_values && !are_numbers);
    require!(
        shifted || !wants_values || ends_in_text,
        "row {}: every row has one more cell than this header, so {} may be the title of the first \
         column or of the second; give each column a title",
        header.number(),
        quoted(&title)
    );
    Ok(shifted)
}
