//! `papu evaluate`: how well a given contract does.

use std::path::PathBuf;

use super::flags::{
    AssureFlag, LimitFlags, ObjectiveFlag, OutputFlags, ProblemFlags, SamplingFlags,
};
use super::process::{console, progress, source};
use super::summary::{self, FullFlag};
use crate::{Contract, Problem, Result, Settings, evaluate_with, io};
use papu_core::present::command::{self, Proved};
use papu_model::io::PerPayment;
use papu_model::require;
use papu_solve::study::deal::Offered;

const ASSURE: &str =
    "Warn unless the contract assures this profit: an amount, or a share of the most, such as 90%";

#[derive(clap::Args)]
#[command(override_usage = "papu evaluate [OPTIONS] <PROBLEM> <CONTRACT | --payments LIST>")]
#[command(after_help = "\
Examples:
  papu example vendor | papu evaluate - --payments 0,20,40
  papu evaluate problem.json --payments 0,20,40 --objective ratio
  papu evaluate problem.json result.json --confidence 0.95")]
#[command(mut_arg("assure", |flag| flag.help(ASSURE)))]
pub struct Args {
    /// What each outcome or case pays: 0,41.5 in order, or by name, as in accepted=0.8, with 0 for
    /// the others
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    payments: Option<PerPayment>,
    #[command(flatten)]
    objective: ObjectiveFlag,
    #[command(flatten)]
    assure: AssureFlag,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    full: FullFlag,
    #[command(flatten)]
    sampling: SamplingFlags,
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
        let settings = self.objective.set(self.sampling.set(self.limits.set(Settings::default())));
        let settings = self.assure.set(settings);
        settings.check()?;
        let inputs =
            Vec::from_iter(self.contract.as_deref().into_iter().chain(self.problem.inputs()));
        require!(
            inputs.iter().filter(|path| source::is_stream(path)).count() < 2,
            "the problem and the contract cannot both come from standard input"
        );
        let output = self.output.open(&inputs)?;
        let (problem, settings) = self.problem.load_within(settings)?;
        let contract = self.contract(&problem)?;
        let found =
            progress::watch(&problem, &settings, |run| evaluate_with(&problem, &contract, run))?;
        console::warn(&found.warnings);
        output.deliver(
            || io::to_json(&found),
            |doc| {
                let offered = Offered {
                    problem: &problem,
                    contract: &contract,
                    is_lenient: !found.warnings.is_empty(),
                };
                let deal = offered.figures_unless(&found.deal, &settings);
                command::evaluation(doc, &problem, &contract, &found, &deal);
                let proved = Proved::new(&contract, found.objective, found.value);
                summary::add_sampling_error(doc, &problem, &settings, proved)?;
                self.full.add_behavior(doc, &problem, &settings, (proved, &found.worst_case))
            },
        )
    }

    fn contract(&self, problem: &Problem) -> Result<Contract> {
        let (contract, place) = match &self.contract {
            Some(path) => (source::contract(path, problem)?, source::name(path)),
            None => {
                let payments =
                    self.payments.as_ref().map(|all| all.in_order(problem, "--payments"));
                (
                    Contract::deterministic(payments.transpose()?.unwrap_or_default()),
                    "--payments".into(),
                )
            }
        };
        contract.check(problem).map_err(|error| error.at(place))?;
        Ok(contract)
    }
}
