//! The sampling error that a summary gives unasked.

use crate::{Problem, Result, Settings};
use papu_core::present::Document;
use papu_core::present::command::{self, Proved};
use papu_solve::study::sampling::simulate_briefly;

/// Adds the figure for a contract, if the problem has counts and no confidence was asked for. It
/// runs on the threads that the search set up.
pub fn add_unasked(
    doc: &mut Document,
    problem: &Problem,
    settings: &Settings,
    proved: Proved,
) -> Result<()> {
    if settings.confidence.is_none() {
        let found = simulate_briefly(problem, proved.contract, settings, false)?;
        command::sampling_error(doc, problem, proved, found.map(|found| found.figure));
    }
    Ok(())
}
