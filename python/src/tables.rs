//! Problems and logs from files, bytes and data frames.

use std::io::Read;
use std::path::PathBuf;

use papu::io::{self, LogOptions, TableOptions};
use papu_model::diagnostic;
use papu_model::io::{files, read};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::errors::{in_keywords, raised};
use crate::keywords::options;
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

pub fn cells(rows: Vec<Vec<Option<Cell>>>) -> Vec<Vec<io::Cell>> {
    let cell = |cell| match cell {
        None => io::Cell::Empty,
        Some(Cell::Number(value)) => io::Cell::Number(value),
        Some(Cell::Text(text)) => io::Cell::Text(text),
    };
    rows.into_iter().map(|row| row.into_iter().map(cell).collect()).collect()
}

#[pyfunction]
pub fn parse_spread(text: &str) -> PyResult<f64> {
    io::parse_spread(text).map_err(raised)
}

#[pyfunction]
pub fn parse_scaled(text: &str) -> PyResult<(f64, f64)> {
    io::parse_scaled(text).map_err(raised)
}

#[pyfunction]
pub fn load(py: Python<'_>, source: Source, table: Bound<'_, PyAny>) -> PyResult<Problem> {
    let options: TableOptions = options(&table)?;
    let from_bytes = |bytes: &[u8]| in_keywords(read::problem(bytes, &options));
    Problem::made(py, || match source {
        Source::Bytes(bytes) => from_bytes(&bytes),
        Source::File(path) => files::load(&path, from_bytes),
        Source::Cells(rows) => in_keywords(read::problem_cells(&cells(rows), &options)),
    })
}

#[pyfunction]
pub fn estimate(
    source: Bound<'_, PyAny>,
    table: Bound<'_, PyAny>,
    log: Bound<'_, PyAny>,
    advance: Py<PyAny>,
) -> PyResult<Problem> {
    let mut all: LogOptions = options(&log)?;
    all.table = options(&table)?;
    let problem = read_log(source, advance, |log| match log {
        Log::Bytes(bytes) => read::log(bytes, &all),
        Log::Cells(rows) => read::log_cells(rows, &all),
    });
    problem.map(Problem)
}

/// A log as a reader takes it.
pub enum Log<'a> {
    Bytes(&'a mut dyn Read),
    Cells(&'a [Vec<io::Cell>]),
}

/// Reads a log without the GIL. The source may also be a function that gives the next bytes.
/// `advance` is told of each read.
pub fn read_log<T: Send>(
    source: Bound<'_, PyAny>,
    advance: Py<PyAny>,
    read: impl Fn(Log) -> diagnostic::Result<T> + Sync,
) -> PyResult<T> {
    let (py, mut watch) = (source.py(), Watched::new(advance));
    let mut from = |bytes: &mut dyn Read| in_keywords(read(Log::Bytes(&mut watch.over(bytes))));
    let found = match source.is_callable() {
        true => {
            let mut parts = Parts::new(source.unbind());
            py.detach(|| from(&mut parts))
        }
        false => {
            let source = source.extract()?;
            py.detach(|| match source {
                Source::Bytes(bytes) => from(&mut &*bytes),
                Source::File(path) => io::open(&path)
                    .and_then(|mut file| from(&mut file))
                    .map_err(|error| error.at(path.display())),
                Source::Cells(rows) => in_keywords(read(Log::Cells(&cells(rows)))),
            })
        }
    };
    watch.stop.map_or(found.map_err(raised), Err)
}
