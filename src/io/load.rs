//! Problems, contracts and results from files and from bytes.

use std::path::Path;

use super::{encoding, files};
use crate::{Contract, Problem, Result, Solution};

impl Problem {
    /// Reads a file. Errors name it.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        files::load(path.as_ref(), |bytes| Self::from_json(&encoding::decode(bytes, None)?.text))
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
