//! The flags that several commands share.

mod deal;
mod fields;
mod judge;
mod output;
mod probe;
mod problem;
mod search;
mod study;
pub mod values;

pub(super) use fields::flags_for;
pub use output::{OutputFlags, PageFlag, ProblemOutputFlags};
pub use problem::{FormatFlags, ProblemFlags, ReadingFlags, TABLE, read as read_problem};
pub use search::{
    AssureFlag, ClassFlag, ContractFlags, GoalFlags, LimitFlags, ObjectiveFlag, SamplingFlags,
    SearchFlags,
};
pub use study::StudyFlags;
