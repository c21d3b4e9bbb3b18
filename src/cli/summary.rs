//! The parts of a summary that take work of their own, which a result in JSON is spared. They run on
//! the threads that the search set up.

use super::responses::responses;
use crate::{Problem, Result, Settings, Solution, WorstCase};
use papu_core::present::Document;
use papu_core::present::command::{self, Proved};
use papu_solve::study::deal::Offered;
use papu_solve::study::rising::best_rising;
use papu_solve::study::sampling::simulate_briefly;

#[derive(clap::Args)]
pub struct FullFlag {
    /// Also show what happens in each scenario, and the costs at which the contract does worst
    #[arg(long)]
    full: bool,
}

impl FullFlag {
    /// Adds what the agent does at the `worst` case and elsewhere, if that is asked for.
    pub fn add_behavior(
        &self,
        doc: &mut Document,
        problem: &Problem,
        settings: &Settings,
        (proved, worst): (Proved, &WorstCase),
    ) -> Result<()> {
        if self.full {
            let responses = responses(problem, settings, proved.contract, worst)?;
            command::behavior(doc, problem, proved, worst, &responses);
        }
        Ok(())
    }
}

/// Adds a solution's contract, its money and its bounds.
pub fn add_solution(doc: &mut Document, problem: &Problem, settings: &Settings, found: &Solution) {
    let deal = Offered::new(problem, &found.contract).figures_unless(&found.deal, settings);
    let rising = best_rising(problem, &found.contract, settings);
    command::solution(doc, problem, found, &deal, rising.as_ref());
}

/// Adds the sampling error of a contract, if the problem has counts and no confidence was asked for.
pub fn add_sampling_error(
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

/// Adds what the contract that a study names assures, and its sampling error.
pub fn add_cautions(
    doc: &mut Document,
    problem: &Problem,
    settings: &Settings,
    proved: Proved,
) -> Result<()> {
    command::assured(doc, problem, Offered::new(problem, proved.contract).assured(settings));
    add_sampling_error(doc, problem, settings, proved)
}
