//! Every sentence, table and chart about a problem or a result.
//!
//! `topics` builds each of them once, into a [`Document`] that has no layout. `outputs` says which
//! topics a command, the report, the page and Python show, and in what order. `render` lays a
//! document out as text, HTML, Markdown or LaTeX. What differs between the outputs is in `style`, and every word
//! that depends on the objective is in `objective`, with its figures in `measure`. `notes` has the
//! sentences that results carry in their own fields.

// Without the report, only the notes are used.
#![cfg_attr(not(feature = "report"), allow(dead_code, unused_imports))]

mod document;
mod measure;
pub(crate) mod notes;
mod number;
mod objective;
#[cfg(feature = "report")]
mod outputs;
#[cfg(feature = "report")]
mod render;
mod style;
mod topics;
mod words;

pub use document::{Document, Value};
#[cfg(feature = "report")]
pub use outputs::report::{Report, ReportOptions, report};
#[cfg(feature = "report")]
pub use outputs::short_reports::{audit_report, optimal_report, pilot_report, review_report};
#[cfg(feature = "report")]
pub use outputs::term_sheet::term_sheet;
#[cfg(feature = "report")]
pub use outputs::{command, page, python};
#[cfg(feature = "report")]
pub use outputs::{plots::Plot, tables::ResultTable};
#[cfg(feature = "terminal")]
pub use render::terminal;
