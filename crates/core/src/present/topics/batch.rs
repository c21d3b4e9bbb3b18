//! A batch: a row for each problem, with its bounds or its error.

use super::{bounds, sampling};
use crate::present::document::{Cell, Column, Rounding, Table};
use crate::present::number::exact;
use crate::present::style::Style;
use crate::{Objective, Solution, Value};
use papu_model::io::safe;

/// A problem's solution, or the message of its error.
pub type Answer<'a> = Result<&'a Solution, &'a str>;

/// The objective, if all the solutions have the same.
pub fn objective(answers: &[Answer]) -> Option<Objective> {
    let mut all = answers.iter().flatten().map(|found| found.objective);
    let first = all.next()?;
    all.all(|other| other == first).then_some(first)
}

/// `labels` are the first columns, each with its name.
pub fn table(style: &Style, labels: Vec<(String, Vec<String>)>, answers: &[Answer]) -> Table {
    let column = |key, cell: &dyn Fn(&Style, &Solution) -> Cell| {
        let of = |found: &Solution| cell(&style.by(found.objective), found);
        Column::new(key, answers.iter().map(|answer| answer.map(of).unwrap_or_default()))
    };
    let bound = |key, end: fn(Value) -> f64, rounding| {
        let ends = answers.iter().map(|answer| answer.ok().map(|found| end(found.value)));
        Column::numbers(key, ends, exact).rounded(rounding)
    };
    let ending = |style: &Style, found: &Solution| bounds::ending(style, found.value, found.status);
    let mut status = column("status", &ending).titled("search");
    let failed = status.cells.iter_mut().zip(answers).filter(|pair| pair.1.is_err());
    failed.for_each(|(cell, _)| *cell = Cell::phrase("error"));
    let error = |answer: &Answer| answer.err().map(|why| Cell::labelled(why, safe(why)));
    let label = |(title, names): (String, Vec<String>)| {
        Column::new("label", names.iter().map(|name| style.name(name))).named(style.name(&title))
    };
    let mut columns = Vec::from_iter(labels.into_iter().map(label));
    columns.extend([
        column("class", &|_, found| Cell::phrase(found.class.name())),
        column("objective", &|_, found| Cell::phrase(found.objective.name())),
        bound("lower", |value| value.lower, Rounding::Down),
        bound("upper", |value| value.upper, Rounding::Up),
        status,
    ]);
    if answers.iter().flatten().any(|found| found.sampling.is_some()) {
        let figure = |style: &Style, found: &Solution| {
            sampling::column(style, [found.sampling].into_iter()).cells.remove(0)
        };
        let confidence = |_: &Style, found: &Solution| {
            let at = found.sampling.map(|figure| figure.confidence);
            at.map(|at| Cell::number(at, |at| style.digits.percent(at))).unwrap_or_default()
        };
        columns.push(column("sampling", &figure).titled("bound"));
        columns.push(column("confidence", &confidence));
    }
    columns.push(Column::new("error", answers.iter().map(|one| error(one).unwrap_or_default())));
    Table::new(columns)
}
