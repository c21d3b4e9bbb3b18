//! Rules for branching on what an agent does.

use crate::program::Agent;
use papu_model::tolerance::{ACTIVE, SCREENING};

/// Under a margin, the agent may take any action that is within reach of its best. So each other
/// action needs one of two safeguards, and a search branches on which.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Safeguard {
    /// The action gives the agent too little: `pay − cost ≤ utility − margin`.
    OutOfReach,
    /// The profit that is counted on allows for it: `profit ≤ reward − pay`.
    Harmless,
}

impl Safeguard {
    /// In the order in which they are tried.
    pub const BOTH: [Self; 2] = [Self::OutOfReach, Self::Harmless];
}

/// Whether one contract can make `agent` take `a` while `other`, of the same technology, takes `b`.
/// Their two incentive constraints add up to `cost[a] − cost[b] ≤ other's cost[a] − cost[b]`.
pub(crate) fn are_compatible((agent, a): (Agent, usize), (other, b): (Agent, usize)) -> bool {
    let most = other.required_lead(a, b);
    agent.required_lead(a, b) <= most + SCREENING * (1.0 + most.abs())
}

/// How far the pays must move for an agent who now gets `utility` to take an action, at a pay of
/// `most_pay` or less.
#[inline(always)]
pub(crate) fn distance(utility: f64, pay: f64, cost: f64, most_pay: f64) -> f64 {
    utility - pay + cost + (pay - most_pay).max(0.0)
}

/// A scenario's *ease* is the sum of this over the distances of the actions that it may take. The
/// scenario with the least ease has few children, each far from its parent, so it is branched on.
#[inline(always)]
pub(crate) fn ease(distance: f64) -> f64 {
    1.0 / (ACTIVE + distance)
}
