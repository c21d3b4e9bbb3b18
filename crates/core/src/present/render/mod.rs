//! Layout. A renderer knows documents, and nothing of problems or results.

pub mod html;
pub mod latex;
pub mod markdown;
pub mod svg;
#[cfg(feature = "terminal")]
pub mod terminal;
