//! The scenarios' weights: a column beside the types, or a row under the columns of costs.

use std::collections::HashMap;

use super::names::literal;
use super::rows::Rows;
use super::terms;
use super::typed::TypeColumns;
use super::types::Types;
use crate::diagnostic::{Result, option};
use crate::io::formula::Field;
use crate::io::sheet::{Column, Fault, Numbers, Quantity, Row, Table};
use crate::io::wording::{number_text, quoted};
use crate::{CostSet, FiniteCosts, limits, require, say};

/// A weight, and where it is written.
#[derive(Clone, Copy)]
struct Weight<'a> {
    number: Quantity,
    row: Row<'a>,
    column: &'a Column,
}

/// Each type's weight, which one of its rows must have, and the others may repeat. None if the
/// column is absent or empty.
pub(super) fn of_types(
    table: &Table<'_>,
    (columns, types): (&TypeColumns<'_>, &Types),
    rows: &Rows<'_>,
    numbers: &Numbers<'_>,
) -> Result<Option<Vec<f64>>> {
    let Some(column) = columns.weights else { return Ok(None) };
    let mut written = HashMap::<String, Vec<Row<'_>>>::new();
    for &row in table.body.iter().filter(|row| row.get(column.index).is_some()) {
        let name = columns.label(row).unwrap_or_default();
        written.entry(literal(&name).into()).or_default().push(row);
    }
    let mut weights = Vec::new();
    for (name, places) in types.names.iter().zip(&types.places) {
        let read = places.iter().map(|&at| rows.actions[at].1);
        // A weight that is written once may be in a row that was left out.
        let all = written.get(name).into_iter().flatten().copied();
        weights.push(match agreed(read, column, name, numbers)? {
            None => agreed(all, column, name, numbers)?,
            found => found,
        });
    }
    if weights.iter().all(Option::is_none) {
        return Ok(None);
    }
    let needed = |(k, weight): (usize, Option<_>)| {
        weight.ok_or_else(|| {
            let name = quoted(&types.names[k]);
            let cause = format!("the type {name} has no weight, but others do; give it one");
            column.blame(rows.actions[types.places[k][0]].1, say!("{cause}"))
        })
    };
    values(&weights.into_iter().enumerate().map(needed).collect::<Result<Vec<_>>>()?).map(Some)
}

/// Weighs the set that these columns of costs gave, by a row. It warns if they gave no scenarios.
pub(super) fn apply_row(
    row: Row<'_>,
    set: Option<&mut CostSet>,
    fields: &[Field<'_>],
    numbers: &Numbers<'_>,
) -> Result<Option<String>> {
    let Some(CostSet::Finite(set @ FiniteCosts { names: Some(_), .. })) = set else {
        let why = "since their columns were not read as scenarios";
        return Ok(Some(format!("ignored the weights in {}, {why}", row.place())));
    };
    let needed = |column| {
        let lacking = || say!("each scenario needs a weight, if any has one");
        weight(row, column, numbers)?.ok_or_else(|| column.blame(row, lacking()))
    };
    let weights = fields.iter().filter_map(Field::column).map(needed);
    set.weights = Some(values(&weights.collect::<Result<Vec<_>>>()?)?);
    Ok(None)
}

/// Refuses a reward for the weights, which would leave it open whether they are an outcome.
pub(super) fn check_rewards(row: Row<'_>, column: &Column, numbers: &Numbers<'_>) -> Result<()> {
    let cause = say!("beside a column of types this one holds their weights, which have no reward")
        .advise("empty this cell")
        .advise_after(" or, ", say!("if it is an outcome, name it in {}", option("outcomes")));
    require!(numbers.read(row, column).is_err(), "{}", column.blame(row, cause));
    Ok(())
}

fn agreed<'a>(
    rows: impl Iterator<Item = Row<'a>>,
    column: &'a Column,
    name: &str,
    numbers: &Numbers<'_>,
) -> Result<Option<Weight<'a>>> {
    let mut found = None;
    for row in rows {
        let Some(next) = weight(row, column, numbers)? else { continue };
        let first = *found.get_or_insert(next);
        if first.number.value != next.number.value {
            let cause = format!(
                "the type {} has the weight {} here, but {} in {}; a type has one weight",
                quoted(name),
                number_text(next.number.value),
                number_text(first.number.value),
                first.row.place()
            );
            return Err(column.blame(row, say!("{cause}")));
        }
    }
    Ok(found)
}

/// None if the cell is blank.
fn weight<'a>(
    row: Row<'a>,
    column: &'a Column,
    numbers: &Numbers<'_>,
) -> Result<Option<Weight<'a>>> {
    let number = match numbers.read(row, column) {
        Err(Fault::Missing(_)) if terms::is_blank(row, column) => return Ok(None),
        found => found.map_err(Fault::error)?,
    };
    limits::check_not_negative(number.value, || "the weight".into())
        .map_err(|error| column.blame(row, error))?;
    Ok(Some(Weight { number, row, column }))
}

/// Beside 75%, a bare 25 would be a hundred times what was meant.
fn values(weights: &[Weight<'_>]) -> Result<Vec<f64>> {
    let share = weights.iter().find(|weight| weight.number.percent);
    let bare = weights.iter().find(|weight| !weight.number.percent && weight.number.value > 1.0);
    if let Some((share, bare)) = share.zip(bare) {
        let cause = format!(
            "this weight is no percentage, but that in {} is; write them all in one way",
            share.column.address(share.row)
        );
        return Err(bare.column.blame(bare.row, say!("{cause}")));
    }
    Ok(weights.iter().map(|weight| weight.number.value).collect())
}
