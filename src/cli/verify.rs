//! `papu verify`: whether a result's certificate proves its bounds.

use std::path::PathBuf;

use super::flags::{OutputFlags, ProblemFlags};
use super::process::exit::Ending;
use super::process::{progress, source};
use crate::{Result, Solution, io};
use papu_core::present::command;
use papu_model::require;

#[derive(clap::Args)]
#[command(after_help = "\
Give the same flags for the table, the agent and the rules as to `papu solve`.
The exit status is 0 if the bounds are proved, and 3 if they are not.

Examples:
  papu solve problem.json --certify -o result.json
  papu verify problem.json result.json
  papu solve mine.csv --certify --json | papu verify mine.csv -")]
pub struct Args {
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    problem: ProblemFlags,
    /// A result of `papu solve --certify` in JSON, or - for standard input
    result: PathBuf,
}

impl Args {
    /// A check that is cut short has nothing to give, so Ctrl-C is left to end the process.
    pub fn run(self) -> Result<Ending> {
        let inputs = [self.problem.inputs(), vec![&self.result]].concat();
        require!(
            ![self.problem.path(), &self.result].into_iter().all(source::is_stream),
            "the problem and the result cannot both come from standard input"
        );
        let output = self.output.open(&inputs)?;
        let problem = self.problem.load()?;
        let result = source::read(&self.result, |path| Solution::load(path), Solution::from_bytes)?;
        let found = progress::wait(command::CHECKING, || crate::verify(&problem, &result));
        output.deliver(
            || io::to_json(&found),
            |doc| {
                command::verification(doc, &problem, &found);
                Ok(())
            },
        )?;
        Ok(if found.verified { Ending::Done } else { Ending::NotProved })
    }
}
