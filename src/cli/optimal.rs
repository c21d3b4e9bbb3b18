//! `papu optimal`: the best contract for known costs, and the price of each action.

use super::flags::values::{self, Numbers};
use super::flags::{LimitFlags, OutputFlags, ProblemFlags};
use super::process::progress;
use crate::model::costs::check_per_action;
use crate::present::command;
use crate::{Error, Result, io, optimal_with};

const NO_COSTS: &str =
    "the problem allows more than one vector of costs; say which with --costs, one per action";

#[derive(clap::Args)]
#[command(after_help = "\
Example:
  papu example vendor | papu optimal - --costs 0.3,2,5,10,18,29")]
pub struct Args {
    /// The cost of each action, in order; needed unless the problem fixes them
    #[arg(long, value_name = "LIST", value_parser = values::numbers, allow_hyphen_values = true)]
    costs: Option<Numbers>,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    limits: LimitFlags,
    #[command(flatten)]
    problem: ProblemFlags,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let settings = self.limits.settings();
        settings.check()?;
        let output = self.output.open(&[self.problem.path()])?;
        let problem = self.problem.load()?;
        let costs = self.costs.or_else(|| problem.costs().only_costs());
        let costs = costs.ok_or_else(|| Error::Input(NO_COSTS.into()))?;
        check_per_action(&costs, problem.actions(), "cost").map_err(|error| error.at("--costs"))?;
        let found =
            progress::watch(&problem, &settings, |run| optimal_with(&problem, Some(&costs), run))?;
        output.deliver(&io::to_json(&found)?, |doc| {
            command::optimum(doc, &problem, &costs, &found);
            Ok(())
        })
    }
}
