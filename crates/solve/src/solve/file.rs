//! A result as a JSON file.

use std::path::Path;

use serde::Deserialize;

use crate::{Result, Solution};
use papu_model::io::files;
use papu_model::io::json::documents::{CERTIFICATE, RESULT, check_not_newer, labelled, open};
use papu_model::io::json::tree::Node;
use papu_model::io::text::Text;

impl Solution {
    /// Reads a result file. Errors name it.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        files::load(path.as_ref(), Self::from_bytes)
    }

    /// As [`Solution::from_json`], for a file's bytes in any common encoding.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Self::from_json(Text::of_document(bytes)?.as_str())
    }

    /// Reads a result in the format `papu-result/1`.
    pub fn from_json(text: &str) -> Result<Self> {
        let node = open(text, RESULT, "a result")?;
        let format = node.get("certificate").and_then(|inner| inner.get("format")).cloned();
        // The trait's function gives a result that was saved without a value its regret for one.
        <Self as Deserialize>::deserialize(node).or_else(|fault| {
            // A newer certificate may have other keys, and its format is then the cause.
            if let Some(Node::Text(format)) = format {
                check_not_newer(&format, CERTIFICATE).map_err(|error| error.at("certificate"))?;
            }
            Err(fault.into())
        })
    }

    /// The result as JSON that reads back the same and ends with a line break.
    pub fn to_json(&self) -> String {
        labelled(RESULT[0], self)
    }
}
