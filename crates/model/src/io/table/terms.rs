//! The rows `min payment` and `max payment` of a problem's table.

use super::outcomes::OutcomeFields;
use super::rows::Rows;
use crate::diagnostic::{Result, option};
use crate::io::formula::Field;
use crate::io::sheet::labels::may_be_missing;
use crate::io::sheet::{Column, Fault, Numbers, Row};
use crate::{Problem, Terms, require};

/// The problem under the floors and the caps in its table. An empty cell is 0, or no cap.
pub(super) fn apply(
    problem: Problem,
    rows: &Rows<'_>,
    outcomes: &OutcomeFields<'_>,
    numbers: &Numbers<'_>,
) -> Result<Problem> {
    let read = |row: Row<'_>, rule: &'static str| -> Result<Vec<Option<f64>>> {
        require!(
            outcomes.are_columns(),
            "{} has amounts for columns, but some outcomes are no columns; use {}",
            row.place(),
            option(rule)
        );
        let amount = |field: &Field<'_>| match field.amount(row, numbers) {
            Err(Fault::Missing(_)) if field.column().is_none_or(|c| is_blank(row, c)) => Ok(None),
            found => found.map(Some).map_err(Fault::error),
        };
        outcomes.fields.iter().map(amount).collect()
    };
    let mut terms = Terms::default();
    if let Some(row) = rows.floors {
        let floors = read(row, "min-payment")?.into_iter().map(Option::unwrap_or_default);
        terms = terms.with_min_payment(Vec::from_iter(floors));
    }
    if let Some(row) = rows.caps {
        terms = terms.with_max_payment(read(row, "max-payment")?);
    }
    let places =
        Vec::from_iter([rows.floors, rows.caps].into_iter().flatten().map(|row| row.place()));
    problem.under(terms).map_err(|error| error.at(places.join(" and ")))
}

/// Whether a cell with no number means to have none. Other words may be a slip, and a spreadsheet's
/// error, such as `#N/A`, is a number that was lost.
pub(super) fn is_blank(row: Row<'_>, column: &Column) -> bool {
    row.get(column.index)
        .map(|value| value.text())
        .is_none_or(|text| may_be_missing(&text) && !text.starts_with('#'))
}
