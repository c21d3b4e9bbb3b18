//! A contract in the search.

use crate::Contract;

/// A contract without lotteries.
#[derive(Clone)]
pub(in crate::solve) struct Candidate {
    pub contract: Contract,
    /// Set if the contract is linear.
    pub share: Option<f64>,
    /// In the user's units, and infinite until it is found.
    pub score: f64,
}

impl Candidate {
    pub fn new(contract: Contract, share: Option<f64>) -> Self {
        Self { contract, share, score: f64::INFINITY }
    }
}
