//! CSV and TSV.

use csv_core::{ReadFieldResult, ReaderBuilder};

use super::grid::{Grid, Value};
use super::header::address;
use super::number::Spelled;
use crate::error::require;
use crate::{Error, Result};

pub(super) fn read(text: &str) -> Result<Grid> {
    let text = text.trim_start_matches('\u{feff}');
    let (delimiter, text) = declared(text).unwrap_or_else(|| (detected(text), text));
    let mut grid = Grid::default();
    (grid.commas, grid.points) = (delimiter == b',', delimiter == b',');
    split(text, delimiter, |row, column, cell| grid.push(row, column, Value::Text(cell)))?;
    Ok(grid)
}

/// The delimiter that a first line such as `sep=;` names, and the text after that line.
fn declared(text: &str) -> Option<(u8, &str)> {
    let (line, rest) = text.split_at(text.find(['\r', '\n'])?);
    let (key, value) = line.trim_matches('"').split_at_checked(4)?;
    let delimiter = *value.as_bytes().first().filter(|b| b",;\t|".contains(b))?;
    key.eq_ignore_ascii_case("sep=").then(|| (delimiter, &rest[line_break(rest.as_bytes())..]))
}

/// The delimiter that cuts the start of the text into the most numbers and full rows.
fn detected(text: &str) -> u8 {
    let end = (0..=text.len().min(1 << 16)).rfind(|&at| text.is_char_boundary(at));
    let sample = &text[..end.unwrap_or(0)];
    let score = |&delimiter: &u8| {
        let (mut telling, mut cells) = (0, 0);
        // The sample may end within quotes; what came before still counts.
        let _ = split(sample, delimiter, |_, column, cell| {
            telling += usize::from(column == 2) + usize::from(Spelled::parse(cell).is_some());
            cells += 1;
            Ok(())
        });
        (telling, cells)
    };
    let unquoted = |b: &u8| sample.split('"').step_by(2).any(|part| part.as_bytes().contains(b));
    let present = b",|;\t".iter().copied().filter(unquoted);
    present.max_by_key(score).unwrap_or(b',')
}

fn line_break(bytes: &[u8]) -> usize {
    match bytes {
        [b'\r', b'\r', b'\n', ..] => 3,
        [b'\r', b'\n', ..] => 2,
        [b'\r' | b'\n', ..] => 1,
        _ => 0,
    }
}

/// Gives each cell with its row and column, counted as a spreadsheet would, from 0.
fn split(
    text: &str,
    delimiter: u8,
    mut take: impl FnMut(u32, u32, &str) -> Result<()>,
) -> Result<()> {
    let bytes = text.as_bytes();
    let mut parser = ReaderBuilder::new().delimiter(delimiter).build();
    let mut unquoted = vec![0; 256];
    let (mut at, mut row, mut column) = (0, 0, 0);
    while at < bytes.len() {
        at += bytes[at..].iter().take_while(|&&b| b == b' ').count();
        let start = at;
        let mut filled = None;
        if bytes.get(at) == Some(&b'"') {
            // The parser forgives a quote that is never closed, so the end is checked below.
            parser.reset();
            let mut written = 0;
            loop {
                let (state, read, wrote) =
                    parser.read_field(&bytes[at..], &mut unquoted[written..]);
                (at, written) = (at + read, written + wrote);
                match state {
                    ReadFieldResult::OutputFull => unquoted.resize(2 * unquoted.len(), 0),
                    ReadFieldResult::Field { .. } if read > 0 => break at -= 1,
                    _ => break,
                }
            }
            filled = Some(written);
        } else {
            at += bytes[at..]
                .iter()
                .take_while(|&&b| b != delimiter && b != b'\r' && b != b'\n')
                .count();
        }
        let raw = &text[start..at];
        let cell = match filled {
            Some(written)
                if raw.trim_end().ends_with('"') && raw.matches('"').count().is_multiple_of(2) =>
            {
                str::from_utf8(&unquoted[..written]).map_err(|e| Error::Failure(e.to_string()))?
            }
            Some(_) => {
                require!(
                    raw.matches('"').count().is_multiple_of(2) && !raw.contains(['\r', '\n']),
                    "cell {}: its opening quote is never closed",
                    address(u64::from(row) + 1, column)
                );
                raw
            }
            None => raw,
        };
        take(row, column, cell)?;
        match line_break(&bytes[at..]) {
            0 => (at, column) = (at + 1, column + 1),
            length => (at, row, column) = (at + length, row + 1, 0),
        }
    }
    Ok(())
}
