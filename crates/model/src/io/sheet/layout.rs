//! What the readers of files need of the readers of tables.

use super::grid::Grid;
use super::header::Header;
use super::table::Table;
use super::titles::Role;
use crate::diagnostic::{Piece, Result, Warnings, option};
use crate::io::wording::{folded, listed, quoted, suggestion};
use crate::{Problem, Seen, require, say};

/// What is made of a table. The reader of its file adds what it has to say.
pub(in crate::io) trait Made {
    fn with_warnings(self, warnings: impl IntoIterator<Item = impl Piece>) -> Self;
}

impl Made for Problem {
    fn with_warnings(self, warnings: impl IntoIterator<Item = impl Piece>) -> Self {
        self.with_warnings(warnings)
    }
}

impl Made for Seen {
    fn with_warnings(mut self, warnings: impl IntoIterator<Item = impl Piece>) -> Self {
        self.warnings.extend(warnings);
        self
    }
}

/// For a layout that keeps the table to itself.
impl Made for Warnings {
    fn with_warnings(mut self, warnings: impl IntoIterator<Item = impl Piece>) -> Self {
        self.extend(warnings);
        self
    }
}

/// A way to read a table: as a problem, as a log of trials, or as the log of a period.
pub(in crate::io) trait Layout<T> {
    fn role(&self, title: &str) -> Role;

    /// Whether an option names this title, so that a value beside the rows may serve for it.
    fn asks_for(&self, title: &str) -> bool {
        self.role(title) != Role::Unused
    }

    /// Hears the names among which `--sheet` chooses, if the file has such.
    fn hear_of_tables(&mut self, _names: &mut dyn Iterator<Item = &str>) {}

    /// Hears which of those is read.
    fn hear_of_choice(&mut self, _name: &str) {}

    /// The number of the header's row, if the user has chosen it.
    fn header_row(&self) -> Option<u64> {
        None
    }

    /// Whether it wants every column of a joined table, since none is picked yet.
    fn wants_all_joined(&self) -> bool {
        false
    }

    /// Its way to take a long table in batches, if it has one.
    fn batches(&mut self) -> Option<&mut dyn Batches>;

    /// Takes the whole table, or its last batch.
    fn finish(&mut self, table: &Table<'_>) -> Result<T>;

    /// Takes the text of one of papu's own JSON files, if it reads such.
    fn document(&self, _text: &str) -> Option<Result<T>> {
        None
    }
}

pub(in crate::io) trait Batches {
    /// Whether these rows can be read without seeing more. A key of records may first come in a
    /// later one, and so may a number that shows the decimal mark.
    fn is_ready(&self, table: &Table<'_>) -> bool;

    fn take(&mut self, table: &Table<'_>) -> Result<()>;
}

impl Grid {
    /// Reads a grid that holds a whole table.
    pub fn read<T: Made>(&self, layout: &mut dyn Layout<T>) -> Result<T> {
        let header = Header::find(self, layout)?;
        layout.finish(&Table::below(&header, self)?)
    }
}

/// Which of a file's tables to read: the one that `--sheet` names, or the only one that fits, or
/// the only one. Each has a name, and says whether it fits. The second part is a warning.
pub(in crate::io) fn choose(
    tables: &[(&str, bool)],
    wanted: Option<&str>,
) -> Result<(usize, Option<String>)> {
    let names = |places: &[usize]| listed(places.iter().map(|&at| tables[at].0));
    let none_fits = tables.iter().all(|table| !table.1);
    let fits = |&at: &usize| match wanted {
        Some(name) => folded(tables[at].0) == folded(name),
        None => tables[at].1 || none_fits,
    };
    let (fitting, passed): (Vec<usize>, Vec<usize>) = (0..tables.len()).partition(fits);
    let Some(&chosen) = fitting.first() else {
        let (name, all) = (wanted.unwrap_or_default(), Vec::from_iter(tables.iter().map(|t| t.0)));
        let hint = suggestion(name, &all);
        return Err(say!("there is no table {} ({}); {hint}", quoted(name), option("sheet")));
    };
    require!(
        fitting.len() == 1,
        "the tables {} could each be the one to read; choose one with {}",
        names(&fitting),
        option("sheet")
    );
    let warning = format!("read the table {}, and ignored {}", names(&fitting), names(&passed));
    Ok((chosen, (wanted.is_none() && !passed.is_empty()).then_some(warning)))
}

/// For a file that has one table, with no name.
pub(in crate::io) fn refuse_sheet(wanted: Option<&str>) -> Result<()> {
    require!(
        wanted.is_none(),
        "this has one table, and only a workbook or another file of several takes {}",
        option("sheet")
    );
    Ok(())
}
