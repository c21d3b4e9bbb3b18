//! Studies that take several solves, and ways to get a problem.

pub mod examples;
mod results;

pub use results::{Comparison, ComparisonRow, Sweep, SweepPoint};
