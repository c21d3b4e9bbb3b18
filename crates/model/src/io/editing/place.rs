//! The cell that an error is about. Errors are sentences that begin with their place, as
//! `Column::blame` and `Row::place` write it, or that name an action or an outcome.

use serde::Serialize;

use crate::io::sheet::address::position;

/// A cell, a row or a column of a table.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
pub struct Place {
    /// From 1, as messages count rows.
    pub row: Option<u64>,
    /// From 0.
    pub column: Option<u32>,
}

impl Place {
    /// The place with which a message begins. Of two rows or columns it is the second, which
    /// repeats the first. `labels` are the columns, each as messages name it.
    pub(super) fn leading(
        message: &str,
        mut labels: impl Iterator<Item = (u32, String)>,
    ) -> Option<Self> {
        let words = Vec::from_iter(message.splitn(5, ' ').map(|word| word.trim_end_matches(':')));
        let (row, column) = match words[..] {
            ["cell", name, ..] => {
                let (row, column) = position(name)?;
                (Some(u64::from(row) + 1), Some(column))
            }
            ["columns", _, "and", letters, ..] => (None, Some(position(&format!("{letters}1"))?.1)),
            ["rows" | "lines" | "records", _, "and", number, ..] => (number.parse().ok(), None),
            ["row" | "line" | "record", number, ..] => {
                let named = labels.find(|one| message.contains(&format!("column {}): ", one.1)));
                (number.parse().ok(), named.map(|one| one.0))
            }
            _ => return None,
        };
        Some(Self { row, column })
    }
}

/// Whether a message is about the action, the outcome or the scenario of this name.
pub(super) fn mentions(message: &str, kind: &str, name: &str) -> bool {
    message.contains(&format!("{kind} \"{name}\""))
}
