//! Words for results.

pub(crate) mod notes;
