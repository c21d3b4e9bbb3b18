//! The flags that several commands share.

mod output;
mod problem;
mod search;
pub mod values;

pub use output::{OutputFlags, ProblemOutputFlags};
pub use problem::{FormatFlags, ProblemFlags, TABLE};
pub use search::{ClassFlag, LimitFlags, ObjectiveFlag, SamplingFlags, SearchFlags};
