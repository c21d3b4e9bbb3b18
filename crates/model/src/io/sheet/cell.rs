//! What one cell holds.

use std::borrow::Cow;

use crate::io::number::Spelled;
use crate::io::wording::number_text;

/// A cell of a table that is already in memory.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Cell {
    /// Nothing.
    Empty,
    /// A number. NaN, with which data frames mark a missing value, counts as empty.
    Number(f64),
    /// Text, which is read as in a CSV file.
    Text(String),
}

/// What a cell holds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::io) enum Value<T> {
    Text(T),
    Number(f64),
    /// A number that a workbook shows as a percentage: 0.6 for 60%.
    Share(f64),
    /// A date or a time, which can be a name but not a number.
    Date(T),
    /// What is wrong with a cell that has no value.
    Broken(T),
    /// A spreadsheet's error, such as `#N/A`, which stands where a value is missing.
    Failed(T),
}

impl<T> Value<T> {
    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Value<U> {
        match self {
            Self::Text(text) => Value::Text(change(text)),
            Self::Date(text) => Value::Date(change(text)),
            Self::Broken(text) => Value::Broken(change(text)),
            Self::Failed(text) => Value::Failed(change(text)),
            Self::Number(value) => Value::Number(value),
            Self::Share(value) => Value::Share(value),
        }
    }
}

impl Value<String> {
    pub fn borrowed(&self) -> Value<&str> {
        match self {
            Self::Text(text) => Value::Text(text),
            Self::Date(text) => Value::Date(text),
            Self::Broken(text) => Value::Broken(text),
            Self::Failed(text) => Value::Failed(text),
            Self::Number(value) => Value::Number(*value),
            Self::Share(value) => Value::Share(*value),
        }
    }
}

impl<'a> Value<&'a str> {
    pub fn is_number(self) -> bool {
        match self {
            Self::Text(text) => Spelled::parse(text).is_some(),
            other => matches!(other, Self::Number(_) | Self::Share(_)),
        }
    }

    pub fn text(self) -> Cow<'a, str> {
        match self {
            Self::Text(text) | Self::Date(text) | Self::Broken(text) | Self::Failed(text) => {
                text.into()
            }
            Self::Number(value) => number_text(value).into(),
            Self::Share(value) => (number_text(crate::decimal::product(value, 100.0)) + "%").into(),
        }
    }
}

/// Spaces, and marks that files gather unseen, which are trimmed from every cell.
pub(in crate::io) fn is_unseen(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{1a}')
}
