//! `papu compare`: every class, beside the contract that is best for the central guess, or
//! every objective.

use super::flags::{OutputFlags, ProblemFlags, SearchFlags, values};
use super::sampling::add_unasked;
use crate::{Class, Result, Settings, io};
use papu_core::present::command::{self, Proved};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  papu example vendor | papu compare - --time-limit 10
  papu example suppliers | papu compare - --objectives --class menu")]
pub struct Args {
    /// Compare the objectives in place of the classes: solve for each, and judge each contract by
    /// them all
    #[arg(long, conflicts_with = "objective")]
    objectives: bool,
    /// With --objectives, the kind of contract [default: deterministic]
    #[arg(long, requires = "objectives", value_parser = values::one_of(Class::ALL, Class::name))]
    class: Option<Class>,
    /// With --objectives, pay in whole multiples of this step, such as 0.01
    #[arg(long, value_name = "STEP", requires = "objectives")]
    #[arg(value_parser = values::number, allow_hyphen_values = true)]
    round: Option<f64>,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    problem: ProblemFlags,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let (class, round) = (self.class.unwrap_or_default(), self.round);
        let mut settings = self.search.settings();
        settings.class = class;
        settings.round = round;
        settings.check()?;
        let output = self.output.open(&[self.problem.path()])?;
        let problem = self.problem.load()?;
        if self.objectives {
            let compare = |run: &Settings| crate::compare_objectives(&problem, run);
            let found = self.search.run(&problem, &settings, compare)?;
            return output.deliver(&io::to_json(&found)?, |doc| {
                command::objectives(doc, &problem, &found, &settings);
                Ok(())
            });
        }
        let found = self.search.run(&problem, &settings, |run| crate::compare(&problem, run))?;
        output.deliver(&io::to_json(&found)?, |doc| {
            command::comparison(doc, &problem, &found);
            let Some(best) = command::best_class(doc, &problem, &found, &settings) else {
                return Ok(());
            };
            let proved = Proved::new(&best.contract, found.objective, best.value);
            add_unasked(doc, &problem, &settings, proved)
        })
    }
}
