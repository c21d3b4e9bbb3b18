//! `papu compare`: every class, beside the contract that is best for the central guess.

use super::flags::{OutputFlags, ProblemFlags, SearchFlags};
use super::sampling::add_unasked;
use crate::present::command;
use crate::{Result, io};

#[derive(clap::Args)]
#[command(after_help = "\
Example:
  papu example vendor | papu compare - --time-limit 10")]
pub struct Args {
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    problem: ProblemFlags,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let settings = self.search.settings();
        settings.check()?;
        let output = self.output.open(&[self.problem.path()])?;
        let problem = self.problem.load()?;
        let found = self.search.run(&problem, &settings, |run| crate::compare(&problem, run))?;
        output.deliver(&io::to_json(&found)?, |doc| {
            command::comparison(doc, &problem, &found);
            let Some(best) = command::best_class(doc, &problem, &found, &settings) else {
                return Ok(());
            };
            add_unasked(doc, &problem, &settings, (&best.contract, best.regret.upper))
        })
    }
}
