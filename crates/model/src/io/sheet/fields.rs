//! Cuts the text of CSV or TSV into fields. `csv_core` reads each quoted one. A reader of whole
//! records would not serve: it takes a quote after a space for text, drops the empty rows that a
//! cell's address counts, and lets a quote that is never closed swallow the rest of the file.

use csv_core::{ReadFieldResult, Reader, ReaderBuilder};

use super::address::address;
use crate::diagnostic::{Kind, Result};
use crate::{require, say};

/// What may part the fields. If two split a file equally well, the later in this list is chosen.
pub(super) const DELIMITERS: [u8; 4] = *b",|;\t";

/// The most bytes in a line break.
const LONGEST_BREAK: usize = 3;

/// Where a row starts.
#[derive(Clone, Copy)]
pub(super) struct Start {
    pub offset: usize,
    pub row: u32,
}

/// A field, with its row and column counted as a spreadsheet would, from 0.
pub(super) struct Field<'a> {
    pub row: u32,
    pub column: u32,
    pub text: &'a str,
    pub is_quoted: bool,
    /// If it is the last of its row, the start of the next.
    pub ends_row: Option<Start>,
}

pub(super) fn line_break(bytes: &[u8]) -> usize {
    match bytes {
        [b'\r', b'\r', b'\n', ..] => 3,
        [b'\r', b'\n', ..] => 2,
        [b'\r' | b'\n', ..] => 1,
        _ => 0,
    }
}

/// Gives each field. Unless the text `is_whole`, it stops at the first that more text could change.
pub(super) fn split(
    text: &str,
    delimiter: u8,
    first_row: u32,
    is_whole: bool,
    mut take: impl FnMut(Field<'_>) -> Result<()>,
) -> Result<()> {
    let bytes = text.as_bytes();
    let mut parser = ReaderBuilder::new().delimiter(delimiter).build();
    let mut unquoted = vec![0; 256];
    let (mut at, mut row, mut column) = (0, first_row, 0);
    let mut may_be_title = first_row == 0;
    let is_cut = |end: usize| !is_whole && end + LONGEST_BREAK > bytes.len();
    // A row that ends with a delimiter has one more field, even at the end of the text.
    while at < bytes.len() || (at == bytes.len() && column > 0) {
        at += bytes[at..].iter().take_while(|&&b| b == b' ').count();
        let rest = &bytes[at..];
        let mut end = at + memchr::memchr3(delimiter, b'\r', b'\n', rest).unwrap_or(rest.len());
        let (mut cell, mut is_quoted) = (&text[at..end], false);
        if rest.starts_with(b"\"") {
            let (read, written) = unquote(&mut parser, rest, &mut unquoted);
            if is_cut(at + read) {
                return Ok(());
            }
            // The parser forgives a quote that is never closed.
            let raw = &text[at..at + read];
            let is_paired = raw.matches('"').count().is_multiple_of(2);
            if is_paired && raw.trim_end().ends_with('"') {
                let inside = str::from_utf8(&unquoted[..written]);
                cell = inside.map_err(|error| say!("{error}").of_kind(Kind::Failure))?;
                (end, is_quoted) = (at + read, true);
            } else if is_paired && !raw.contains(['\r', '\n']) {
                (cell, end) = (raw, at + read);
            } else {
                // Many programs write TSV with no quoting, and people type titles so.
                let is_title = may_be_title && column == 0 && line_break(&bytes[end..]) > 0;
                require!(
                    delimiter == b'\t' || is_title,
                    "cell {}: its opening quote is never closed",
                    address(u64::from(row) + 1, column)
                );
            }
        }
        if is_cut(end) {
            return Ok(());
        }
        let ends = bytes.get(end) != Some(&delimiter);
        at = end + if ends { line_break(&bytes[end..]).max(1) } else { 1 };
        let next = Start { offset: at, row: row.saturating_add(1) };
        take(Field { row, column, text: cell, is_quoted, ends_row: ends.then_some(next) })?;
        may_be_title &= column == 0;
        (row, column) = if ends { (next.row, 0) } else { (row, column + 1) };
    }
    Ok(())
}

/// Reads a field that begins with a quote. Gives its length, and that of its content.
fn unquote(parser: &mut Reader, bytes: &[u8], content: &mut Vec<u8>) -> (usize, usize) {
    parser.reset();
    let (mut at, mut written) = (0, 0);
    loop {
        let (state, read, wrote) = parser.read_field(&bytes[at..], &mut content[written..]);
        (at, written) = (at + read, written + wrote);
        match state {
            ReadFieldResult::OutputFull => content.resize(2 * content.len(), 0),
            ReadFieldResult::Field { .. } if read > 0 => return (at - 1, written),
            _ => return (at, written),
        }
    }
}

/// The text without its quoted fields, whichever the delimiter is. A quote within a field, as in
/// `5" disks`, opens none, and nor does one that is never closed.
pub(in crate::io) fn outside_quotes(text: &str, is_whole: bool) -> String {
    let is_edge = |c: char| c == '\r' || c == '\n' || DELIMITERS.map(char::from).contains(&c);
    let (mut bare, mut rest) = (String::new(), text);
    while let Some((before, after)) = rest.split_once('"') {
        bare += before;
        let opens = bare.trim_end_matches(' ').chars().next_back().is_none_or(is_edge);
        bare.push('"');
        rest = after;
        if opens {
            let mut inside = after;
            let tail = loop {
                match inside.split_once('"') {
                    Some((_, tail)) if tail.starts_with('"') => inside = &tail[1..],
                    found => break found.map(|(_, tail)| tail),
                }
            };
            match tail {
                Some(tail) if tail.trim_start_matches(' ').chars().next().is_none_or(is_edge) => {
                    rest = tail;
                }
                // In the first lines, it is likelier a title's than that of a field so long.
                None if !is_whole && bare.contains(DELIMITERS.map(char::from)) => return bare,
                _ => {}
            }
        }
    }
    bare + rest
}
