//! Cells from CSV, TSV, xlsx or memory, and what problems and logs share in reading them.

mod archive;
mod delimited;
mod formats;
mod grid;
mod header;
mod layout;
pub(super) mod number;
mod values;
mod workbook;

pub use grid::Cell;
pub(super) use grid::{Grid, Row, is_unseen};
pub(super) use header::{Column, Table};
pub(super) use layout::Layout;
pub(super) use values::Numbers;

use super::encoding::{self, Decoded};
use super::{TableOptions, files};
use crate::error::require;
use crate::{Error, Problem, Result};

/// An input, by its content.
pub(super) enum Input<'a> {
    Json(Decoded<'a>),
    Table(Source<'a>),
}

pub(super) enum Source<'a> {
    Text(Decoded<'a>),
    Workbook(&'a [u8]),
}

/// How other kinds of file begin.
const OTHERS: [(&[u8], &str); 4] = [
    (b"\xd0\xcf\x11\xe0", "an old Excel file (xls), or a workbook with a password"),
    (b"\x1f\x8b", "packed with gzip"),
    (b"%PDF", "a PDF"),
    (b"PAR1", "a Parquet file"),
];

impl<'a> Input<'a> {
    pub fn detect(bytes: &'a [u8], options: &TableOptions) -> Result<Self> {
        files::check_size(bytes.len())?;
        if bytes.starts_with(b"PK\x03\x04") {
            require!(
                options.encoding.is_none(),
                "this is a workbook, and only text takes --encoding"
            );
            return Ok(Self::Table(Source::Workbook(bytes)));
        }
        for (start, kind) in OTHERS {
            require!(
                !bytes.starts_with(start),
                "this is {kind}; papu reads JSON, CSV, TSV and xlsx"
            );
        }
        let decoded = encoding::decode(bytes, options.encoding.as_deref())?;
        let blank = |c: char| c.is_whitespace() || c == '\u{feff}';
        let text = decoded.text.trim_start_matches(blank);
        require!(!text.is_empty(), "the input is empty");
        let start = text.get(..5).unwrap_or_default().to_lowercase();
        require!(
            !["<?xml", "<html", "<!doc"].contains(&&*start),
            "this is XML or a web page; papu reads JSON, CSV, TSV and xlsx"
        );
        if is_json(text) {
            return Ok(Self::Json(decoded));
        }
        require!(options.sheet.is_none(), "this is text, and only a workbook takes --sheet");
        Ok(Self::Table(Source::Text(decoded)))
    }
}

/// Whether the text is meant as JSON, valid or not. A table's title may begin with `[`.
fn is_json(text: &str) -> bool {
    let comment = |line: &&str| line.is_empty() || line.starts_with(['/', '*', '#', '`']);
    let first = text.lines().take(100).map(str::trim_start).find(|line| !comment(line));
    let first = first.unwrap_or_default();
    let list = first.strip_prefix('[').map(str::trim_start);
    first.starts_with('{')
        || list.is_some_and(|rest| rest.is_empty() || rest.starts_with(['{', '[', ']']))
}

impl Source<'_> {
    pub fn read(self, options: &TableOptions, layout: &impl Layout) -> Result<Problem> {
        match self {
            Self::Text(decoded) => {
                let problem = delimited::read(&decoded.text).and_then(|grid| grid.read(layout));
                match (problem, decoded.warning) {
                    // A wrong guess at the encoding may be the cause.
                    (Err(Error::Input(fault)), Some(guess)) => {
                        Err(Error::Input(format!("{fault} ({guess})")))
                    }
                    (problem, guess) => Ok(problem?.with_warnings(guess)),
                }
            }
            Self::Workbook(bytes) => workbook::read(bytes, options.sheet.as_deref(), layout),
        }
    }
}
