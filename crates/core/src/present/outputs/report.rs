//! The report: one HTML page for a reader who has not run papu.

use super::sections::Sections;
use super::term_sheet::term_sheet;
use crate::present::document::Page;
use crate::present::notes;
use crate::present::render::html;
use crate::present::style::{Style, label};
use crate::{DealFigures, Plot, Problem, Result, Sampling, Settings, Solution, Verification};
use papu_model::io::safe_lines;
use papu_solve::study::figures::{Figures, figures};

/// How a report is labelled, and how much it has.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct ReportOptions {
    /// The heading, in place of "Contract recommendation".
    pub title: Option<String>,
    /// What the amounts are in, such as `USD`, in place of the deal's unit.
    pub unit: Option<String>,
    /// Whether to study lotteries and the price of simplicity, even if the class has none.
    pub full: bool,
}

/// A page to hand to a colleague.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// The whole page. It works offline.
    pub html: String,
    /// The [term sheet](term_sheet) of its contract, in Markdown.
    pub terms: String,
    /// The page's plots, in its order, each as a file.
    pub plots: Vec<Plot>,
    /// The solution that the page recommends.
    pub solution: Solution,
    /// If the problem has counts, the page's figure that allows for their sampling error. It is the
    /// solution's if a confidence was asked for, and otherwise at 95%.
    pub sampling: Option<Sampling>,
    /// With [`certify`](Settings::certify), the check of the solution's certificate. It fails only
    /// if the run was cancelled before its end.
    pub verification: Option<Verification>,
    /// The page's figures for the deal, which the command's summary repeats.
    #[doc(hidden)]
    pub deal: DealFigures,
    /// Likewise, the best contract whose payments do not fall, if the solution's do.
    #[doc(hidden)]
    pub rising: Option<Solution>,
}

/// Solves a problem, and explains the contract on one page: in words, and in plots of its payments,
/// what it assures, its earnings as the costs vary, the other objectives and classes, and what
/// knowing the costs better is worth.
///
/// With counts, it also shows their sampling error, and what more trials would be worth. With
/// [`certify`](Settings::certify), it verifies the solution's bounds, in time of its own, and says
/// so.
///
/// The solve may take 70% of the time limit, the worth of trials a quarter, the other classes an
/// eighth, and each other study a twelfth. A study that runs out of time is left out, and named.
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
    let mut figures = figures(problem, settings, papu_certify::certifier(settings), options.full)?;
    figures.solution.notes = notes::on_solution(problem, &figures.solution, settings);
    note_objectives(problem, settings, &mut figures);
    let (page, names) = written(problem, settings, options, &figures, false);
    let html = html::page(&page)?;
    let plots = names.iter().zip(&page.sections).map(|(name, (_, own))| Plot::all_in(name, own));
    let plots = plots.collect::<Result<Vec<_>>>()?.concat();
    let sampling = figures.solution.sampling.or(figures.simulation.map(|found| found.figure));
    let terms = term_sheet(problem, &figures.solution.contract, options)?;
    Ok(Report {
        html,
        terms,
        plots,
        solution: figures.solution,
        sampling,
        verification: figures.verification,
        deal: figures.deal,
        rising: figures.rising,
    })
}

/// Gives the comparison of objectives those of its notes that the solution does not have.
pub(super) fn note_objectives(problem: &Problem, settings: &Settings, figures: &mut Figures) {
    if let Some(found) = &mut figures.objectives {
        found.notes = notes::on_objectives(problem, found, settings);
        found.notes.retain(|note| !figures.solution.notes.contains(note));
    }
}

pub(super) fn lay_out(
    problem: &Problem,
    settings: &Settings,
    options: &ReportOptions,
    figures: &Figures,
    lacks_rewards: bool,
) -> Result<String> {
    html::page(&written(problem, settings, options, figures, lacks_rewards).0)
}

/// The page, and the short name of each of its sections.
fn written(
    problem: &Problem,
    settings: &Settings,
    options: &ReportOptions,
    figures: &Figures,
    lacks_rewards: bool,
) -> (Page, Vec<&'static str>) {
    let (objective, value) = (figures.solution.objective, figures.solution.value);
    let style = &Style::report(problem, objective, value.reached(objective), label(&options.unit));
    let sections = Sections { style, problem, settings, figures, lacks_rewards, is_final: true };
    let filled = sections.all().into_iter().filter(|(_, (_, own))| !own.blocks().is_empty());
    let (names, filled) = filled.unzip();
    let page = Page {
        title: label(&options.title).unwrap_or_else(|| "Contract recommendation".into()),
        summary: sections.written(Sections::summary),
        sections: filled,
        contract_json: Some(safe_lines(&figures.solution.contract.to_json()).into_owned()),
    };
    (page, names)
}
