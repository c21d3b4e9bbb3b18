//! `papu sweep`: the best value as the cost set shrinks to its center, or as more profit must be
//! assured.

use super::flags::values::{self, Numbers};
use super::flags::{ClassFlag, OutputFlags, ProblemFlags, SearchFlags};
use super::summary::add_cautions;
use crate::{Result, Settings, io};
use papu_core::present::command::{self, Proved};
use papu_model::costs::check_per_action;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  papu example vendor | papu sweep - --steps 5
  papu example coding | papu sweep - --assure")]
pub struct Args {
    #[command(flatten)]
    class: ClassFlag,
    /// In place of the costs, vary the profit that must be assured even if the agent has methods
    /// that are not in the table
    #[arg(long, conflicts_with = "center")]
    assure: bool,
    /// The number of steps from one end to the other
    #[arg(long, value_name = "N", default_value_t = 10)]
    #[arg(value_parser = values::count, allow_hyphen_values = true)]
    steps: usize,
    /// The costs to shrink to, one per action [default: the set's center]
    #[arg(long, value_name = "LIST", value_parser = values::numbers, allow_hyphen_values = true)]
    center: Option<Numbers>,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    problem: ProblemFlags,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let settings = self.class.set(self.search.settings());
        settings.check()?;
        let output = self.output.open(&[self.problem.path()])?;
        let (problem, settings) = self.problem.load_within(settings)?;
        if self.assure {
            let sweep = |run: &Settings| crate::sweep_assure(&problem, run, self.steps);
            let found = self.search.run(&problem, &settings, sweep)?;
            return output.deliver(
                || io::to_json(&found),
                |doc| {
                    command::assured_sweep(doc, &problem, &found, &settings);
                    Ok(())
                },
            );
        }
        let center = self.center.as_deref();
        if let Some(costs) = center {
            check_per_action(costs, problem.actions(), "cost").map_err(|e| e.at("--center"))?;
        }
        let sweep = |run: &Settings| crate::sweep(&problem, run, self.steps, center);
        let found = self.search.run(&problem, &settings, sweep)?;
        output.deliver(
            || io::to_json(&found),
            |doc| {
                command::sweep(doc, &problem, &found, settings.class);
                let Some(whole) = found.points.last() else { return Ok(()) };
                let proved = Proved::new(&whole.contract, found.objective, whole.value);
                add_cautions(doc, &problem, &settings, proved)
            },
        )
    }
}
