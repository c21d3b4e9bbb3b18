//! The report: one HTML page for a reader who has not run papu.

use crate::io::{safe, safe_lines};
use crate::present::document::{Document, Page, Table};
use crate::present::render::html;
use crate::present::style::Style;
use crate::present::topics::payments::{self, Outcomes};
use crate::present::topics::{self, behavior, classes, comparison, earnings, offer, sweep};
use crate::present::topics::{verdict, worst_case};
use crate::present::{notes, objective};
use crate::study::earnings::Earnings;
use crate::study::figures::{Figures, figures};
use crate::{Problem, Result, Settings, Solution};

/// Stands in for a study that there was no time for.
const UNFINISHED: &str = "The run ended before this was worked out.";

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
    let mut figures = figures(problem, settings)?;
    figures.solution.notes = notes::on_solution(problem, &figures.solution, settings);
    let given = |text: &Option<String>| {
        text.as_deref().map(str::trim).filter(|text| !text.is_empty()).map(|t| safe(t).into_owned())
    };
    let style = &Style::report(problem, figures.solution.regret.upper, given(&options.unit));
    let sections = Sections { style, problem, settings, figures: &figures };
    let html = html::page(&Page {
        title: given(&options.title).unwrap_or_else(|| "Contract recommendation".into()),
        summary: sections.written(Sections::summary),
        sections: sections.all(),
        contract_json: safe_lines(&figures.solution.contract.to_json()).into_owned(),
    })?;
    Ok(Report { html, solution: figures.solution })
}

/// Writes the parts of the page from the figures of one run.
struct Sections<'a> {
    style: &'a Style,
    problem: &'a Problem,
    settings: &'a Settings,
    figures: &'a Figures,
}

impl Sections<'_> {
    /// Each section under its heading. One that has nothing to say is left out.
    fn all(&self) -> Vec<(&'static str, Document)> {
        let mut all = vec![
            ("Payments", self.written(Self::payments)),
            ("What you earn as the costs vary", self.written(Self::earnings)),
            ("Other kinds of contract", self.written(Self::classes)),
            ("What knowing the costs better is worth", self.written(Self::uncertainty)),
            ("What this rests on", self.written(Self::assumptions)),
        ];
        all.retain(|(_, doc)| !doc.blocks().is_empty());
        all
    }

    fn written(&self, write: fn(&Self, &mut Document)) -> Document {
        let mut doc = Document::default();
        write(self, &mut doc);
        doc
    }

    /// The first paragraph, which the page sets in bold, says what to offer.
    fn summary(&self, doc: &mut Document) {
        let Self { style, problem, settings, figures } = *self;
        let (found, outcomes) = (&figures.solution, Outcomes::of(problem));
        doc.say(offer::headline(style, &outcomes, &found.contract));
        offer::share(&outcomes, found).into_iter().for_each(|share| doc.say_next(share));
        doc.say(objective::at_most(style, found.regret.upper));
        doc.say_next(objective::SCOPE);
        verdict::proof(doc, style, found);
        if let Some((_, guess)) = &figures.guess
            && guess.regret.lower
                > found.regret.upper + settings.gap_at(problem, found.regret.upper)
        {
            doc.say(objective::could_lose(style, comparison::GUESS, guess.regret.lower));
        }
        if let Some(Earnings::Lines(Some(response), _)) = &figures.earnings {
            doc.say(behavior::at_center(style, problem, response));
        }
    }

    fn payments(&self, doc: &mut Document) {
        let contract = &self.figures.solution.contract;
        payments::chart(doc, self.style, self.problem, contract);
        payments::show(doc, self.style, &Outcomes::of(self.problem), contract);
    }

    fn earnings(&self, doc: &mut Document) {
        let (Some(found), Some((_, guess))) = (&self.figures.earnings, &self.figures.guess) else {
            return doc.say(UNFINISHED);
        };
        let worst = &self.figures.solution.worst_case;
        earnings::introduce(doc, self.style, worst);
        match found {
            Earnings::Scenarios(samples) if samples.is_empty() => doc.say(UNFINISHED),
            _ => earnings::charts(doc, self.style, self.problem, found, [worst, &guess.worst_case]),
        }
    }

    fn classes(&self, doc: &mut Document) {
        let Some(found) = &self.figures.comparison else { return doc.say(UNFINISHED) };
        comparison::introduce(doc);
        doc.say_next(objective::WHICH_IS_BETTER);
        doc.say_next(classes::MENU_AND_LOTTERY);
        comparison::explain_guess(doc, self.style, found);
        comparison::chart(doc, self.style, found, self.figures.solution.class);
        doc.table(comparison::table(self.style, found));
        if self.settings.round.is_some() {
            doc.say("This comparison and the next allow payments that are not rounded.");
        }
    }

    /// There is nothing to say where the costs are known.
    fn uncertainty(&self, doc: &mut Document) {
        match &self.figures.sweep {
            Some(found) => sweep::chart(doc, self.style, found, self.problem.costs()),
            None if self.problem.costs().only_costs().is_none() => doc.say(UNFINISHED),
            None => {}
        }
    }

    fn assumptions(&self, doc: &mut Document) {
        let Self { style, problem, figures, .. } = *self;
        let mut columns = topics::problem::overview(style, problem);
        columns.push(worst_case::cost_column(style, &figures.solution.worst_case));
        topics::problem::introduce(doc, style, problem);
        topics::problem::show_actions(
            doc,
            style,
            Table::new(columns),
            problem.actions().len(),
            None,
        );
        topics::problem::caveats(doc, problem);
    }
}
