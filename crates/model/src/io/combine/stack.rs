//! One table from several files, with the column `file` and the columns of a joined table. It
//! stands between the readers of files and a layout, and passes a log on in batches.

use std::collections::HashMap;

use super::columns::{Columns, is_file};
use super::join::Join;
use crate::diagnostic::{Diagnostic, Result, Warnings};
use crate::io::advice::tried::ROWS;
use crate::io::sheet::titles::Role;
use crate::io::sheet::{
    Batches, Column, Gathered, Layout, Made, Origin, Places, Row, Table, Value,
};
use crate::io::wording::Mentions;
use crate::say;

/// How many different warnings of the files' readers are kept.
const WARNINGS: usize = 10;

/// A cell for the table, with its column there and any currency.
pub(super) type Copied<'a> = (u32, Value<&'a str>, Option<&'static str>);

pub(super) struct Stack<'a, T> {
    layout: &'a mut dyn Layout<T>,
    join: Option<Join<'a>>,
    gathered: Gathered,
    columns: Columns,
    file: File,
    /// The warnings of the files' readers, each with the files that gave it.
    warnings: Vec<(Diagnostic, Mentions)>,
    /// The layout's error. It names its own place, which may be in an earlier file.
    pub failure: Option<Diagnostic>,
}

/// The file that is being read.
#[derive(Default)]
struct File {
    place: usize,
    /// What messages call it. It is empty if there is no other.
    name: String,
    /// Its value in the column `file`.
    label: Option<String>,
}

impl<'a, T: Made> Stack<'a, T> {
    pub fn new(layout: &'a mut dyn Layout<T>, join: Option<Join<'a>>, files: usize) -> Self {
        let (mut gathered, (columns, file, warnings)) =
            (Gathered::new(Places::Rows), <_>::default());
        gathered.is_records = false;
        gathered.grid.about.files = files;
        gathered.grid.about.joined_points = join.as_ref().is_some_and(Join::has_points);
        Self { layout, join, gathered, columns, file, warnings, failure: None }
    }

    pub fn begin(&mut self, place: usize, name: String, label: Option<String>) {
        self.file = File { place, name, label };
    }

    /// Takes what the file's reader had to say.
    pub fn end(&mut self, warnings: Warnings) {
        let name = || self.file.name.clone();
        for warning in warnings {
            let known = self.warnings.iter().position(|known| known.0 == warning);
            let at = known.unwrap_or(self.warnings.len()).min(WARNINGS);
            if at == self.warnings.len() {
                let others = say!("there are more warnings, which show if a file is read alone");
                self.warnings.push((if at < WARNINGS { warning } else { others }, <_>::default()));
            }
            self.warnings[at].1.add(name);
        }
        self.columns.end_file(&self.file.name);
    }

    /// Passes on the last rows.
    pub fn conclude(self) -> Result<T> {
        let columns = self.all_columns()?;
        let made = self.layout.finish(&self.gathered.table(columns))?;
        let count = self.gathered.grid.about.files;
        let read = self.warnings.iter().map(|(warning, files)| match files.count == count {
            true => warning.clone(),
            false => warning.clone().at(files),
        });
        let is_used = |title: &str| self.layout.role(title) != Role::Unused;
        let joined = self.join.iter().flat_map(|join| join.warnings(&is_used));
        let columns = self.columns.warnings(|title| self.asks_for(title));
        Ok(made.with_warnings(columns.into_iter().chain(read).chain(joined)))
    }

    fn all_columns(&self) -> Result<Vec<Column>> {
        let mut columns = self.columns.all.clone();
        columns.sort_by_key(|column| column.index);
        if let Some(join) = &self.join {
            let none = Gathered::new(Places::Rows);
            join.check(&none.table(columns.clone()))?;
            columns.extend_from_slice(join.columns());
        }
        Ok(columns)
    }

    /// The column of the whole table for each column of this batch that is kept.
    fn match_columns(&mut self, table: &Table<'_>) -> Result<HashMap<u32, u32>> {
        // The only file keeps a column of its own that is called `file`.
        let is_alone = self.gathered.grid.about.files < 2 && self.columns.all.is_empty();
        self.file.label.take_if(|_| is_alone && table.columns.iter().any(is_file));
        // Records may have ever new keys. But any cell may show that a row is a note or a sum.
        let takes_all = self.gathered.takes_all() || !table.is_records;
        let is_kept = |column: &Column| takes_all || column.index == 0;
        let mut columns = std::mem::take(&mut self.columns);
        let own = (&*table.columns, self.file.label.is_some());
        let matched = columns.place(own, |title| self.role(title) != Role::Unused, is_kept);
        self.columns = columns;
        matched
    }

    fn copy(&mut self, table: &Table<'_>) -> Result<()> {
        let matched = self.match_columns(table)?;
        let file = self.file.label.is_some().then(|| self.columns.of_names()).transpose()?;
        let Self { gathered, columns, join, layout, file: File { place, name, label, .. }, .. } =
            self;
        if let Some(join) = join {
            let is_used = |title: &str| layout.role(title) != Role::Unused;
            join.bind(&columns.all, |title| layout.wants_all_joined() || is_used(title));
        }
        let about = &mut gathered.grid.about;
        about.groups = table.grid.about.groups.filter(|_| about.files < 2);
        gathered.is_records |= table.is_records;
        if table.complete < table.body.len() {
            gathered.complete = gathered.complete.min(gathered.grid.rows().len() + table.complete);
        }
        let (places, points) = (table.grid.places, table.grid.points);
        let (mut origin, mut within) =
            (Origin { name: name.clone(), file: *place, places, points }, "");
        let rows = table.body.iter().map(|&row| (row, false));
        for (row, is_note) in rows.chain(table.notes.iter().map(|&row| (row, true))) {
            let own = row.origin().map_or("", |origin| &origin.name);
            if own != within {
                let joint = if name.is_empty() || own.is_empty() { "" } else { ", " };
                (origin.name, within) = (format!("{name}{joint}{own}"), own);
            }
            let mut cells = cells(row, table, |index| matched.get(&index).copied());
            let named = file.zip(label.as_deref());
            cells.extend(named.map(|(index, label)| (index, Value::Text(label), None)));
            let mut cause = String::new();
            if let Some(join) = join {
                // The first rows get every joined column, for advice on flags.
                let is_sample = gathered.takes_all() && gathered.grid.rows().len() < ROWS;
                join.extend(&mut cells, is_sample, &mut cause);
            }
            cells.sort_by_key(|cell| cell.0);
            let grid = &mut gathered.grid;
            let index = grid.place(&origin, (row.own_number() - 1) as u32);
            grid.money.extend(cells.iter().filter_map(|cell| Some(((index, cell.0), cell.2?))));
            grid.push_record(index, cells.into_iter().map(|cell| (cell.0, cell.1)))?;
            grid.set_lead(row.first().and_then(|cell| matched.get(&cell.0).copied()));
            gathered.notes.extend(is_note.then_some(u64::from(index) + 1));
        }
        Ok(())
    }
}

/// The cells of a row, each in the column that `moved` gives for its own, if it gives one.
pub(super) fn cells<'r>(
    row: Row<'r>,
    table: &Table<'_>,
    moved: impl Fn(u32) -> Option<u32>,
) -> Vec<Copied<'r>> {
    let copy = |(index, value)| Some((moved(index)?, value, row.currency(index)));
    if table.grid.merged.is_empty() {
        return row.all_cells().filter_map(copy).collect();
    }
    let shown = |column: &Column| match row.area(column.index) {
        Some(area) if area.first.1 != column.index => {
            Value::Broken("is merged with another column")
        }
        _ => row.get(column.index).unwrap_or(Value::Text("")),
    };
    table.columns.iter().filter_map(|column| copy((column.index, shown(column)))).collect()
}

impl<T: Made> Layout<Warnings> for Stack<'_, T> {
    fn role(&self, title: &str) -> Role {
        match self.layout.role(title) {
            Role::Unused if self.join.iter().any(|join| join.goes_by(title)) => Role::Other,
            role => role,
        }
    }

    fn asks_for(&self, title: &str) -> bool {
        self.layout.asks_for(title) || self.join.iter().any(|join| join.goes_by(title))
    }

    fn hear_of_tables(&mut self, names: &mut dyn Iterator<Item = &str>) {
        self.layout.hear_of_tables(names);
    }

    fn hear_of_choice(&mut self, name: &str) {
        self.layout.hear_of_choice(name);
    }

    fn header_row(&self) -> Option<u64> {
        self.layout.header_row()
    }

    fn batches(&mut self) -> Option<&mut dyn Batches> {
        if self.layout.batches().is_some() { Some(self) } else { None }
    }

    fn finish(&mut self, table: &Table<'_>) -> Result<Warnings> {
        self.take(table).map(|()| Warnings::default())
    }

    fn document(&self, text: &str) -> Option<Result<Warnings>> {
        let alone = || say!("this is a JSON problem, and only tables can be read together");
        Some(self.layout.document(text)?.and_then(|_| Err(alone())))
    }
}

impl<T: Made> Batches for Stack<'_, T> {
    fn is_ready(&self, _: &Table<'_>) -> bool {
        true
    }

    /// The rows so far are offered first, so that the last of all are left for the layout's end.
    fn take(&mut self, table: &Table<'_>) -> Result<()> {
        if self.gathered.is_due() && self.layout.batches().is_some() {
            let taken = self.all_columns().and_then(|columns| {
                self.layout.batches().map_or(Ok(()), |layout| self.gathered.offer(layout, columns))
            });
            self.failure = taken.clone().err();
            taken?;
        }
        self.copy(table)
    }
}
