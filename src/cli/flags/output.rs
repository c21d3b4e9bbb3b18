//! Where a result goes, and in what form.

use std::path::{Path, PathBuf};

use crate::cli::process::console;
use crate::cli::process::destination::{Destination, check_format, extension};
use crate::{Problem, Result};
use papu_core::present::{Document, command};
use papu_model::require;

#[derive(clap::Args)]
pub struct OutputFlags {
    /// Also save the whole result, as JSON
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Print the whole result as JSON, in place of the summary
    #[arg(long)]
    json: bool,
}

impl OutputFlags {
    pub fn path(&self) -> Option<&Path> {
        self.output.as_deref()
    }

    /// Checks the file, if there is one, before the work begins.
    pub fn open(&self, inputs: &[&Path]) -> Result<Output> {
        self.open_as("json", inputs)
    }

    pub(super) fn open_as(&self, format: &str, inputs: &[&Path]) -> Result<Output> {
        let file = destination(self.output.as_deref(), inputs)?;
        self.output.iter().try_for_each(|path| check_format(path, format))?;
        Ok(Output { whole: self.json || (self.output.is_some() && file.is_none()), file })
    }
}

// For the commands that can also write their result as a page.
#[derive(clap::Args)]
pub struct PageFlag {
    /// Also write an HTML page, with plots
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
}

impl PageFlag {
    /// Checks the file, if there is one, before the work begins. `other` is the file of `-o`.
    pub fn open(&self, inputs: &[&Path], other: Option<&Path>) -> Result<Option<Destination>> {
        let Some(path) = &self.report else { return Ok(None) };
        check_format(path, "html")?;
        require!(other != Some(path), "--report and -o name the same file");
        let file = Destination::check(path, inputs)?;
        require!(file.is_some(), "--report needs a file, since standard output has the result");
        Ok(file)
    }
}

fn destination(path: Option<&Path>, inputs: &[&Path]) -> Result<Option<Destination>> {
    path.map_or(Ok(None), |path| Destination::check(path, inputs))
}

/// Where a result will go.
pub struct Output {
    pub(super) file: Option<Destination>,
    /// Whether standard output gets the whole result, and no summary.
    pub(super) whole: bool,
}

impl Output {
    /// Whether the result goes to a file.
    pub fn is_saved(&self) -> bool {
        self.file.is_some()
    }

    /// Saves the result first, and then prints it or its summary.
    pub fn deliver(
        &self,
        result: impl FnOnce() -> Result<String>,
        summarize: impl FnOnce(&mut Document) -> Result<()>,
    ) -> Result<()> {
        // A long result takes a while to write out, which a summary alone need not wait for.
        if self.whole || self.file.is_some() {
            let result = &result()?;
            self.file.iter().try_for_each(|file| file.write(result))?;
            if self.whole {
                return console::print(result);
            }
        }
        let mut doc = Document::default();
        // The contract comes first in a summary, and is printed even if the rest fails.
        let summarized = summarize(&mut doc);
        if let Some(file) = &self.file {
            command::saved(&mut doc, file.path());
        }
        console::show(&doc).and(summarized)
    }
}

// For the commands whose result is a problem.
#[derive(clap::Args)]
pub struct ProblemOutputFlags {
    /// Save the problem, as a table if the name ends with .csv
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Write a CSV table, to edit in a spreadsheet
    #[arg(long, alias = "csv", conflicts_with = "json")]
    pub table: bool,
    /// Write JSON (the default)
    #[arg(long)]
    pub json: bool,
    /// Whether a problem that is saved is also printed, in place of the summary.
    #[arg(skip)]
    pub prints_too: bool,
}

impl ProblemOutputFlags {
    pub fn is_table(&self) -> bool {
        let named_csv = self.output.as_ref().is_some_and(|path| extension(path) == "csv");
        self.table || (named_csv && !self.json)
    }

    /// Prints the problem, or saves it and prints a summary. Its warnings come first.
    pub fn deliver(
        &self,
        inputs: &[&Path],
        make: impl FnOnce() -> Result<Problem>,
        summarize: impl FnOnce(&mut Document, &Problem),
    ) -> Result<()> {
        let file = destination(self.output.as_deref(), inputs)?;
        let table = self.is_table();
        let format = if table { "csv" } else { "json" };
        self.output.iter().try_for_each(|path| check_format(path, format))?;
        let problem = make()?;
        console::warn(problem.warnings());
        let text = if table { problem.to_csv()? } else { problem.to_json() };
        Output { whole: file.is_none() || self.prints_too, file }.deliver(
            || Ok(text),
            |doc| {
                summarize(doc, &problem);
                Ok(())
            },
        )
    }
}
