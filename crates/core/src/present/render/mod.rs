//! Layout. A renderer knows documents, and nothing of problems or results.

pub mod html;
pub mod markdown;
mod svg;
#[cfg(feature = "terminal")]
pub mod terminal;
