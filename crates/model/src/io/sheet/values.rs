//! The numbers of one table. They share a decimal mark and a currency.

use std::cell::{OnceCell, RefCell};

use super::cell::Value;
use super::column::Column;
use super::fault::{Fault, Reading};
use super::grid::Row;
use super::table::Table;
use crate::diagnostic::{Diagnostic, Kind, Result, option};
use crate::io::DecimalMark;
use crate::io::number::{Spelled, evidence, is_grouped_money, is_vague_currency, same_currency};
use crate::io::wording::quoted;
use crate::say;

/// A number, and how it was written.
#[derive(Clone, Copy)]
pub(in crate::io) struct Quantity {
    /// A percentage is already divided by 100.
    pub value: f64,
    pub percent: bool,
    /// Whether it is a fraction, or comes from a division.
    pub quotient: bool,
    pub currency: Option<&'static str>,
}

impl Quantity {
    pub fn plain(value: f64) -> Self {
        Self { value, percent: false, quotient: false, currency: None }
    }
}

/// What a table has shown of its numbers, in the batches so far.
#[derive(Clone, Default)]
pub(in crate::io) struct Conventions {
    /// Whether some cell can only have a decimal point, and whether some can only have a comma.
    evidence: (bool, bool),
    /// The first cell with two readings: whether it was read with a point, and the error if not.
    relied_on: Option<(bool, Diagnostic)>,
    /// The currency, and a cell that is in it.
    currency: Option<(&'static str, String)>,
}

pub(in crate::io) struct Numbers<'a> {
    table: &'a Table<'a>,
    /// The columns that are read as numbers. Only they tell of the decimal mark.
    columns: Vec<u32>,
    given: Option<DecimalMark>,
    /// With this batch's evidence, which is gathered only if it is needed.
    evidence: OnceCell<(bool, bool)>,
    known: RefCell<Conventions>,
}

impl<'a> Numbers<'a> {
    pub fn new<'b>(
        table: &'a Table<'a>,
        columns: impl IntoIterator<Item = &'b Column>,
        given: Option<DecimalMark>,
    ) -> Self {
        let mut columns = Vec::from_iter(columns.into_iter().map(|column| column.index));
        columns.sort_unstable();
        Self { table, columns, given, evidence: OnceCell::new(), known: RefCell::default() }
    }

    /// For a later batch of the table.
    pub fn after(self, earlier: &Conventions) -> Self {
        Self { known: earlier.clone().into(), ..self }
    }

    /// What the next batch needs to know. It fails if this one belies how an earlier one was read.
    pub fn conventions(&self) -> Result<Conventions> {
        let evidence = self.evidence();
        let known = Conventions { evidence, ..self.known.borrow().clone() };
        match (&known.relied_on, evidence) {
            (Some((true, error)), (_, true)) | (Some((false, error)), (true, _)) => {
                Err(error.clone())
            }
            _ => Ok(known),
        }
    }

    /// Whether some number has two readings, and nothing so far tells which is meant.
    pub fn is_undecided(&self) -> bool {
        self.given.is_none()
            && self.evidence() == (false, false)
            && self.spelled().any(|number| number.certain().is_none())
    }

    /// The number in a cell.
    pub fn read(&self, row: Row<'_>, column: &Column) -> Reading<Quantity> {
        let blamed = |fault| column.blame(row, fault);
        let currency = row.currency(column.index);
        Err(match row.get(column.index) {
            Some(Value::Number(value)) => {
                return Ok(Quantity { currency, ..Quantity::plain(value) });
            }
            Some(Value::Share(value)) => {
                return Ok(Quantity { percent: true, ..Quantity::plain(value) });
            }
            Some(Value::Text(text)) => {
                if let Some(number) = Spelled::parse(text) {
                    let Spelled { percent, fraction: quotient, currency, .. } = number;
                    let value = self.settle(text, number, blamed)?;
                    return Ok(Quantity { value, percent, quotient, currency });
                }
                let error =
                    blamed(say!("{} is not a number", quoted(text)).of_kind(Kind::NotANumber));
                // `12k` and `10-20` are figures that papu cannot read, not gaps in the data.
                let is_figure = text.contains(char::is_numeric) && text != "#DIV/0!";
                if is_figure { Fault::Wrong(error) } else { Fault::Missing(error) }
            }
            Some(Value::Date(text)) => {
                Fault::Wrong(blamed(say!("this is a date or a time, {text}, not a number")))
            }
            Some(value @ (Value::Broken(_) | Value::Failed(_))) => column.broken(row, value),
            None => Fault::Missing(blamed(say!("it is empty, but a number is needed"))),
        })
    }

    /// Refuses a cell's currency if other amounts are in another.
    pub fn check_currency(&self, sign: &'static str, row: Row<'_>, column: &Column) -> Result<()> {
        let currency = &mut self.known.borrow_mut().currency;
        match currency {
            Some((first, place)) if !same_currency(first, sign) => {
                let fault =
                    format!("this is in {sign}, but {place} is in {first}; use one currency");
                return Err(column.blame(row, say!("{fault}")));
            }
            // After `kr` and `SEK`, `NOK` is another currency.
            Some((first, _)) if *first == sign || !is_vague_currency(first) => {}
            _ => *currency = Some((sign, column.address(row))),
        }
        Ok(())
    }

    fn settle(
        &self,
        text: &str,
        number: Spelled,
        blamed: impl Fn(Diagnostic) -> Diagnostic,
    ) -> Result<f64> {
        let value = match (self.given, number.point, number.comma) {
            (Some(DecimalMark::Point), value, _) | (Some(DecimalMark::Comma), _, value) => value,
            (None, Some(point), Some(comma)) if point != comma => {
                let unclear = || {
                    blamed(say!(
                        "{} is {point} with a decimal point, but {comma} with a decimal comma; \
                         say which with {} or {}",
                        quoted(text),
                        option("decimal-mark").text("point"),
                        option("decimal-mark").text("comma")
                    ))
                };
                let is_point = match self.evidence() {
                    (true, false) => true,
                    (false, true) => false,
                    (false, false) if self.table.grid.points && text.contains('.') => true,
                    (false, false) if is_grouped_money(text) => true,
                    _ => return Err(unclear()),
                };
                self.known.borrow_mut().relied_on.get_or_insert_with(|| (is_point, unclear()));
                Some(if is_point { point } else { comma })
            }
            (None, point, comma) => point.or(comma),
        };
        value.ok_or_else(|| {
            let mark = if self.given == Some(DecimalMark::Comma) { "comma" } else { "point" };
            let cause = say!("{} is not a number with a decimal {mark}", quoted(text));
            blamed(cause.advise(say!("{} says that the table has one", option("decimal-mark"))))
        })
    }

    /// The numbers that are written as text.
    fn spelled(&self) -> impl Iterator<Item = Spelled> {
        let cells = self.table.body.iter().flat_map(|row| row.cells());
        let used = cells.filter(|(column, _)| self.columns.binary_search(column).is_ok());
        used.filter_map(|(_, value)| match value {
            Value::Text(text) => Spelled::parse(text),
            _ => None,
        })
    }

    fn evidence(&self) -> (bool, bool) {
        *self.evidence.get_or_init(|| evidence(self.known.borrow().evidence, self.spelled()))
    }
}
