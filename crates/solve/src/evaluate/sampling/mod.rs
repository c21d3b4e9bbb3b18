//! Sampling error: the loss of a contract when the counts are only a sample.
//!
//! The [`posterior`] gives possible truths, each a matrix of probabilities. In each [`truth`] the
//! contract has its own worst loss over the cost set, which for a box has a [`boxed`] shortcut. The
//! [`figure`] is an order statistic of those losses.

mod boxed;
mod dirichlet;
mod figure;
mod judge;
mod posterior;
#[cfg(test)]
mod tests;
mod truth;

pub use figure::{Simulation, covering_rank};
pub use posterior::{Posterior, Purpose};
pub use truth::Truth;
