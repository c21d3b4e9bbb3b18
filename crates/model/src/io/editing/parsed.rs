//! The table in some files, before any of its columns is picked.

use std::path::Path;

use super::source::File;
use crate::diagnostic::{Diagnostic, Result, Warnings, option};
use crate::io::combine::{read_one, read_stacked};
use crate::io::input::Input;
use crate::io::layouts::ProblemLayout;
use crate::io::sheet::address::letters;
use crate::io::sheet::titles::Role;
use crate::io::sheet::{Batches, Layout, Made, OwnedTable, Table};
use crate::io::{TableOptions, TableSource};
use crate::say;

/// The choices that say where the table is.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Format {
    pub sheet: Option<String>,
    pub encoding: Option<String>,
    /// The number of the row that has the titles.
    pub header: Option<String>,
    /// A second table's file, and the options `on` and `join_sheet`.
    pub join: Option<(File, String, Option<String>)>,
}

pub(super) struct Parsed {
    pub format: Format,
    /// The names of the sheets or other tables, and of the one that was read if papu chose it.
    pub tables: Vec<String>,
    pub chosen: Option<String>,
    /// The table, with the warnings from parsing it.
    pub found: Result<(OwnedTable, Vec<Diagnostic>)>,
}

impl Format {
    pub fn options(&self) -> TableOptions {
        let (sheet, encoding) = (self.sheet.clone(), self.encoding.clone());
        let mut options = TableOptions { sheet, encoding, ..TableOptions::default() };
        if let Some((file, on, sheet)) = &self.join {
            options.join = Some(TableSource::Bytes(file.bytes.to_vec()));
            (options.on, options.join_sheet) = (Some(on.clone()), sheet.clone());
        }
        options
    }

    fn header_row(&self) -> Result<Option<u64>> {
        let number = self.header.as_ref().map(|text| text.parse()).transpose();
        number.map_err(|_| say!("{}: write the number of a row, such as 3", option("header")))
    }
}

/// Reads files as one table.
pub(super) fn read<T: Made>(
    files: &[File],
    options: &TableOptions,
    layout: &mut dyn Layout<T>,
) -> Result<T> {
    if let [only] = files {
        return read_one((Input::Bytes(&only.bytes), None), options, layout);
    }
    let (paths, mut each) =
        (Vec::from_iter(files.iter().map(|f| Path::new(&f.name))), files.iter());
    let next = |_| Ok(each.next().map_or(&[][..], |file| &file.bytes));
    read_stacked((&paths, next), options, layout)
}

impl Parsed {
    pub fn of(files: &[File], format: Format) -> Self {
        let (none, (header, tables, chosen, table)) = (TableOptions::default(), <_>::default());
        let mut keeper = Keeper { plain: ProblemLayout::new(&none), header, tables, chosen, table };
        let found = format.header_row().and_then(|header| {
            keeper.header = header;
            let warnings = read(files, &format.options(), &mut keeper)?;
            let table = keeper.table.take();
            let table = table.ok_or_else(|| say!("this is a problem, and not a table"))?;
            Ok((table, warnings.all().to_vec()))
        });
        Self { format, tables: keeper.tables, chosen: keeper.chosen, found }
    }
}

/// The layout that only keeps the table.
struct Keeper<'a> {
    /// Finds the header with no options, so that the titles stay the same whatever is picked.
    plain: ProblemLayout<'a>,
    header: Option<u64>,
    tables: Vec<String>,
    chosen: Option<String>,
    table: Option<OwnedTable>,
}

impl Layout<Warnings> for Keeper<'_> {
    fn role(&self, title: &str) -> Role {
        self.plain.role(title)
    }

    fn hear_of_tables(&mut self, names: &mut dyn Iterator<Item = &str>) {
        self.tables = names.map(String::from).collect();
    }

    fn hear_of_choice(&mut self, name: &str) {
        self.chosen = Some(name.into());
    }

    fn header_row(&self) -> Option<u64> {
        self.header
    }

    fn wants_all_joined(&self) -> bool {
        true
    }

    fn batches(&mut self) -> Option<&mut dyn Batches> {
        None
    }

    fn finish(&mut self, table: &Table<'_>) -> Result<Warnings> {
        let mut own = table.sample(usize::MAX);
        own.notes.clone_from(&table.notes);
        // A column is picked by its title, so each needs one. Row numbers are of no use.
        let has_words = |index: u32| {
            table.body.iter().filter_map(|row| row.get(index)).any(|cell| !cell.is_number())
        };
        let untitled = own.columns.iter_mut().filter(|column| column.title.is_empty());
        for column in untitled.filter(|column| column.index > 0 || has_words(0)) {
            column.title = format!("column {}", letters(column.index));
        }
        self.table = Some(OwnedTable::of(&own));
        Ok(Warnings::default())
    }

    fn document(&self, text: &str) -> Option<Result<Warnings>> {
        Some(self.plain.document(text)?.map(|_| Warnings::default()))
    }
}
