//! Problems and logs from files, bytes and data frames.

use std::path::PathBuf;

use papu::io::{self, Costs, LogOptions, Rewards, TableOptions};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::errors::raised;
use crate::problem::Problem;
use crate::stream::{Parts, Watched};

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
    total: Option<String>,
    filters: Vec<String>,
    skip_missing: bool,
    costs: Option<Vec<f64>>,
    cost_names: Option<Vec<String>>,
}

impl Options {
    fn parsed(self) -> papu::Result<TableOptions> {
        let mut options = TableOptions::default();
        options.rewards = self.rewards.map(|rewards| match self.reward_names {
            Some(names) => Rewards::Named(names.into_iter().zip(rewards).collect()),
            None => Rewards::List(rewards),
        });
        options.costs = self.costs.map(|costs| match self.cost_names {
            Some(names) => Costs::Named(names.into_iter().zip(costs).collect()),
            None => Costs::List(costs),
        });
        (options.total, options.filters) = (self.total, self.filters);
        options.skip_missing = self.skip_missing;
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

#[derive(FromPyObject)]
pub struct Log {
    outcome: Option<String>,
    confidence: f64,
    bins: Option<Vec<f64>>,
    actions: Option<Vec<String>>,
}

/// The source may also be a function that gives the next bytes. `advance` is told of each read.
#[pyfunction]
pub fn estimate(
    py: Python<'_>,
    source: Bound<'_, PyAny>,
    options: Options,
    log: Log,
    advance: Py<PyAny>,
) -> PyResult<Problem> {
    let mut all = LogOptions::default();
    all.table = options.parsed().map_err(raised)?;
    (all.outcome, all.confidence, all.bins, all.actions) =
        (log.outcome, log.confidence, log.bins, log.actions);
    let mut watch = Watched::new(advance);
    let problem = match source.is_callable() {
        true => {
            let parts = Parts::new(source.unbind());
            Problem::made(py, || io::estimate_reader(watch.over(parts), &all))
        }
        false => {
            let source = source.extract()?;
            Problem::made(py, || match source {
                Source::Bytes(bytes) => io::estimate_reader(watch.over(&*bytes), &all),
                Source::File(path) => io::open(&path)
                    .and_then(|file| io::estimate_reader(watch.over(file), &all))
                    .map_err(|error| error.at(path.display())),
                Source::Cells(rows) => io::estimate_cells(&cells(rows), &all),
            })
        }
    };
    watch.stop.map_or(problem, Err)
}
