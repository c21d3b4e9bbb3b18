//! Layout. A renderer knows documents, and nothing of problems or results.

pub mod html;
mod svg;
#[cfg(feature = "cli")]
pub mod terminal;
