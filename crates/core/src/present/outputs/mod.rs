//! Which topics each output shows, and in what order.

pub mod command;
pub mod page;
pub mod plots;
pub mod python;
pub mod report;
mod sections;
pub mod short_reports;
pub mod tables;
pub mod term_sheet;
