//! The search for the contract with the least loss.
//!
//! [`plan`] chooses the searches for a class, and [`generation`] runs each: it gives a [`task`] to
//! the class's solver, has the answer [`polish`]ed and certified, and keeps the [`incumbents`].
//! [`finish`] makes the result. Nothing here words a message.

mod blocks;
mod deterministic;
mod finish;
mod generation;
mod incumbents;
mod lottery;
mod lottery_menu;
mod menu;
pub(crate) mod paper;
mod plan;
mod polish;
mod progress;
mod relaxation;
mod session;
mod solution;
mod task;
#[cfg(test)]
mod tests;

pub use paper::{cover, linearize};
pub(crate) use session::Session;
pub use solution::{Solution, Witness};

use crate::program::checked_instance;
use crate::run::Clock;
use crate::{Method, Problem, Result, Settings};

/// As [`crate::solve()`], on the present threads, with the given clock and without notes.
pub(crate) fn solve_by(problem: &Problem, settings: &Settings, clock: &Clock) -> Result<Solution> {
    let solution = match settings.method {
        Method::Certified => plan::solve(&checked_instance(problem)?, settings, clock),
        Method::Cover | Method::Linearize => paper::solve(problem, settings, clock)?,
    };
    solution.regret.check()?;
    Ok(solution)
}
