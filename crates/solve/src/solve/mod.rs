//! The search for the contract with the least loss.
//!
//! [`plan`] chooses the searches for a class, and [`generation`] runs each: it gives a [`task`] to
//! the class's solver, has the answer [`polish`]ed and certified, and keeps the [`incumbents`].
//! Then [`simplify`] looks for a simpler contract, and [`finish`] makes the result, which
//! [`quantile`] starts from if sampling error counts. Nothing here words a message.

mod average;
mod blocks;
mod certificate;
mod deterministic;
mod double_oracle;
mod file;
mod finish;
mod first_bound;
mod generation;
mod incumbents;
mod last_bound;
mod lottery;
mod lottery_menu;
mod lottery_menu_plan;
mod menu;
mod moving;
pub(crate) mod paper;
mod plan;
mod polish;
mod pricing;
mod progress;
pub(crate) mod quantile;
mod relaxation;
mod segment;
mod session;
mod simplify;
mod sized;
mod solution;
mod solvers;
mod task;
#[cfg(test)]
mod tests;
mod threshold;

pub use paper::{cover, linearize};
pub(crate) use plan::{FACE_VALUE_TIME, QUANTILE_TIME};
pub(crate) use session::Session;
pub use solution::Solution;

use crate::evaluate::Posterior;
use crate::program::checked_instance;
use crate::run::{Clock, with_threads};
use crate::{Method, Problem, Result, Settings};

/// The best contract by the settings, without notes.
pub fn solve(problem: &Problem, settings: &Settings) -> Result<Solution> {
    with_threads(settings, || solve_by(problem, settings, &Clock::start(settings)))
}

/// As [`solve()`], on the present threads and with the given clock.
pub(crate) fn solve_by(problem: &Problem, settings: &Settings, clock: &Clock) -> Result<Solution> {
    let solution = match settings.method {
        Method::Certified => {
            settings.check_search()?;
            if settings.certify {
                crate::certify::check_covered(problem)?;
            }
            let instance = checked_instance(problem, settings.objective)?;
            match Posterior::asked(&instance, settings)? {
                Some(posterior) => plan::solve_at_confidence(&posterior, settings, clock)?,
                None => plan::solve(&instance, settings, clock)?,
            }
        }
        Method::Cover | Method::Linearize => paper::solve(problem, settings, clock)?,
    };
    solution.value.check()?;
    Ok(solution)
}
