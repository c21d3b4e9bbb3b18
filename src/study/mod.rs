//! Studies that take several solves, and ways to get a problem.

mod estimate;
pub mod examples;
mod results;

pub use estimate::{Trials, estimate};
pub use results::{Comparison, ComparisonRow, Sweep, SweepPoint};
