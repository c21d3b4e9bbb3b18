//! The readers, with their errors as data. `load` has the public ones.

use std::io::Read;

use super::layouts::{LogLayout, ProblemLayout};
use super::log::PeriodLayout;
use super::sheet::{Cell, Grid};
use super::{LogOptions, PeriodOptions, TableOptions, input};
use crate::diagnostic::Result;
use crate::{Problem, Seen};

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

pub fn period(log: impl Read, problem: &Problem, options: &PeriodOptions) -> Result<Seen> {
    input::read_stream(log, &options.table, &mut PeriodLayout::new(problem, options)?)
}

pub fn period_cells(
    rows: &[Vec<Cell>],
    problem: &Problem,
    options: &PeriodOptions,
) -> Result<Seen> {
    Grid::from_cells(rows, &options.table)?.read(&mut PeriodLayout::new(problem, options)?)
}
