//! Tables for a paper, in LaTeX or Markdown.

use super::python::View;
use crate::present::document::{Cell, Column, Rounding, Table, Value};
use crate::present::number::{Digits, decimals_for, exact};
use crate::present::{objective, render};
use crate::{
    AssuredSweep, AuditSweep, Comparison, Objective, ObjectiveComparison, Result, Solution, Sweep,
};
use papu_model::{limits, require};

/// A study or a batch as a table, whose bounds are rounded outward, so that they hold as printed.
///
/// ```
/// let problem = papu::examples::get("menus-win", None)?;
/// let found = papu::compare(&problem, &papu::Settings::default())?;
/// let table = papu::ResultTable::from(&found).with_decimals(6)?;
/// assert!(table.to_latex().contains("menu & 0.009047 & 0.009048"));
/// # Ok::<(), papu::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct ResultTable {
    table: Table,
    /// What the columns `lower` and `upper` bound, if that is the same in every row.
    objective: Option<Objective>,
    decimals: Option<i32>,
}

impl ResultTable {
    pub(super) fn new(table: Table, objective: Option<Objective>) -> Self {
        Self { table, objective, decimals: None }
    }

    /// A row for each problem of a batch: its name, and its solution or the message of its error.
    pub fn of_batch<'a>(
        rows: impl IntoIterator<Item = (&'a str, std::result::Result<&'a Solution, &'a str>)>,
    ) -> Self {
        let (names, results): (Vec<_>, Vec<_>) = rows.into_iter().unzip();
        let names = names.into_iter().map(String::from).collect();
        View::batch(vec![("problem".into(), names)], &results).table()
    }

    /// Sets the digits after the decimal point. By default, the middle bound gets four of its own.
    pub fn with_decimals(self, decimals: u32) -> Result<Self> {
        let most = limits::DECIMALS;
        require!(decimals <= most, "there are {decimals} decimals, and the limit is {most}");
        Ok(Self { decimals: Some(decimals as i32), ..self })
    }

    /// A `tabular`, which needs the package `booktabs`.
    pub fn to_latex(&self) -> String {
        render::latex::table(&self.printed())
    }

    /// A table as GitHub and Pandoc read it.
    pub fn to_markdown(&self) -> String {
        render::markdown::table(&self.printed())
    }

    /// The names of the columns, and every row. Numbers keep their digits unless decimals were set.
    #[doc(hidden)]
    pub fn frame(&self) -> (Vec<&str>, Vec<Vec<Value>>) {
        let columns = self.table.columns.iter();
        let names = columns.map(|column| column.user_name.as_deref().unwrap_or(column.key));
        let value = |cell: &Cell| match self.decimals.and_then(|count| rounded(cell, count)) {
            Some(number) => Value::Number(number),
            None => cell.value.clone(),
        };
        (names.collect(), self.table.rows(value))
    }

    fn usual_decimals(&self) -> i32 {
        let cells = self.table.columns.iter().flat_map(|column| &column.cells);
        let sizes = cells.filter_map(|cell| side(cell).map(|(number, _)| number.abs()));
        let mut sizes = Vec::from_iter(sizes.filter(|size| size.is_normal()));
        sizes.sort_by(f64::total_cmp);
        sizes.get(sizes.len() / 2).map_or(0, |&size| decimals_for(size))
    }

    fn printed(&self) -> Table {
        let decimals = self.decimals.unwrap_or_else(|| self.usual_decimals());
        let mut table = self.table.clone();
        table.columns.retain(|column| column.key != "objective" || self.objective.is_none());
        for column in &mut table.columns {
            column.title = self.title(column);
            column.cells.iter_mut().for_each(|cell| cell.text = text(cell, decimals));
        }
        table.columns.retain(|column| column.cells.iter().any(|cell| !cell.text.is_empty()));
        if table.columns.is_empty() { self.table.clone() } else { table }
    }

    fn title(&self, Column { key, title, .. }: &Column) -> String {
        match (*key, self.objective) {
            ("lower" | "upper", Some(by)) => format!("{} ({key})", objective::words(by).noun),
            ("lower" | "upper", None) => format!("{key} bound"),
            ("sampling", _) => format!("{title} (statistical)"),
            _ => title.clone(),
        }
    }
}

/// A number that follows the table's decimals, and the side to which it is rounded.
fn side(cell: &Cell) -> Option<(f64, f64)> {
    match (&cell.value, cell.rounding) {
        (&Value::Number(number), Rounding::Down) => Some((number, -1.0)),
        (&Value::Number(number), Rounding::Nearest) => Some((number, 0.0)),
        (&Value::Number(number), Rounding::Up) => Some((number, 1.0)),
        _ => None,
    }
}

fn rounded(cell: &Cell, decimals: i32) -> Option<f64> {
    side(cell).map(|(number, side)| Digits::decimals(decimals).rounded(number, side) + 0.0)
}

fn text(cell: &Cell, decimals: i32) -> String {
    match (rounded(cell, decimals), &cell.value) {
        (Some(f64::NEG_INFINITY), _) => "-∞".into(),
        (Some(number), _) if decimals == 0 => number.to_string(),
        (Some(number), _) => {
            // Zeros fill the shortest decimal, where a fixed format would show binary noise.
            let shortest = number.to_string();
            let (whole, fraction) = shortest.split_once('.').unwrap_or((&shortest, ""));
            format!("{whole}.{fraction:0<width$}", width = decimals as usize)
        }
        (_, &Value::Number(number)) if cell.rounding == Rounding::Label => {
            exact(Digits::decimals(decimals_for(number)).rounded(number, 0.0))
        }
        _ => cell.text.clone(),
    }
}

impl From<&Comparison> for ResultTable {
    fn from(found: &Comparison) -> Self {
        View::comparison(found).table()
    }
}

impl From<&ObjectiveComparison> for ResultTable {
    fn from(found: &ObjectiveComparison) -> Self {
        View::objectives(found, &[]).table()
    }
}

impl From<&Sweep> for ResultTable {
    fn from(found: &Sweep) -> Self {
        View::sweep(found).table()
    }
}

impl From<&AssuredSweep> for ResultTable {
    fn from(found: &AssuredSweep) -> Self {
        View::assured_sweep(found).table()
    }
}

impl From<&AuditSweep> for ResultTable {
    fn from(found: &AuditSweep) -> Self {
        View::audit_sweep(found).table()
    }
}
