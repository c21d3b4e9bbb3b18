//! Studies that take several solves, the check of a result, and the built-in examples.

pub mod assurance;
pub mod audit;
mod compare;
pub mod deal;
pub mod earnings;
pub mod examples;
pub mod figures;
pub mod flaws;
pub mod judge;
pub mod objectives;
pub mod pilot;
pub mod rates;
mod results;
pub mod rising;
pub mod sampling;
mod sizes;
mod sweep;
pub mod verification;

pub use compare::{LINEARIZED, compare};
pub use results::{Comparison, ComparisonRow, SizeRow, Sweep, SweepPoint};
pub use sweep::{shrink, sweep};
pub use verification::Verification;
