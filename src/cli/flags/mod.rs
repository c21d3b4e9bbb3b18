//! The flags that several commands share.

mod output;
mod problem;
mod search;
pub mod values;

pub use output::{OutputFlags, ProblemOutputFlags};
pub use problem::{FormatFlags, ProblemFlags, ReadingFlags, TABLE, read as read_problem};
pub use search::{ClassFlag, ContractFlags, LimitFlags, ObjectiveFlag, SamplingFlags, SearchFlags};
