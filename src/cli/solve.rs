//! `papu solve`: the contract that is best by an objective.

use super::flags::{ContractFlags, OutputFlags, ProblemFlags, SearchFlags, flags_for, values};
use super::summary::{self, FullFlag};
use crate::{Method, Result, Settings};
use papu_core::present::command::{self, Proved};

const PAPER: &str = "The paper's constructions";

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  papu example coding | papu solve - --assure 90% --round 0.01
  papu example vendor | papu solve - --confidence 0.95
  papu example suppliers | papu solve - --objective expected
  papu solve problem.json --class menu --round 0.01 -o result.json
  papu solve problem.json --certify -o result.json
  papu solve models.csv --outcomes fail,pass --rewards -10,100 \\
      --cost price --spread 20%")]
pub struct Args {
    #[command(flatten)]
    contract: ContractFlags,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    full: FullFlag,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    problem: ProblemFlags,
    #[command(flatten)]
    paper: PaperFlags,
}

flags_for!(Settings => struct PaperFlags {
    /// Use a construction in place of the certified search
    #[arg(long, default_value_t, help_heading = PAPER)]
    #[arg(value_parser = values::one_of(Method::ALL, Method::name))]
    method: Method,
    /// The step of the grid of costs, for --method cover
    #[arg(long, value_name = "AMOUNT", required_if_eq("method", "cover"), help_heading = PAPER)]
    #[arg(value_parser = values::number, allow_hyphen_values = true)]
    epsilon: Option<f64>,
});

impl Args {
    pub fn run(self) -> Result<()> {
        let settings = self.paper.set(self.contract.set(self.search.settings()));
        settings.check()?;
        let output = self.output.open(&self.problem.inputs())?;
        let (problem, settings) = self.problem.load_within(settings)?;
        let found = self.search.run(&problem, &settings, |run| crate::solve(&problem, run))?;
        output.deliver(
            || Ok(found.to_json()),
            |doc| {
                summary::add_solution(doc, &problem, &settings, &found);
                let proved = Proved::of(&found);
                summary::add_sampling_error(doc, &problem, &settings, proved)?;
                self.full.add_behavior(doc, &problem, &settings, (proved, &found.worst_case))?;
                command::certificate(doc, &problem, &found, output.is_saved());
                Ok(())
            },
        )
    }
}
