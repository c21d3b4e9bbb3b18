//! Where a comparison or a sweep goes: as JSON, as a table for a paper, or as a plot.

use std::path::{Path, PathBuf};

use serde::Serialize;

use super::output::{Output, OutputFlags};
use crate::cli::process::console;
use crate::cli::process::destination::{Destination, extension};
use crate::{Plot, Result, ResultTable, io};
use papu_core::present::{Document, command};
use papu_model::{limits, require};

const OUTPUT: &str =
    "Also save the whole result as JSON, or its table if the name ends with .tex or .md";

#[derive(clap::Args)]
#[command(mut_arg("output", |flag| flag.help(OUTPUT)))]
pub struct StudyFlags {
    #[command(flatten)]
    output: OutputFlags,
    /// Print a LaTeX table in place of the summary, with its bounds rounded outward
    #[arg(long, conflicts_with_all = ["json", "markdown"])]
    latex: bool,
    /// Print that table in Markdown
    #[arg(long, conflicts_with = "json")]
    markdown: bool,
    /// The digits after the decimal point in that table [default: enough for four in all]
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    #[arg(value_parser = clap::value_parser!(u32).range(..=i64::from(limits::DECIMALS)))]
    decimals: Option<u32>,
    /// Also save a plot, as SVG
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

/// How a table is written.
type Markup = fn(&ResultTable) -> String;

impl StudyFlags {
    pub fn path(&self) -> Option<&Path> {
        self.output.path()
    }

    /// Checks the files, if there are any, before the work begins.
    pub fn open(&self, inputs: &[&Path]) -> Result<StudyOutput> {
        let (format, saved_as): (_, Option<Markup>) = match self.path().map(extension).as_deref() {
            Some("tex") => ("tex", Some(ResultTable::to_latex)),
            Some("md" | "markdown") => ("md", Some(ResultTable::to_markdown)),
            _ => ("json", None),
        };
        let printed_as: Option<Markup> = match (self.latex, self.markdown) {
            (true, _) => Some(ResultTable::to_latex),
            (_, true) => Some(ResultTable::to_markdown),
            _ => None,
        };
        require!(
            self.decimals.is_none() || saved_as.or(printed_as).is_some(),
            "--decimals is for a table; add --latex or --markdown, or end -o with .tex or .md"
        );
        let plot = self.plot.as_deref().map(|path| {
            require!(extension(path) == "svg", "--plot writes SVG; end its name with .svg");
            Destination::check(path, inputs)
        });
        let (plot, output) = (plot.transpose()?.flatten(), self.output.open_as(format, inputs)?);
        Ok(StudyOutput { output, saved_as, printed_as, decimals: self.decimals, plot })
    }
}

pub struct StudyOutput {
    output: Output,
    /// For the file of `-o`, unless it gets JSON.
    saved_as: Option<Markup>,
    /// For standard output, unless it gets JSON or the summary.
    printed_as: Option<Markup>,
    decimals: Option<u32>,
    plot: Option<Destination>,
}

impl StudyOutput {
    /// Saves the files first, and then prints the result, its table or its summary.
    pub fn deliver<T: Serialize>(
        self,
        found: &T,
        plot: Option<&dyn Fn() -> Result<Plot>>,
        summarize: impl FnOnce(&mut Document) -> Result<()>,
    ) -> Result<()>
    where
        for<'a> ResultTable: From<&'a T>,
    {
        let text = |markup: Option<Markup>| match (markup, self.decimals) {
            (None, _) => io::to_json(found),
            (Some(write), None) => Ok(write(&found.into())),
            (Some(write), Some(count)) => {
                Ok(write(&ResultTable::from(found).with_decimals(count)?))
            }
        };
        let Output { file, whole } = self.output;
        file.iter().try_for_each(|file| file.write(&text(self.saved_as)?))?;
        self.plot.iter().zip(plot).try_for_each(|(file, plot)| file.write(&plot()?.svg))?;
        if whole || self.printed_as.is_some() {
            return console::print(&text(self.printed_as)?);
        }
        let mut doc = Document::default();
        let summarized = summarize(&mut doc);
        file.iter().chain(&self.plot).for_each(|file| command::saved(&mut doc, file.path()));
        console::show(&doc).and(summarized)
    }
}
