//! What the solver of each class is asked, and what it answers. Amounts are scaled.

use super::watch::Watch;
use crate::evaluate::{Instance, Scenarios, Space};
use crate::run::Clock;
use crate::{Class, Contract};

/// While searching, choices this close count as tied. It absorbs the rounding of a linear program;
/// certification has no such allowance.
pub(super) const NEAR: f64 = 1e-10;
/// Scaled amounts above this are vast.
pub(super) const VAST: f64 = 1e3;

/// A search on a list of scenarios.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub instance: &'a Instance<'a>,
    pub space: &'a Space,
    pub scenarios: &'a Scenarios<'a>,
    pub clock: &'a Clock,
    pub watch: &'a Watch,
    /// How near the bounds must come.
    pub gap: f64,
    /// A lower bound that is already known.
    pub floor: f64,
    /// Contracts with this much regret are of no interest.
    pub ceiling: f64,
    /// Whether the search gives up after a fixed amount of work.
    pub brief: bool,
    /// Whether the engine will be asked again, with more scenarios.
    pub growing: bool,
}

impl Task<'_> {
    /// The most that can be earned in a scenario.
    #[inline(always)]
    pub fn best(&self, scenario: usize) -> f64 {
        self.scenarios.best[scenario].low
    }

    /// The contract that pays what a point stands for.
    pub fn single(&self, point: &[f64]) -> Contract {
        Contract::deterministic(self.space.payments(point))
    }
}

/// A lower bound, with the scenarios that force it.
#[derive(Debug, Clone, Default)]
pub(super) struct Proof {
    pub lower: f64,
    pub scenarios: Vec<usize>,
    pub weights: Option<Vec<f64>>,
}

/// What a search found.
#[derive(Debug, Default)]
pub(super) struct Found {
    /// A contract that sits on the agent's ties, and its regret on the scenarios.
    pub best: Option<(Contract, f64)>,
    /// Bounds for the class that was searched, or for richer ones.
    pub proofs: Vec<(Class, Proof)>,
}

/// The solver of one class. Between calls, scenarios may be appended but not changed.
pub(super) trait Engine {
    fn search(&mut self, task: &Task) -> Found;

    /// Offers a contract of the class to start from.
    fn suggest(&mut self, _space: &Space, _contract: &Contract) {}
}
