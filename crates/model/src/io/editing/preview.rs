//! A foreign table's first rows, beside the problem that the user's choices make of it.

use std::collections::BTreeMap;

use serde::Serialize;

use super::choices::{Choices, Correction};
use super::guess::guess;
use super::joining::PriceList;
use crate::Problem;
use crate::diagnostic::{Diagnostic, Place, Result};
use crate::io::number::Spelled;
use crate::io::safe;
use crate::io::sheet::{Column, Grid, Row, Table, Value};

/// How many of the first rows are shown.
const ROWS: usize = 20;
/// How many of the first columns are shown, beside any that are picked or at fault.
const COLUMNS: usize = 200;
/// The most characters of a cell that are shown.
const CHARACTERS: usize = 200;

/// What the user sees of a table.
#[derive(Debug, Default, Serialize)]
pub struct Preview {
    /// Each column's index and title.
    columns: Vec<(u32, String)>,
    /// The first rows, those with corrections and the one at fault, each with its number.
    rows: Vec<(u64, Vec<String>)>,
    count: usize,
    /// Of all the columns.
    titles: Vec<String>,
    /// Whether the user must say if a cost is for one trial or for all.
    asks_cost_basis: bool,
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
    pub price_list: Option<PriceList>,
}

impl Previewed {
    /// For a file in which no table was found.
    pub(super) fn without_table(choices: Choices, tables: Vec<String>, fault: Diagnostic) -> Self {
        let (problem, (preview, lacks_rewards, lacks_costs, price_list)) =
            (Err(fault), <_>::default());
        Self { choices, tables, preview, problem, lacks_rewards, lacks_costs, price_list }
    }

    /// Reads a table with these choices or, if `guessing`, with the likeliest ones.
    pub(super) fn of(
        table: &Table<'_>,
        tables: Vec<String>,
        choices: Choices,
        guessing: bool,
    ) -> Self {
        if choices.corrections.is_empty() {
            return Self::as_it_is(table, tables, choices, guessing);
        }
        match corrected(table, &choices.corrections) {
            Ok(grid) => {
                let (columns, notes) = (table.columns.clone(), table.notes.clone());
                let table =
                    Table { grid: &grid, columns, body: grid.rows().collect(), notes, ..*table };
                Self::as_it_is(&table, tables, choices, guessing)
            }
            Err(fault) => Self::without_table(choices, tables, fault),
        }
    }

    fn as_it_is(table: &Table<'_>, tables: Vec<String>, choices: Choices, guessing: bool) -> Self {
        let mut choices = if guessing { guess(table, choices) } else { choices };
        let problem = choices.read(table);
        let preview = Some(Preview::of(table, &choices, &problem));
        let lacks_rewards = choices.lacks_rewards(table);
        // Cells that were copied without their titles lose their first row.
        let titles = table.titles();
        let numbers = titles.iter().filter(|title| Spelled::parse(title).is_some()).count();
        let doubt = "the first row was taken for the titles, though it has mostly numbers";
        let is_doubtful = lacks_rewards && 2 * numbers > titles.len();
        let problem = problem.map(|problem| problem.with_warnings(is_doubtful.then_some(doubt)));
        let lacks_costs = choices.lacks_costs(table);
        Self { choices, tables, preview, problem, lacks_rewards, lacks_costs, price_list: None }
    }
}

impl Preview {
    fn of(table: &Table<'_>, choices: &Choices, problem: &Result<Problem>) -> Self {
        let place = problem.as_ref().err().and_then(Diagnostic::place);
        let is_shown = |&(at, row): &(usize, &Row<'_>)| {
            at < ROWS
                || place.is_some_and(|place| place.row == Some(row.number()))
                || choices.corrections.iter().any(|one| one.row == row.number())
        };
        let is_wanted = |&(at, column): &(usize, &Column)| {
            let outcomes = choices.outcomes.iter().flat_map(|one| [&one.column, &one.less]);
            let others = [&choices.cost, &choices.cost_high, &choices.trials];
            at < COLUMNS
                || place.is_some_and(|place| place.column == Some(column.index))
                || outcomes.chain(&choices.names).chain(others).any(|one| *one == column.title)
        };
        let columns = table.columns.iter().enumerate().filter(is_wanted);
        let columns = Vec::from_iter(columns.map(|one| one.1));
        let cells = |row: &Row<'_>| {
            let texts = columns.iter().map(|column| row.get(column.index).map(shortened));
            (row.number(), texts.map(Option::unwrap_or_default).collect())
        };
        Self {
            columns: columns.iter().map(|column| (column.index, column.title.clone())).collect(),
            rows: table.body.iter().enumerate().filter(is_shown).map(|one| cells(one.1)).collect(),
            count: table.body.len(),
            titles: table.titles().into_iter().map(String::from).collect(),
            asks_cost_basis: choices
                .asks_cost_basis(table, problem.as_ref().is_ok_and(Problem::has_counts)),
            has_titled_costs: choices.has_titled_costs(table),
            place,
        }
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
    grid.about = old.about;
    for row in &table.body {
        let typed = texts.range((row.number(), 0)..=(row.number(), u32::MAX));
        let mut cells = BTreeMap::from_iter(row.all_cells());
        cells.extend(typed.map(|(place, &text)| (place.1, Value::Text(text))));
        grid.push_record((row.number() - 1) as u32, cells.into_iter())?;
    }
    Ok(grid)
}
