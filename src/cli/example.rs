//! `papu example`: the built-in problems.

use serde_json::json;

use super::flags::{ProblemOutputFlags, flags_for, values};
use super::process::console;
use crate::examples::{RandomOptions, RandomSet, Size};
use crate::{Deal, Problem, Result, examples, io};
use papu_core::present::{Document, command};
use papu_model::require;

const NO_DEAL: &str = "a table has no place for the example's deal, so give that with --volume, \
    --unit, --today-payments and --today-counts";

const NO_JUDGE: &str = "nor has it one for the judge, the audits and their rules, so give those with \
    --judge, --audit-rate, --audit-cost, --min-payment and --max-payment";

const RANDOM: &str = "For the random families ladder, scatter and catalogue";

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  papu example
  papu example hard --delta 0.08 | papu solve - --class randomized
  papu example ladder --size 10x5x100 --seed 7 | papu compare -
  papu example vendor -o mine.csv")]
pub struct Args {
    /// The problem to print; leave it out for a list
    #[arg(value_parser = names(), hide_possible_values = true)]
    name: Option<String>,
    /// Which member of the family hard or menus-win
    #[arg(long, value_name = "D", requires = "name")]
    #[arg(value_parser = values::number, allow_hyphen_values = true)]
    delta: Option<f64>,
    #[command(flatten)]
    output: ProblemOutputFlags,
    #[command(flatten)]
    random: RandomFlags,
}

flags_for!(RandomOptions => #[group(requires = "name")] struct RandomFlags {
    /// Actions, outcomes and scenarios, or as in 10x5 for a continuous set [default: 6x4x10]
    #[arg(long, value_name = "NxMxK", help_heading = RANDOM)]
    size: Option<Size>,
    /// The same seed gives the same problem in every release [default: 0]
    #[arg(long, value_name = "N", help_heading = RANDOM)]
    #[arg(value_parser = values::whole, allow_hyphen_values = true)]
    seed: Option<u64>,
    /// A continuous set of costs, in place of scenarios
    #[arg(long, value_name = "SET", help_heading = RANDOM)]
    #[arg(value_parser = values::one_of(RandomSet::ALL, RandomSet::name))]
    cost_set: Option<RandomSet>,
    /// Give the scenarios random weights
    #[arg(long, help_heading = RANDOM)]
    weights: bool,
    /// Give each scenario a weight, and probabilities of its own
    #[arg(long, help_heading = RANDOM)]
    types: bool,
});

fn names() -> Vec<&'static str> {
    examples::list().iter().map(|example| example.name).collect()
}

impl Args {
    fn problem(&self, name: &str) -> Result<Problem> {
        let problem = examples::make(name, self.delta, &self.random.set(RandomOptions::default()))?;
        if !self.output.is_table() || problem.deal().is_empty() {
            return Ok(problem);
        }
        console::warn(&[NO_DEAL.into()]);
        if problem.judge().is_none() {
            return problem.with_deal(Deal::default());
        }
        console::warn(&[NO_JUDGE.into()]);
        Problem::new(problem.outcomes().into(), problem.actions().into(), problem.costs().clone())
    }

    pub fn run(self) -> Result<()> {
        if let Some(name) = &self.name {
            return self.output.deliver(&[], || self.problem(name), |_, _| {});
        }
        require!(
            self.output.output.is_none() && !self.output.table,
            "say which example to write: {}",
            names().join(", ")
        );
        if self.output.json {
            let all = examples::list().iter();
            let entries = all.map(|one| json!({"name": one.name, "description": one.description}));
            return console::print(&io::to_json(&Vec::from_iter(entries))?);
        }
        let mut doc = Document::default();
        command::examples(&mut doc);
        console::show(&doc)
    }
}
