//! The report: one HTML page with no script, and nothing that it must fetch. Each section is a
//! file that turns figures into [`blocks`], and `page.html` lays those out and escapes their text.

mod blocks;
mod chart;
mod earnings;
mod facts;
mod payments;
mod studies;
mod summary;

use minijinja::value::Serde;
use minijinja::{Environment, context};

use super::prose::{Digits, safe, safe_lines};
use crate::study::brief::{Brief, brief};
use crate::{Error, Problem, Result, Settings, Solution};

/// How a report is labelled.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct ReportOptions {
    /// The heading, in place of "Contract recommendation".
    pub title: Option<String>,
    /// What the amounts are in, such as `USD`.
    pub unit: Option<String>,
}

/// A page to hand to a colleague.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// The whole page. It works offline.
    pub html: String,
    /// The solution that the page recommends.
    pub solution: Solution,
}

/// Solves a problem, and explains the contract on one page: in words, and in plots of its payments,
/// its earnings as the costs vary, the other classes, and what knowing the costs better is worth.
///
/// The solve may take 70% of the time limit, and each study a twelfth.
///
/// ```
/// use papu::{ReportOptions, Settings};
///
/// let problem = papu::examples::get("hard", None)?;
/// let report = papu::report(&problem, &Settings::default(), &ReportOptions::default())?;
/// assert!(report.html.starts_with("<!DOCTYPE html>"));
/// # Ok::<(), papu::Error>(())
/// ```
pub fn report(problem: &Problem, settings: &Settings, options: &ReportOptions) -> Result<Report> {
    let brief = brief(problem, settings)?;
    let given = |text: &Option<String>| {
        text.as_deref().map(str::trim).filter(|text| !text.is_empty()).map(|t| safe(t).into_owned())
    };
    let digits = Digits::new(problem, brief.solution.regret.upper).coarser(2);
    let subject = Subject { problem, settings, brief: &brief, digits, unit: given(&options.unit) };
    let sections = [
        Some(payments::section(&subject)?),
        Some(earnings::section(&subject)?),
        Some(studies::classes(&subject)?),
        studies::uncertainty(&subject)?,
        Some(facts::section(&subject)),
    ];
    let values = context! {
        title => given(&options.title).unwrap_or_else(|| "Contract recommendation".into()),
        summary => Serde(summary::paragraphs(&subject)),
        sections => Serde(Vec::from_iter(sections.into_iter().flatten())),
        contract => safe_lines(&brief.solution.contract.to_json()).into_owned(),
        style => include_str!("style.css"),
        version => env!("CARGO_PKG_VERSION"),
    };
    let html = Environment::new()
        .render_named_str("page.html", include_str!("page.html"), values)
        .map_err(|error| Error::Failure(format!("the report could not be laid out: {error}")))?;
    Ok(Report { html: html + "\n", solution: brief.solution })
}

/// What every section works from.
struct Subject<'a> {
    problem: &'a Problem,
    settings: &'a Settings,
    brief: &'a Brief,
    digits: Digits,
    unit: Option<String>,
}

impl Subject<'_> {
    /// A number with its unit, if there is one.
    fn amount(&self, number: String) -> String {
        self.unit.iter().fold(number, |number, unit| format!("{number}\u{a0}{unit}"))
    }

    /// The unit for an axis.
    fn unit(&self) -> &str {
        self.unit.as_deref().unwrap_or("reward units")
    }
}
