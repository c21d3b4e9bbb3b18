//! Which topics each output shows, and in what order.

pub mod command;
pub mod python;
pub mod report;
