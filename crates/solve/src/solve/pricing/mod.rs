//! The one payment vector that earns the most on average over weighted scenarios.
//!
//! This is the Bayesian contract [`problem`], which is NP-hard: Guruganesh, Schneider and Wang,
//! "Contracts under moral hazard and adverse selection", EC 2021. It is also the pricing problem of
//! the search for a lottery. A [`local_search`] finds good vectors. An exact search proves a bound:
//! [`spatial`] where there are few outcomes, and [`branching`] otherwise.

mod branching;
mod breakpoints;
mod enclosure;
mod envelope;
mod local_search;
mod polytope;
mod problem;
mod reach;
mod region;
mod spatial;

pub(super) use self::local_search::{Corner, LocalSearch};
pub(super) use self::problem::{Priced, PricingProblem};
use super::task::Task;

/// Looks for points whose shortfall is below `cutoff`, with the work of about `nodes` nodes at
/// most.
pub(super) fn exactly(task: &Task, problem: &PricingProblem, cutoff: f64, nodes: usize) -> Priced {
    let by_vertices = task.space.is_convex() && spatial::suits(task, problem, cutoff);
    let priced = by_vertices.then(|| spatial::price(task, problem, cutoff, nodes)).flatten();
    priced.unwrap_or_else(|| branching::price(task, problem, cutoff, nodes))
}
