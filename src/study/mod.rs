//! Studies that take several solves, the check of a result, and ways to get a problem.

mod compare;
mod direction;
pub(crate) mod earnings;
mod estimate;
pub mod examples;
pub(crate) mod figures;
pub(crate) mod objectives;
mod results;
pub(crate) mod sampling;
mod sizes;
mod sweep;
pub(crate) mod verification;

pub(crate) use compare::{LINEARIZED, compare};
pub(crate) use estimate::check_confidence;
pub use estimate::{Trials, estimate};
pub use results::{Comparison, ComparisonRow, SizeRow, Sweep, SweepPoint};
pub use sweep::{shrink, sweep};
pub use verification::Verification;
