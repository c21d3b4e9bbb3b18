//! `papu report`: one page to hand to a colleague, or a term sheet for the agent.

use std::fs;
use std::iter::repeat;
use std::path::{Path, PathBuf};

use super::flags::{ContractFlags, ProblemFlags, SearchFlags, flags_for};
use super::process::console;
use super::process::destination::{Destination, extension};
use super::summary;
use crate::{Error, ReportOptions, Result};
use papu_core::present::Document;
use papu_core::present::command::{self, Proved};
use papu_model::io::files;
use papu_model::require;

const CERTIFY: &str = "Verify the contract's bounds in exact arithmetic, and say so on the page";

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  papu example vendor | papu report - --round 0.01 --unit USD -o vendor.html
  papu example coding | papu report - --assure 90% --round 0.01 -o terms.md")]
#[command(mut_arg("certify", |flag| flag.help(CERTIFY)))]
pub struct Args {
    /// The page to write, or - for standard output. A name that ends with .md gets a term sheet
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Also save each plot in this folder, as SVG
    #[arg(long, value_name = "FOLDER")]
    plots: Option<PathBuf>,
    #[command(flatten)]
    page: PageFlags,
    #[command(flatten)]
    contract: ContractFlags,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    problem: ProblemFlags,
}

flags_for!(ReportOptions => struct PageFlags {
    /// The page's heading
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// Also study lotteries and the price of simplicity, which takes longer
    #[arg(long)]
    full: bool,
});

impl Args {
    pub fn run(self) -> Result<()> {
        let settings = self.contract.set(self.search.settings());
        settings.check()?;
        let file = Destination::check(&self.output, &self.problem.inputs())?;
        file.iter().try_for_each(|file| file.check_format("html"))?;
        // A certificate's time comes between the search and the studies.
        let (problem, settings) = match settings.certify {
            true => (self.problem.load()?, settings),
            false => self.problem.load_within(settings)?,
        };
        let options = self.page.set(ReportOptions::default());
        if let Some(file) =
            file.as_ref().filter(|file| ["md", "markdown"].contains(&&*extension(file.path())))
        {
            require!(!settings.certify, "a term sheet has no bounds to certify; drop --certify");
            require!(self.plots.is_none(), "a term sheet has no plots; drop --plots");
            let found = self.search.run(&problem, &settings, |run| crate::solve(&problem, run))?;
            file.write(&crate::term_sheet(&problem, &found.contract, &options)?)?;
            let mut doc = Document::default();
            summary::add_solution(&mut doc, &problem, &settings, &found);
            summary::add_sampling_error(&mut doc, &problem, &settings, Proved::of(&found))?;
            command::saved(&mut doc, file.path());
            return console::show(&doc);
        }
        if let Some(folder) = &self.plots {
            fs::create_dir_all(folder).map_err(|error| {
                let cause = format!("the folder cannot be made: {}", files::cause(&error));
                Error::Input(cause).at(folder.display())
            })?;
            self.plot_file(folder, "payments")?;
        }
        let report =
            self.search.run(&problem, &settings, |run| crate::report(&problem, run, &options))?;
        file.as_ref()
            .map_or_else(|| console::print(&report.html), |file| file.write(&report.html))?;
        for (folder, plot) in self.plots.iter().flat_map(|at| repeat(at).zip(&report.plots)) {
            self.plot_file(folder, &plot.name)?.map(|file| file.write(&plot.svg)).transpose()?;
        }
        let Some(file) = file else { return Ok(()) };
        let mut doc = Document::default();
        let found = &report.solution;
        command::solution(&mut doc, &problem, found, &report.deal, report.rising.as_ref());
        command::verified_in_report(&mut doc, report.verification.as_ref());
        if settings.confidence.is_none() {
            command::sampling_error(&mut doc, &problem, Proved::of(found), report.sampling);
        }
        command::saved(&mut doc, file.path());
        self.plots.iter().for_each(|folder| command::saved(&mut doc, folder));
        console::show(&doc)
    }

    fn plot_file(&self, folder: &Path, name: &str) -> Result<Option<Destination>> {
        Destination::check(&folder.join(format!("{name}.svg")), &self.problem.inputs())
    }
}
