//! CSV and TSV, whole or in batches.

use super::address::address;
use super::cell::Value;
use super::fields::{self, Field, Start, line_break, outside_quotes};
use super::grid::{Grid, Row, Written};
use super::header::Header;
use super::layout::{Layout, Made};
use super::table::Table;
use crate::diagnostic::Result;
use crate::io::number::Spelled;
use crate::io::text::Text;
use crate::limits;

/// How many bytes the choice of a delimiter rests on.
const SAMPLE: usize = 1 << 16;

pub(in crate::io) fn read<T: Made>(text: &mut Text<'_>, layout: &mut dyn Layout<T>) -> Result<T> {
    let start = text.as_str().trim_start_matches('\u{feff}');
    let (delimiter, rest) = declared(start).unwrap_or_else(|| (detected(start), start));
    text.consume(text.as_str().len() - rest.len());
    let (mut first_row, mut settled, mut quotes) = (0, None, Quotes::default());
    loop {
        let may_be_lone = settled.as_ref().is_none_or(Header::is_lone);
        let (grid, next) = batch(text, (delimiter, &mut quotes), first_row, may_be_lone)?;
        let is_last = text.is_whole();
        if is_last || next.offset > 0 {
            let (was_settled, header) = match settled.take() {
                Some(header) => (true, header),
                None => (false, Header::find(&grid, layout)?),
            };
            let has_data = grid.rows().next_back().is_some_and(|row| row.number() > header.row);
            let mut taken = false;
            if is_last {
                let made = layout.finish(&Table::below(&header, &grid)?)?;
                return Ok(made.with_warnings(quotes.warning));
            } else if let Some(batches) = layout.batches().filter(|_| has_data) {
                let table = Table::below(&header, &grid)?;
                // The next, doubled batch must still be within the limits.
                taken = batches.is_ready(&table) || grid.size() > limits::FILE_BYTES / 2;
                if taken {
                    batches.take(&table)?;
                    text.consume(next.offset);
                    first_row = next.row;
                }
            }
            settled = (taken || was_settled).then_some(header);
        }
        text.extend(|| format!("row {}", u64::from(next.row) + 1))?;
    }
}

/// The rows that are wholly in the text, and where the others start. Unless the file ends, the
/// batch ends with a full row, since a lone cell is a note only if no full row follows it. If the
/// table `may_be_lone`, with one column, a batch that has no full row ends with any.
fn batch(
    text: &Text<'_>,
    (delimiter, quotes): (u8, &mut Quotes),
    first_row: u32,
    mut may_be_lone: bool,
) -> Result<(Grid, Start)> {
    let mut grid = Grid::default();
    (grid.commas, grid.points) = (delimiter == b',', delimiter == b',');
    let (mut next, mut starts_with_quote) = (Start { offset: 0, row: first_row }, false);
    fields::split(text.as_str(), delimiter, first_row, text.is_whole(), |field| {
        grid.push(field.row, field.column, Value::Text(field.text))?;
        quotes.watch(&field, delimiter);
        if field.column == 0 {
            starts_with_quote = field.is_quoted;
        }
        if let Some(after) = field.ends_row {
            grid.set_written(field.row, Written { fields: field.column + 1, starts_with_quote });
            let is_this = |row: &Row<'_>| row.number() == u64::from(after.row);
            let is_full = grid.rows().next_back().filter(is_this).map(Row::is_full);
            may_be_lone &= is_full != Some(true);
            if is_full.is_some_and(|is_full| is_full || may_be_lone) {
                next = after;
            }
        }
        Ok(())
    })?;
    if !text.is_whole() {
        grid.truncate(next.row);
    }
    Ok((grid, next))
}

/// Looks for a quote that was meant as text, in a file that was written with no quoting. If another
/// comes later in the same column, all the rows between them are read as one cell.
#[derive(Default)]
struct Quotes {
    /// How many fields the last full row had.
    width: usize,
    warning: Option<String>,
}

impl Quotes {
    fn watch(&mut self, field: &Field<'_>, delimiter: u8) {
        if field.is_quoted && self.warning.is_none() && self.holds_rows(field, delimiter) {
            self.warning = Some(format!(
                "cell {} is in quotes and spans {} lines that look like rows, but it was read as \
                 one cell; if they are rows, take out the quote that opens it",
                address(u64::from(field.row) + 1, field.column),
                field.text.lines().count()
            ));
        }
        if field.ends_row.is_some() && field.column > 0 {
            self.width = field.column as usize + 1;
        }
    }

    /// Whether each line of the field would be a full row, with what stands before or after it.
    fn holds_rows(&self, field: &Field<'_>, delimiter: u8) -> bool {
        let Some((first, rest)) = field.text.split_once('\n') else { return false };
        let (middle, last) = rest.rsplit_once('\n').unwrap_or(("", rest));
        let parts = char::from(delimiter);
        let (cells, before) = (|line: &str| line.split(parts).count(), field.column as usize);
        // Prose has commas too, but seldom a bare number between two of them.
        let is_number = |cell: &str| cell.parse::<f64>().is_ok();
        before + cells(first) == self.width
            && cells(last) == before + 1
            && middle.lines().all(|line| line.is_empty() || cells(line) == self.width)
            && (parts == '\t' || field.text.split([parts, '\r', '\n']).any(is_number))
    }
}

/// The delimiter that a first line such as `sep=;` names, and the text after that line.
fn declared(text: &str) -> Option<(u8, &str)> {
    let (line, rest) = text.split_at(text.find(['\r', '\n'])?);
    let (key, value) = line.trim_matches('"').split_at_checked(4)?;
    let delimiter = *value.as_bytes().first().filter(|b| fields::DELIMITERS.contains(b))?;
    key.eq_ignore_ascii_case("sep=").then(|| (delimiter, &rest[line_break(rest.as_bytes())..]))
}

/// The delimiter that cuts the start of the text into the most numbers and full rows.
fn detected(text: &str) -> u8 {
    let end = (0..=text.len().min(SAMPLE)).rfind(|&at| text.is_char_boundary(at));
    let sample = &text[..end.unwrap_or(0)];
    let is_whole = sample.len() == text.len();
    let score = |&delimiter: &u8| {
        let (mut telling, mut cells) = (0, 0);
        // The sample may end within quotes; what came before still counts.
        let _ = fields::split(sample, delimiter, 0, true, |field| {
            let is_number = Spelled::parse(field.text).is_some();
            telling += usize::from(field.column == 2) + usize::from(is_number);
            cells += 1;
            Ok(())
        });
        (telling, cells)
    };
    let bare = outside_quotes(sample, is_whole);
    let present = fields::DELIMITERS.into_iter().filter(|b| bare.as_bytes().contains(b));
    present.max_by_key(score).unwrap_or(b',')
}
