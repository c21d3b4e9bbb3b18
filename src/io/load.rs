//! Problems, contracts and results from files and from bytes.

use std::path::Path;

use super::sheet::{Cell, Grid, Input};
use super::{TableOptions, encoding, files, table};
use crate::{Contract, Problem, Result, Solution};

impl Problem {
    /// Reads a file of JSON, CSV, TSV or xlsx, told apart by content. Errors name the file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::load_with(path, &TableOptions::default())
    }

    /// As [`Problem::load`], with options for a table. With JSON, all but `encoding` are errors.
    pub fn load_with(path: impl AsRef<Path>, options: &TableOptions) -> Result<Self> {
        files::load(path.as_ref(), |bytes| Self::from_bytes(bytes, options))
    }

    /// As [`Problem::load_with`], for a file's bytes.
    pub fn from_bytes(bytes: &[u8], options: &TableOptions) -> Result<Self> {
        match Input::detect(bytes, options)? {
            Input::Json(decoded) => {
                options.check_unused()?;
                Ok(Self::from_json(&decoded.text)?.with_warnings(decoded.warning))
            }
            Input::Table(source) => source.read(options, &table::Reader(options)),
        }
    }

    /// Reads a table from rows of cells, the header among them.
    pub fn from_cells(rows: &[Vec<Cell>], options: &TableOptions) -> Result<Self> {
        Grid::from_cells(rows, options)?.read(&table::Reader(options))
    }
}

impl Contract {
    /// Reads a contract file, or the contract of a result file. Errors name the file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        files::load(path.as_ref(), Self::from_bytes)
    }

    /// As [`Contract::from_json`], for a file's bytes in any common encoding.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Self::from_json(&encoding::decode(bytes, None)?.text)
    }
}

impl Solution {
    /// Reads a result file. Errors name it.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        files::load(path.as_ref(), Self::from_bytes)
    }

    /// As [`Solution::from_json`], for a file's bytes in any common encoding.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Self::from_json(&encoding::decode(bytes, None)?.text)
    }
}
