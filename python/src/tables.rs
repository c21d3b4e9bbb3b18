//! Problems and logs from files, bytes and data frames.

use std::path::PathBuf;

use papu::io::{self, LogOptions, Rewards, TableOptions};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::errors::raised;
use crate::problem::Problem;

#[derive(FromPyObject)]
pub enum Source {
    Bytes(PyBackedBytes),
    File(PathBuf),
    Cells(Vec<Vec<Option<Cell>>>),
}

#[derive(FromPyObject)]
pub enum Cell {
    Number(f64),
    Text(String),
}

fn cells(rows: Vec<Vec<Option<Cell>>>) -> Vec<Vec<io::Cell>> {
    let cell = |cell| match cell {
        None => io::Cell::Empty,
        Some(Cell::Number(value)) => io::Cell::Number(value),
        Some(Cell::Text(text)) => io::Cell::Text(text),
    };
    rows.into_iter().map(|row| row.into_iter().map(cell).collect()).collect()
}

#[derive(FromPyObject)]
pub struct Options {
    action: Option<String>,
    outcomes: Option<Vec<String>>,
    rewards: Option<Vec<f64>>,
    reward_names: Option<Vec<String>>,
    cost: Option<String>,
    /// As the command's flags spell them, so that the same checks apply.
    spread: Option<String>,
    scaled: Option<String>,
    encoding: Option<String>,
    decimal_mark: Option<String>,
    sheet: Option<String>,
}

impl Options {
    fn parsed(self) -> papu::Result<TableOptions> {
        let mut options = TableOptions::default();
        options.rewards = self.rewards.map(|rewards| match self.reward_names {
            Some(names) => Rewards::Named(names.into_iter().zip(rewards).collect()),
            None => Rewards::List(rewards),
        });
        options.spread = self.spread.as_deref().map(io::parse_spread).transpose()?;
        options.scaled = self.scaled.as_deref().map(io::parse_scaled).transpose()?;
        options.decimal_mark = self.decimal_mark.map(|mark| mark.parse()).transpose()?;
        (options.action, options.outcomes, options.cost) = (self.action, self.outcomes, self.cost);
        (options.encoding, options.sheet) = (self.encoding, self.sheet);
        Ok(options)
    }
}

#[pyfunction]
pub fn load(py: Python<'_>, source: Source, options: Options) -> PyResult<Problem> {
    let options = options.parsed().map_err(raised)?;
    Problem::made(py, || match source {
        Source::Bytes(bytes) => papu::Problem::from_bytes(&bytes, &options),
        Source::File(path) => papu::Problem::load_with(path, &options),
        Source::Cells(rows) => papu::Problem::from_cells(&cells(rows), &options),
    })
}

#[pyfunction]
pub fn estimate(
    py: Python<'_>,
    source: Source,
    options: Options,
    outcome: Option<String>,
    confidence: f64,
) -> PyResult<Problem> {
    let mut log = LogOptions::default();
    (log.table, log.outcome, log.confidence) =
        (options.parsed().map_err(raised)?, outcome, confidence);
    Problem::made(py, || match source {
        Source::Bytes(bytes) => io::estimate_bytes(&bytes, &log),
        Source::File(path) => io::estimate_file(path, &log),
        Source::Cells(rows) => io::estimate_cells(&cells(rows), &log),
    })
}
