//! A problem from a log with one row per trial, or one row per task and a column per action.

mod actions;
mod fields;
mod outcomes;
mod tally;

pub(super) use tally::Tally;
