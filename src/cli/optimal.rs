//! `papu optimal`: the best contract for known costs, and the price of each action.

use super::flags::{LimitFlags, OutputFlags, ProblemFlags};
use super::process::progress;
use crate::io::Costs;
use crate::model::costs::check_per_action;
use crate::present::command;
use crate::{Error, Problem, Result, io, optimal_with};

const NO_COSTS: &str =
    "the problem allows more than one vector of costs; say which with --costs, one per action";

const COSTS: &str =
    "The cost of each action, in order or as NAME=COST; needed unless the problem fixes them";

#[derive(clap::Args)]
#[command(after_help = "\
Example:
  papu example vendor | papu optimal - --costs 0.3,2,5,10,18,29")]
#[command(mut_arg("costs", |flag| flag.help(COSTS).help_heading(None)))]
pub struct Args {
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
        let (problem, given) = self.problem.load_with_known_costs()?;
        let costs = known_costs(&problem, given)?;
        check_per_action(&costs, problem.actions(), "cost").map_err(|error| error.at("--costs"))?;
        let found =
            progress::watch(&problem, &settings, |run| optimal_with(&problem, Some(&costs), run))?;
        output.deliver(&io::to_json(&found)?, |doc| {
            command::optimum(doc, &problem, &costs, &found);
            Ok(())
        })
    }
}

/// An action that `--costs` does not name has the one cost that the problem allows it.
fn known_costs(problem: &Problem, given: Option<&Costs>) -> Result<Vec<f64>> {
    let costs = match given {
        Some(Costs::List(costs)) => Some(costs.clone()),
        Some(named) => {
            let names = Vec::from_iter(problem.actions().iter().map(|action| &*action.name));
            let (low, high) = problem.costs().kind().extent();
            let fixed = |a: usize| (low[a] == high[a]).then_some(low[a]);
            let costs = named.assign(&names)?.into_iter().enumerate();
            costs.map(|(a, cost)| cost.or_else(|| fixed(a))).collect()
        }
        None => problem.costs().only_costs(),
    };
    costs.ok_or_else(|| Error::Input(NO_COSTS.into()))
}
