//! Studies that take several solves, and ways to get a problem.

mod results;

pub use results::{Comparison, ComparisonRow, Sweep, SweepPoint};
