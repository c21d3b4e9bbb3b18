//! `--action`: a row's name, from one column or several.

use super::field::Field;
use crate::io::parse_names;
use crate::io::sheet::{Column, Fault, Numbers, Reading, Row, Table};
use crate::io::wording::tidy;
use crate::{Error, Result};

/// What stands between the parts of a name. A comma would need quotes in `--costs`.
const JOINT: &str = " / ";

pub(in crate::io) struct Names<'a>(pub Vec<Field<'a>>);

impl<'a> Names<'a> {
    pub fn bind(table: &'a Table<'_>, text: &str) -> Result<Self> {
        let parts = match table.column(text)? {
            Some(column) => return Ok(Self(vec![Field::of(column)])),
            None => parse_names(text).map_err(|error| error.at("--action"))?,
        };
        // A text in quotes names the one action of a log that has no column for it.
        let bind = |part: &String| match part.starts_with('\'') {
            true => Field::bind_any(table, part, "--action"),
            false => Field::bind(table, part, "--action"),
        };
        parts.iter().map(bind).collect::<Result<_>>().map(Self)
    }

    pub fn columns(&self) -> impl Iterator<Item = &'a Column> {
        self.0.iter().flat_map(|field| field.columns.iter().copied())
    }

    /// A part that is empty is left out, as for a model that has no such setting.
    pub fn of(&self, row: Row<'_>, numbers: &Numbers<'_>) -> Reading<String> {
        let mut name = String::new();
        for field in &self.0 {
            match field.label(row, numbers) {
                Ok(part) => name.extend([if name.is_empty() { "" } else { JOINT }, &tidy(&part)]),
                Err(Fault::Missing(_))
                    if field.column().is_some_and(|c| row.get(c.index).is_none()) => {}
                Err(fault) => return Err(fault),
            }
        }
        if let (true, Some(first)) = (name.is_empty(), self.0.first()) {
            let cause = "it is empty, but it must name an action; a row of units or notes must go";
            return Err(Fault::Missing(first.blame(row, Error::Input(cause.into()))));
        }
        Ok(name)
    }
}
