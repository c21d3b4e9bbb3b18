//! A foreign table's first rows, beside the problem that the user's choices make of it.

use std::collections::BTreeMap;

use serde::Serialize;

use super::choices::{Choices, Correction, Shape, rewards};
use super::guess::guess;
use super::place::Place;
use crate::io::input::read_bytes;
use crate::io::layouts::ProblemLayout;
use crate::io::number::Spelled;
use crate::io::sheet::titles::Role;
use crate::io::sheet::{Batches, Grid, Layout, Row, Table, Value};
use crate::io::{TableOptions, safe};
use crate::{Problem, Result};

/// The most rows, columns and characters of a cell that are shown.
const ROWS: usize = 20;
const COLUMNS: usize = 200;
const CHARACTERS: usize = 200;
/// How many of a file's tables are tried, if it does not show which is meant.
const TABLES_TRIED: usize = 10;

/// What the user sees of a table.
#[derive(Debug, Default, Serialize)]
pub struct Preview {
    /// Each column's index and title.
    columns: Vec<(u32, String)>,
    /// The first rows, those with corrections and the one at fault, each with its number.
    rows: Vec<(u64, Vec<String>)>,
    count: usize,
    /// Whether columns such as `cost: low season` give the costs unless one is picked.
    has_titled_costs: bool,
    /// Where the error is, if there is one.
    place: Option<Place>,
}

pub struct Previewed {
    /// As they were given, or as they were guessed.
    pub choices: Choices,
    /// The sheets or other tables of the file.
    pub tables: Vec<String>,
    /// None if no table was found.
    pub preview: Option<Preview>,
    pub problem: Result<Problem>,
    /// Whether the problem's rewards, or its costs, only stand in for the user's own.
    pub lacks_rewards: bool,
    pub lacks_costs: bool,
}

impl Previewed {
    /// Whether the file holds a table, so that other choices might read it.
    pub fn has_table(&self) -> bool {
        self.preview.is_some()
    }
}

/// Reads a file with these choices or, to `guess`, with the likeliest ones. It is read whole, so a
/// log has the limits of a table.
pub fn preview(bytes: &[u8], choices: Choices, guess: bool) -> Previewed {
    let first = Viewer::read(bytes, choices.clone(), guess);
    if first.preview.is_some() || !choices.sheet.is_empty() {
        return first;
    }
    let from = |sheet: &String| {
        Viewer::read(bytes, Choices { sheet: sheet.clone(), ..choices.clone() }, guess)
    };
    let tried = first.tables.iter().take(TABLES_TRIED).map(from);
    let best = tried.filter(|found| found.preview.is_some()).min_by_key(|f| f.problem.is_err());
    best.unwrap_or(first)
}

/// The layout that keeps what it sees of a table.
struct Viewer<'a> {
    /// Finds the header with no flags, so that the titles stay the same whatever is picked.
    plain: ProblemLayout<'a>,
    choices: Choices,
    guess: bool,
    tables: Vec<String>,
    preview: Option<Preview>,
    lacks_rewards: bool,
    lacks_costs: bool,
}

impl Viewer<'_> {
    fn read(bytes: &[u8], choices: Choices, guess: bool) -> Previewed {
        let (format, none) = (choices.format(), TableOptions::default());
        let (plain, (tables, preview, lacks_rewards, lacks_costs)) =
            (ProblemLayout::new(&none), Default::default());
        let mut viewer =
            Viewer { plain, choices, guess, tables, preview, lacks_rewards, lacks_costs };
        let problem = read_bytes(bytes, &format, &mut viewer);
        let Viewer { choices, tables, preview, lacks_rewards, lacks_costs, .. } = viewer;
        Previewed { choices, tables, preview, problem, lacks_rewards, lacks_costs }
    }

    fn view(&mut self, table: &Table<'_>) -> Result<Problem> {
        if self.guess {
            self.choices = guess(table, std::mem::take(&mut self.choices));
        }
        let problem = self.choices.read(table);
        let labels = table.columns.iter().map(|column| (column.index, column.label()));
        let place = problem.as_ref().err().and_then(|e| Place::leading(&e.to_string(), labels));
        let is_shown = |&(at, row): &(usize, &Row<'_>)| {
            at < ROWS
                || place.is_some_and(|place| place.row == Some(row.number()))
                || self.choices.corrections.iter().any(|one| one.row == row.number())
        };
        let columns = &table.columns[..table.columns.len().min(COLUMNS)];
        let cells = |row: &Row<'_>| {
            let texts = columns.iter().map(|column| row.get(column.index).map(shortened));
            (row.number(), texts.map(Option::unwrap_or_default).collect())
        };
        self.preview = Some(Preview {
            columns: columns.iter().map(|column| (column.index, column.title.clone())).collect(),
            rows: table.body.iter().enumerate().filter(is_shown).map(|one| cells(one.1)).collect(),
            count: table.body.len(),
            has_titled_costs: self.choices.has_titled_costs(table),
            place,
        });
        self.lacks_rewards = self.choices.shape() != Shape::Totals || rewards(table).is_none();
        self.lacks_costs = self.choices.lacks_costs(table);
        // Cells that were copied without their titles lose their first row.
        let titles = table.titles();
        let numbers = titles.iter().filter(|title| Spelled::parse(title).is_some()).count();
        let doubt = "the first row was taken for the titles, though it has mostly numbers";
        let is_doubtful = self.lacks_rewards && 2 * numbers > titles.len();
        Ok(problem?.with_warnings(is_doubtful.then(|| doubt.into())))
    }
}

impl Layout for Viewer<'_> {
    fn role(&self, title: &str) -> Role {
        self.plain.role(title)
    }

    fn hear_of_tables(&mut self, names: &mut dyn Iterator<Item = &str>) {
        self.tables = names.map(String::from).collect();
    }

    fn batches(&mut self) -> Option<&mut dyn Batches> {
        None
    }

    fn finish(&mut self, table: &Table<'_>) -> Result<Problem> {
        if self.choices.corrections.is_empty() {
            return self.view(table);
        }
        let grid = corrected(table, &self.choices.corrections)?;
        let (columns, notes) = (table.columns.clone(), table.notes.clone());
        self.view(&Table { grid: &grid, columns, body: grid.rows().collect(), notes, ..*table })
    }

    fn document(&self, text: &str) -> Result<Problem> {
        self.plain.document(text)
    }
}

fn shortened(value: Value<&str>) -> String {
    let text = value.text();
    match text.char_indices().nth(CHARACTERS) {
        Some((end, _)) => format!("{}…", safe(&text[..end])),
        None => safe(&text).into(),
    }
}

/// The rows of a table's body, with the user's texts in the place of some cells.
fn corrected(table: &Table<'_>, corrections: &[Correction]) -> Result<Grid> {
    let texts = corrections.iter().map(|one| ((one.row, one.column), &*one.text));
    let texts = BTreeMap::from_iter(texts);
    let (old, mut grid) = (table.grid, Grid::new(table.grid.places));
    (grid.money, grid.merged, grid.points) = (old.money.clone(), old.merged.clone(), old.points);
    for row in &table.body {
        let typed = texts.range((row.number(), 0)..=(row.number(), u32::MAX));
        let mut cells = BTreeMap::from_iter(row.cells());
        cells.extend(typed.map(|(place, &text)| (place.1, Value::Text(text))));
        grid.push_record((row.number() - 1) as u32, cells.into_iter())?;
    }
    Ok(grid)
}
