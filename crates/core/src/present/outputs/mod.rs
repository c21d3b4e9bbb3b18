//! Which topics each output shows, and in what order.

pub mod after_signing;
pub mod command;
pub mod page;
pub mod python;
pub mod report;
mod sections;
pub mod term_sheet;
