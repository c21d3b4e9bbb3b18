//! `papu evaluate`: the worst-case regret of a given contract.

use std::path::PathBuf;

use super::flags::values::{self, Numbers};
use super::flags::{LimitFlags, OutputFlags, ProblemFlags};
use super::process::{console, progress, source};
use super::view::{self, Digits};
use crate::error::require;
use crate::{Contract, Evaluation, Problem, Result, Status, evaluate_with, io};

#[derive(clap::Args)]
#[command(override_usage = "papu evaluate [OPTIONS] <PROBLEM> <CONTRACT | --payments LIST>")]
#[command(after_help = "\
Examples:
  papu example vendor | papu evaluate - --payments 0,20,40
  papu evaluate problem.json result.json")]
pub struct Args {
    /// What each outcome pays, in order, such as 0,41.5
    #[arg(long, value_name = "LIST", value_parser = values::numbers, allow_hyphen_values = true)]
    payments: Option<Numbers>,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    limits: LimitFlags,
    #[command(flatten)]
    problem: ProblemFlags,
    /// A contract or a result in JSON, or - for standard input
    #[arg(required_unless_present = "payments", conflicts_with = "payments")]
    contract: Option<PathBuf>,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let settings = self.limits.settings();
        settings.check()?;
        let inputs =
            Vec::from_iter(self.contract.as_deref().into_iter().chain([self.problem.path()]));
        require!(
            inputs.iter().filter(|path| source::is_stream(path)).count() < 2,
            "the problem and the contract cannot both come from standard input"
        );
        let output = self.output.open(&inputs)?;
        let problem = self.problem.load()?;
        let contract = self.contract(&problem)?;
        let found =
            progress::watch(&problem, &settings, |run| evaluate_with(&problem, &contract, run))?;
        console::warn(&found.warnings);
        output.deliver(&io::to_json(&found)?, |page| {
            let upper = found.regret.upper;
            view::contract(page, &problem, &contract, "You offer");
            page.say(&verdict(&found, Digits::new(&problem, upper)));
            view::behavior(page, &problem, &settings, &contract, &found.worst_case, upper)
        })
    }

    fn contract(&self, problem: &Problem) -> Result<Contract> {
        let (contract, place) = match &self.contract {
            Some(path) => {
                let read = source::read(path, |path| Contract::load(path), Contract::from_bytes);
                (read?, source::name(path))
            }
            None => {
                let payments = self.payments.clone().unwrap_or_default();
                (Contract::deterministic(payments), "--payments".into())
            }
        };
        contract.check(problem).map_err(|error| error.at(place))?;
        Ok(contract)
    }
}

fn verdict(found: &Evaluation, digits: Digits) -> String {
    let (lower, upper) = (digits.down(found.regret.lower), digits.up(found.regret.upper));
    let meaning =
        "the most you can lose, against what you would earn if you knew the agent's costs";
    let cause = match found.status {
        Status::Optimal => return format!("Regret: at most {upper}. That is {meaning}."),
        Status::TimeLimit => "ran out of time (--time-limit allows more)",
        Status::Interrupted => "was interrupted",
        Status::Approximate => "can go no further",
    };
    format!(
        "Regret: from {lower} to {upper}. That is {meaning}. The search for the worst case {cause}."
    )
}
