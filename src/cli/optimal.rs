//! `papu optimal`: the best contract for known costs, and the price of each action.

use super::flags::values::{self, Numbers};
use super::flags::{LimitFlags, OutputFlags, ProblemFlags};
use super::process::progress;
use crate::error::require;
use crate::model::costs::check_per_action;
use crate::present::command;
use crate::{Problem, Result, io, optimal_with};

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
        let costs = self.costs.map_or_else(|| only_costs(&problem), Ok)?;
        check_per_action(&costs, problem.actions(), "cost").map_err(|error| error.at("--costs"))?;
        let found =
            progress::watch(&problem, &settings, |run| optimal_with(&problem, Some(&costs), run))?;
        output.deliver(&io::to_json(&found)?, |doc| {
            command::optimum(doc, &problem, &costs, &found);
            Ok(())
        })
    }
}

fn only_costs(problem: &Problem) -> Result<Vec<f64>> {
    let (low, high) = problem.costs().kind().extent();
    require!(
        low == high,
        "the problem allows more than one vector of costs; say which with --costs, one per action"
    );
    Ok(low)
}
