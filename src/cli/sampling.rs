//! The sampling error that a summary gives unasked.

use crate::present::{Document, command};
use crate::study::sampling::simulate_briefly;
use crate::{Contract, Problem, Result, Settings};

/// Adds the figure for a contract whose loss at face value is at most `upper`, if the problem has
/// counts and no confidence was asked for. It runs on the threads that the search set up.
pub fn add_unasked(
    doc: &mut Document,
    problem: &Problem,
    settings: &Settings,
    (contract, upper): (&Contract, f64),
) -> Result<()> {
    if settings.confidence.is_none() {
        let found = simulate_briefly(problem, contract, settings, false)?;
        command::sampling_error(doc, problem, contract, upper, found.map(|found| found.figure));
    }
    Ok(())
}
