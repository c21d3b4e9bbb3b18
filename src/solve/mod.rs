//! The search for the contract with the least regret.

mod solution;

pub use solution::{Solution, Witness};
