//! The readers, with their errors as data. `load` has the public ones.

use std::io::Read;

use super::layouts::{LogLayout, ProblemLayout};
use super::sheet::{Cell, Grid};
use super::{LogOptions, TableOptions, input};
use crate::Problem;
use crate::diagnostic::Result;

pub fn problem(bytes: &[u8], options: &TableOptions) -> Result<Problem> {
    input::read_bytes(bytes, options, &mut ProblemLayout::new(options))
}

pub fn problem_cells(rows: &[Vec<Cell>], options: &TableOptions) -> Result<Problem> {
    Grid::from_cells(rows, options)?.read(&mut ProblemLayout::new(options))
}

pub fn log(log: impl Read, options: &LogOptions) -> Result<Problem> {
    input::read_stream(log, &options.table, &mut LogLayout::new(options)?)
}

pub fn log_cells(rows: &[Vec<Cell>], options: &LogOptions) -> Result<Problem> {
    Grid::from_cells(rows, &options.table)?.read(&mut LogLayout::new(options)?)
}
