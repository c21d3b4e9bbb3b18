//! The names that a spreadsheet gives to columns and cells.

use crate::diagnostic::Diagnostic;

/// A cell's name, such as C4. Rows count from 1, and columns from 0.
pub(in crate::io) fn address(row: u64, column: u32) -> String {
    format!("{}{row}", letters(column))
}

/// Puts a cell in front of a fault.
pub(in crate::io) fn at_cell(row: u64, column: u32, fault: Diagnostic) -> Diagnostic {
    fault.placed(Some(row), Some(column), &format!("cell {}: ", address(row, column)))
}

pub(in crate::io) fn letters(column: u32) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    if column < 26 { last.into() } else { format!("{}{last}", letters(column / 26 - 1)) }
}

/// The row and the column, both from 0, of a name such as C4.
pub(in crate::io) fn position(name: &str) -> Option<(u32, u32)> {
    let (letters, digits) = name.split_at(name.find(|c: char| c.is_ascii_digit())?);
    let column = letters.to_ascii_uppercase().bytes().try_fold(0u32, |column, letter| {
        let digit = letter.is_ascii_uppercase().then(|| u32::from(letter - b'A') + 1)?;
        column.checked_mul(26)?.checked_add(digit)
    })?;
    Some((digits.parse::<u32>().ok()?.checked_sub(1)?, column.checked_sub(1)?))
}
