//! JSON. Text is parsed into a compact tree, within the limits, and the tree is then read as
//! papu's types, so that the format can be judged first and errors can name their place.
//!
//! `serde_json` does the parsing. Its own `Value` would lose a repeated key, and its own reading of
//! a type takes each key in one spelling only.

pub mod documents;
pub mod fault;
pub mod judge;
mod named;
mod spelled;
pub mod tree;
mod typed;
mod write;

pub use write::to_json;
