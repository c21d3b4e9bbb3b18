//! `papu report`: one page to hand to a colleague.

use std::path::PathBuf;

use super::flags::{ContractFlags, ProblemFlags, SearchFlags, flags_for};
use super::process::console;
use super::process::destination::Destination;
use crate::{ReportOptions, Result};
use papu_core::present::Document;
use papu_core::present::command::{self, Proved};

const CERTIFY: &str = "Verify the contract's bounds in exact arithmetic, and say so on the page";

#[derive(clap::Args)]
#[command(after_help = "\
Example:
  papu example vendor | papu report - --round 0.01 --unit USD -o vendor.html")]
#[command(mut_arg("certify", |flag| flag.help(CERTIFY)))]
pub struct Args {
    /// The page to write, or - for standard output
    #[arg(short, long, value_name = "FILE.html")]
    output: PathBuf,
    #[command(flatten)]
    labels: LabelFlags,
    #[command(flatten)]
    contract: ContractFlags,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    problem: ProblemFlags,
}

flags_for!(ReportOptions => struct LabelFlags {
    /// The page's heading
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// What the amounts are in, such as USD
    #[arg(long, value_name = "NAME")]
    unit: Option<String>,
});

impl Args {
    pub fn run(self) -> Result<()> {
        let settings = self.contract.set(self.search.settings());
        settings.check()?;
        let file = Destination::check(&self.output, &[self.problem.path()])?;
        file.iter().try_for_each(|file| file.check_format("html"))?;
        let problem = self.problem.load()?;
        let options = self.labels.set(ReportOptions::default());
        let report =
            self.search.run(&problem, &settings, |run| crate::report(&problem, run, &options))?;
        let Some(file) = file else { return console::print(&report.html) };
        file.write(&report.html)?;
        let mut doc = Document::default();
        let (found, unasked) =
            (&report.solution, report.sampling.filter(|_| settings.confidence.is_none()));
        command::solution(&mut doc, &problem, found);
        command::verified_in_report(&mut doc, report.verification.as_ref());
        command::sampling_error(&mut doc, &problem, Proved::of(found), unasked);
        command::saved(&mut doc, file.path());
        console::show(&doc)
    }
}
