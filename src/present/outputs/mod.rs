//! Which topics each output shows, and in what order.

pub mod command;
#[cfg(feature = "cli")]
pub mod page;
pub mod python;
pub mod report;
mod sections;
