//! The values within a formula, and each as a number, a text, a date or a truth.

use std::borrow::Cow;

use dashu_ratio::RBig;

use super::dates::Moment;
use crate::diagnostic::{Diagnostic, Piece};
use crate::io::number::Spelled;
use crate::io::sheet::labels::{may_be_missing, name_key, truth};
use crate::io::sheet::{Column, Fault, Numbers, Quantity, Reading, Row, Value};
use crate::io::wording::{number_text, quoted};
use crate::{decimal, say};

pub(super) enum Operand<'a> {
    /// What it holds is settled by its use.
    Cell(&'a Column),
    Text(&'a str),
    Number(Exact),
    Date(Moment),
    Truth(bool),
}

pub(super) struct Exact {
    pub value: RBig,
    pub percent: bool,
    pub quotient: bool,
    /// Whether it is a number in the formula itself, with no percent sign.
    pub bare: bool,
}

impl Exact {
    pub fn of(value: RBig) -> Self {
        Self { value, percent: false, quotient: false, bare: false }
    }
}

/// The row in which a formula is worked out.
pub(super) struct Scope<'a> {
    pub row: Row<'a>,
    pub columns: &'a [&'a Column],
    pub numbers: &'a Numbers<'a>,
    /// Puts the row and the formula in front of an error.
    pub blame: &'a dyn Fn(Diagnostic) -> Diagnostic,
}

impl<'a> Scope<'a> {
    pub fn wrong(&self, cause: impl Piece) -> Fault {
        Fault::Wrong((self.blame)(say!("{}", cause)))
    }

    pub fn finite(&self, value: &RBig) -> Reading<f64> {
        let near = decimal::nearest(value);
        near.is_finite().then_some(near + 0.0).ok_or_else(|| self.wrong("the result is too large"))
    }

    pub fn date(&self, operand: &Operand<'a>) -> Option<Moment> {
        match operand {
            Operand::Date(date) => Some(*date),
            Operand::Text(text) => Moment::parse(text),
            Operand::Cell(column) => match self.row.get(column.index)? {
                Value::Text(text) | Value::Date(text) => Moment::parse(text),
                _ => None,
            },
            _ => None,
        }
    }

    /// True and false count as 1 and 0.
    pub fn number(&self, operand: Operand<'a>) -> Reading<Exact> {
        let counted = |value: bool| Exact::of(u8::from(value).into());
        match operand {
            Operand::Number(number) => Ok(number),
            Operand::Truth(value) => Ok(counted(value)),
            Operand::Cell(column) => {
                if let Some(Value::Text(text)) = self.row.get(column.index)
                    && let Some(value) = truth(text)
                {
                    return Ok(counted(value));
                }
                let Quantity { value, percent, quotient, .. } =
                    self.numbers.read(self.row, column)?;
                Ok(Exact { percent, quotient, ..Exact::of(decimal::exact(value)) })
            }
            Operand::Text(text) => {
                let written = || Spelled::parse(text)?.point.map(decimal::exact).map(Exact::of);
                let number = truth(text).map(counted).or_else(written);
                number.ok_or_else(|| self.wrong(format!("{} is not a number", quoted(text))))
            }
            Operand::Date(_) => Err(self.wrong("a date is not a number")),
        }
    }

    pub fn quantity(&self, operand: Operand<'a>) -> Reading<Quantity> {
        let Exact { value, percent, quotient, .. } = self.number(operand)?;
        Ok(Quantity { value: self.finite(&value)?, percent, quotient, currency: None })
    }

    pub fn text(&self, operand: &Operand<'a>) -> Reading<Cow<'a, str>> {
        match operand {
            Operand::Cell(column) => column.text(self.row),
            Operand::Text(text) => Ok((*text).into()),
            Operand::Truth(value) => Ok(value.to_string().into()),
            Operand::Number(number) => Ok(number_text(self.finite(&number.value)?).into()),
            Operand::Date(_) => Err(self.wrong("this is a date; compare it with another")),
        }
    }

    pub fn truth(&self, operand: Operand<'a>) -> Reading<bool> {
        if let Operand::Truth(value) = operand {
            return Ok(value);
        }
        let text = self.text(&operand)?;
        match &*name_key(&text) {
            "true" | "yes" | "1" => Ok(true),
            "false" | "no" | "0" => Ok(false),
            _ => {
                let cause = "is neither true nor false; compare it with something, as in x>0";
                let fault = self.wrong(format!("{} {cause}", quoted(&text)));
                Err(if may_be_missing(&text) { Fault::Missing(fault.error()) } else { fault })
            }
        }
    }
}
