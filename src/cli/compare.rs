//! `papu compare`: every class, beside the contract that is best for the central guess, or
//! every objective.

use super::flags::{ProblemFlags, SearchFlags, StudyFlags, flags_for, values};
use super::summary::add_cautions;
use crate::{Assure, Class, Plot, Result, Settings};
use papu_core::present::command::{self, Proved};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  papu example vendor | papu compare - --time-limit 10
  papu example menus-win | papu compare - --latex
  papu example suppliers | papu compare - --objectives --class menu")]
pub struct Args {
    /// Compare the objectives in place of the classes: solve for each, and judge each contract by
    /// them all
    #[arg(long, conflicts_with_all = ["objective", "plot"])]
    objectives: bool,
    #[command(flatten)]
    contract: ContractFlags,
    #[command(flatten)]
    output: StudyFlags,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    problem: ProblemFlags,
}

flags_for!(Settings => struct ContractFlags {
    /// With --objectives, the kind of contract
    #[arg(long, default_value_t, requires = "objectives")]
    #[arg(value_parser = values::one_of(Class::ALL, Class::name))]
    class: Class,
    /// With --objectives, pay in whole multiples of this step, such as 0.01
    #[arg(long, value_name = "STEP", requires = "objectives")]
    #[arg(value_parser = values::number, allow_hyphen_values = true)]
    round: Option<f64>,
    /// With --objectives, the profit that each contract must assure: an amount, or a share of the
    /// most, such as 90%
    #[arg(long, value_name = "AMOUNT", allow_hyphen_values = true)]
    assure: Option<Assure>,
});

impl Args {
    pub fn run(self) -> Result<()> {
        let settings = self.contract.set(self.search.settings());
        settings.check()?;
        let output = self.output.open(&self.problem.inputs())?;
        let (problem, settings) = self.problem.load_within(settings)?;
        let unit = problem.deal().unit.as_deref();
        if self.objectives {
            let compare = |run: &Settings| crate::compare_objectives(&problem, run);
            let found = self.search.run(&problem, &settings, compare)?;
            return output.deliver(&found, None, |doc| {
                command::objectives(doc, &problem, &found, &settings);
                Ok(())
            });
        }
        let found = self.search.run(&problem, &settings, |run| crate::compare(&problem, run))?;
        output.deliver(&found, Some(&|| Plot::of_comparison(&found, unit)), |doc| {
            command::comparison(doc, &problem, &found);
            let Some(best) = command::best_class(doc, &problem, &found, &settings) else {
                return Ok(());
            };
            let proved = Proved::new(&best.contract, found.objective, best.value);
            add_cautions(doc, &problem, &settings, proved)
        })
    }
}
