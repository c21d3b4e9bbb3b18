//! The numbers of one table. They share a decimal mark and a currency.

use std::cell::OnceCell;

use super::grid::{Row, Value};
use super::header::{Column, Table};
use super::number::{Spelled, is_grouped_money, same_currency};
use crate::error::require;
use crate::io::DecimalMark;
use crate::io::wording::quoted;
use crate::{Error, Result};

pub(in crate::io) struct Numbers<'a> {
    table: &'a Table<'a>,
    /// The columns that are read as numbers. Only they tell of the decimal mark.
    columns: Vec<u32>,
    given: Option<DecimalMark>,
    /// Whether some cell can only have a decimal point, and whether some can only have a comma.
    evidence: OnceCell<(bool, bool)>,
    /// The first currency met, and its cell.
    currency: OnceCell<(&'static str, String)>,
}

impl<'a> Numbers<'a> {
    pub fn new(table: &'a Table<'a>, mut columns: Vec<u32>, given: Option<DecimalMark>) -> Self {
        columns.sort_unstable();
        Self { table, columns, given, evidence: OnceCell::new(), currency: OnceCell::new() }
    }

    /// A reward or a cost.
    pub fn amount(&self, row: Row<'_>, column: &Column) -> Result<f64> {
        let read = || {
            let (value, percent, currency) = self.read(row, column)?;
            require!(!percent, "this is a percentage, but an amount is needed");
            if let Some(sign) = currency.or_else(|| self.table.grid.currency(row, column.index)) {
                let (first, place) = self.currency.get_or_init(|| (sign, column.address(row)));
                require!(
                    same_currency(first, sign),
                    "this is in {sign}, but cell {place} is in {first}; use one currency"
                );
            }
            Ok(value)
        };
        read().map_err(|error| column.blame(row, error))
    }

    /// A probability or a count, and whether it was written as a percentage.
    pub fn frequency(&self, row: Row<'_>, column: &Column) -> Result<(f64, bool)> {
        let read = || {
            let (value, percent, currency) = self.read(row, column)?;
            require!(currency.is_none(), "this is money, but a probability or a count is needed");
            Ok((value, percent))
        };
        read().map_err(|error| column.blame(row, error))
    }

    fn read(&self, row: Row<'_>, column: &Column) -> Result<(f64, bool, Option<&'static str>)> {
        let fault = match row.get(column.index) {
            Some(Value::Number(value)) => return Ok((value, false, None)),
            Some(Value::Share(value)) => return Ok((value, true, None)),
            Some(Value::Text(text)) => match Spelled::parse(text) {
                Some(number) => {
                    return Ok((self.settle(text, number)?, number.percent, number.currency));
                }
                None if ["-", "–", "—"].contains(&text) => {
                    "a dash is not a number; for none, write 0".into()
                }
                None => format!("{} is not a number", quoted(text)),
            },
            Some(Value::Date(text)) => format!("this is a date or a time, {text}, not a number"),
            Some(Value::Broken(cause)) => format!("it {cause}"),
            None => "it is empty, but a number is needed; for none, write 0".into(),
        };
        Err(Error::Input(fault))
    }

    fn settle(&self, text: &str, number: Spelled) -> Result<f64> {
        let value = match (self.given, number.point, number.comma) {
            (Some(DecimalMark::Point), value, _) | (Some(DecimalMark::Comma), _, value) => value,
            (None, Some(point), Some(comma)) if point != comma => Some(match self.evidence() {
                (true, false) => point,
                (false, true) => comma,
                (false, false) if self.table.grid.points && text.contains('.') => point,
                (false, false) if is_grouped_money(text) => point,
                _ => {
                    return Err(Error::Input(format!(
                        "{} is {point} with a decimal point, but {comma} with a decimal comma; \
                         say which with --decimal-mark point or --decimal-mark comma",
                        quoted(text)
                    )));
                }
            }),
            (None, point, comma) => point.or(comma),
        };
        value.ok_or_else(|| {
            Error::Input(format!("{} is not a number with the given --decimal-mark", quoted(text)))
        })
    }

    fn evidence(&self) -> (bool, bool) {
        *self.evidence.get_or_init(|| {
            let cells = self.table.body.iter().flat_map(|row| row.cells());
            let used = cells.filter(|(column, _)| self.columns.binary_search(column).is_ok());
            let numbers = used.filter_map(|(_, value)| match value {
                Value::Text(text) => Spelled::parse(text),
                _ => None,
            });
            numbers.fold((false, false), |(point, comma), number| {
                (point || number.comma.is_none(), comma || number.point.is_none())
            })
        })
    }
}
