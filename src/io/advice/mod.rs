//! The flags that would read a table that was refused. They are guessed from its columns, and
//! offered only if the table is then read. A guess never takes effect by itself.

mod log;
mod offer;
mod problem;
mod profile;

pub(super) use offer::{for_log, for_problem};
