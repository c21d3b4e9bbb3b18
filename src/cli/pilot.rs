//! `papu pilot`: a trial offer, chosen for what the agent's answer would teach.

use super::flags::{ClassFlag, LimitFlags, OutputFlags, PageFlag, ProblemFlags, flags_for, values};
use super::process::progress;
use crate::{Result, Settings, io};
use papu_core::present::command;

const CLASS: &str = "The kind of contract: linear, threshold or deterministic";

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  papu example vendor | papu pilot - --trials 2500 --volume 50000
  papu pilot problem.json --trials 500 --round 0.01 -o trial.json")]
#[command(mut_arg("class", |flag| flag.help(CLASS).hide_possible_values(true)))]
pub struct Args {
    /// How many of the tasks the trial has. It needs the volume too
    #[arg(long, value_name = "TASKS", value_parser = values::tasks, allow_hyphen_values = true)]
    trials: u64,
    #[command(flatten)]
    contract: SingleFlags,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    page: PageFlag,
    #[command(flatten)]
    problem: ProblemFlags,
}

flags_for!(Settings => struct SingleFlags {
    ..class: ClassFlag,
    ..limits: LimitFlags,
    /// Pay in whole multiples of this step, such as 0.01
    #[arg(long, value_name = "STEP", value_parser = values::number, allow_hyphen_values = true)]
    round: Option<f64>,
    /// Solve each contract to within this amount of the best [default: a small share of its regret]
    #[arg(long, value_name = "AMOUNT", value_parser = values::number, allow_hyphen_values = true)]
    gap: Option<f64>,
});

impl Args {
    pub fn run(self) -> Result<()> {
        let (settings, inputs) = (self.contract.set(Settings::default()), self.problem.inputs());
        settings.check()?;
        let (output, page) =
            (self.output.open(&inputs)?, self.page.open(&inputs, self.output.path())?);
        let (problem, settings) = self.problem.load_within(settings)?;
        let found =
            progress::watch(&problem, &settings, |run| crate::pilot(&problem, run, self.trials))?;
        if let Some(page) = &page {
            page.write(&crate::pilot_report(&problem, &found, &Default::default())?)?;
        }
        output.deliver(
            || io::to_json(&found),
            |doc| {
                command::pilot(doc, &problem, &found);
                page.iter().for_each(|page| command::saved(doc, page.path()));
                Ok(())
            },
        )
    }
}
