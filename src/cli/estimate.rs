//! `papu estimate`: a problem from a log of trials.

use std::path::PathBuf;

use super::flags::values::{self, Names};
use super::flags::{FormatFlags, ProblemOutputFlags};
use super::process::source;
use crate::Result;
use crate::io::{self, LogOptions, Rewards, TableOptions};
use crate::present::command;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  papu estimate trials.csv --rewards fail=0,pass=100 -o problem.json
  papu estimate trials.csv --rewards fail=0,pass=100 | papu solve -")]
pub struct Args {
    /// A table with one row per trial and the columns action, outcome and cost, or - for standard
    /// input
    log: PathBuf,
    /// What each outcome is worth: fail=0,pass=100, or 0,100 beside --outcomes
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    rewards: Option<Rewards>,
    /// The outcomes, in order
    #[arg(long, value_name = "A,B,…", value_parser = io::parse_names, allow_hyphen_values = true)]
    outcomes: Option<Names>,
    /// The chance that the ranges hold all the mean costs at once
    #[arg(long, value_name = "CHANCE", default_value_t = LogOptions::default().confidence)]
    #[arg(value_parser = values::share, allow_hyphen_values = true)]
    confidence: f64,
    #[command(flatten)]
    output: ProblemOutputFlags,
    /// The column of outcomes
    #[arg(long, value_name = "COLUMN", help_heading = "Reading a table")]
    outcome: Option<String>,
    /// The column of costs
    #[arg(long, value_name = "COLUMN", help_heading = "Reading a table")]
    cost: Option<String>,
    #[command(flatten)]
    format: FormatFlags,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let Self { log, rewards, outcomes, confidence, output, outcome, cost, format } = self;
        let table = TableOptions { rewards, outcomes, cost, ..format.options() };
        let options = LogOptions { table, outcome, confidence };
        let from_bytes = |bytes: &[u8]| io::estimate_bytes(bytes, &options);
        output.deliver(
            &[&log],
            || source::read(&log, |path| io::estimate_file(path, &options), from_bytes),
            |doc, problem| command::estimate(doc, problem, confidence),
        )
    }
}
