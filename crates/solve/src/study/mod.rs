//! Studies that take several solves, the check of a result, and the built-in examples.

mod compare;
pub mod earnings;
pub mod examples;
pub mod figures;
pub mod objectives;
mod results;
pub mod sampling;
mod sizes;
mod sweep;
pub mod verification;

pub use compare::{LINEARIZED, compare};
pub use results::{Comparison, ComparisonRow, SizeRow, Sweep, SweepPoint};
pub use sweep::{shrink, sweep};
pub use verification::Verification;
