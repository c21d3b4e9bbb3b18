//! The report: one HTML page for a reader who has not run papu.

use crate::evaluate::Simulation;
use crate::io::{safe, safe_lines};
use crate::present::document::{Document, Page, Table};
use crate::present::render::html;
use crate::present::style::Style;
use crate::present::topics::payments::{self, Outcomes};
use crate::present::topics::{self, behavior, classes, comparison, earnings, offer, sweep};
use crate::present::topics::{
    bounds, certificate, objectives, sampling, sizes, verdict, worst_case,
};
use crate::present::{notes, objective};
use crate::study::earnings::Earnings;
use crate::study::figures::{Figures, figures, objectives_may_differ};
use crate::{Problem, Result, Sampling, Settings, Solution, Verification};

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
    /// If the problem has counts, the page's figure that allows for their sampling error. It is the
    /// solution's if a confidence was asked for, and otherwise at 95%.
    pub sampling: Option<Sampling>,
    /// With [`certify`](Settings::certify), the check of the solution's certificate. It fails only
    /// if the run was cancelled before its end.
    pub verification: Option<Verification>,
}

/// Solves a problem, and explains the contract on one page: in words, and in plots of its payments,
/// its earnings as the costs vary, the other objectives and classes, and what knowing the costs
/// better is worth.
///
/// With counts, it also shows their sampling error, and what more trials would be worth. With
/// [`certify`](Settings::certify), it verifies the solution's bounds, in time of its own, and says
/// so.
///
/// The solve may take 70% of the time limit, the worth of trials a quarter, the other classes an
/// eighth, and each other study a twelfth.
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
    if let Some(found) = &mut figures.objectives {
        found.notes = notes::on_objectives(problem, found, settings);
        found.notes.retain(|note| !figures.solution.notes.contains(note));
    }
    let given = |text: &Option<String>| {
        text.as_deref().map(str::trim).filter(|text| !text.is_empty()).map(|t| safe(t).into_owned())
    };
    let (objective, value) = (figures.solution.objective, figures.solution.value);
    let style = &Style::report(problem, objective, objective.reached(value), given(&options.unit));
    let sections = Sections { style, problem, settings, figures: &figures };
    let html = html::page(&Page {
        title: given(&options.title).unwrap_or_else(|| "Contract recommendation".into()),
        summary: sections.written(Sections::summary),
        sections: sections.all(),
        contract_json: safe_lines(&figures.solution.contract.to_json()).into_owned(),
    })?;
    let sampling = figures.solution.sampling.or(figures.simulation.map(|found| found.figure));
    Ok(Report { html, solution: figures.solution, sampling, verification: figures.verification })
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
            ("Sampling error", self.written(Self::sampling_error)),
            ("What you earn as the costs vary", self.written(Self::earnings)),
            ("Other objectives", self.written(Self::objectives)),
            ("Other kinds of contract", self.written(Self::classes)),
            ("The price of simplicity", self.written(Self::sizes)),
            ("What knowing the costs better is worth", self.written(Self::uncertainty)),
            ("What more trials are worth", self.written(Self::trials)),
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
        let explanation = offer::explanation(style, &outcomes, Some(problem), found);
        explanation.into_iter().for_each(|text| doc.say_next(text));
        verdict::bound(doc, style, Some(problem), found);
        doc.say_next(style.words().scope);
        verdict::proof(doc, style, found);
        topics::problem::margin(style, problem).into_iter().for_each(|text| doc.say_next(text));
        certificate::headline(doc, figures.verification.as_ref());
        if let (None, Some(Simulation { figure, .. })) = (found.sampling, &figures.simulation) {
            sampling::unasked(doc, style, problem, *figure, found.contract.class().is_randomized());
        }
        let (objective, reached) = (found.objective, found.objective.reached(found.value));
        if let Some((_, guess)) = figures.guess.as_ref().filter(|_| found.sampling.is_none())
            && objective.loss(objective.limit(guess.value))
                > objective.loss(reached) + settings.gap_at(problem, reached)
        {
            let agree = bounds::prove_best(style, guess.value);
            doc.say(objective::could_do_as_badly(style, comparison::GUESS, guess.value, agree));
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

    fn sampling_error(&self, doc: &mut Document) {
        let Self { style, problem, figures, .. } = *self;
        match &figures.simulation {
            Some(found) => {
                let reached = style.objective.reached(figures.solution.value);
                sampling::distribution(doc, style, problem, found, reached)
            }
            None if problem.has_counts() => doc.say(UNFINISHED),
            None => {}
        }
    }

    fn trials(&self, doc: &mut Document) {
        let (figures, lottery) = (self.figures, self.settings.class.is_randomized());
        match &figures.simulation {
            Some(found) if figures.prospects.len() > 1 => {
                sampling::prospects(
                    doc,
                    self.style,
                    &figures.prospects,
                    found.figure.confidence,
                    lottery,
                );
            }
            _ if self.problem.has_counts() => doc.say(UNFINISHED),
            _ => {}
        }
    }

    /// Says so where a section leaves out the sampling error which was asked for.
    fn at_face_value(&self, doc: &mut Document) {
        if self.settings.confidence.is_some() {
            doc.say("This section takes the counts at face value.");
        }
    }

    fn earnings(&self, doc: &mut Document) {
        let (Some(found), Some((_, guess))) = (&self.figures.earnings, &self.figures.guess) else {
            return doc.say(UNFINISHED);
        };
        let worst = &self.figures.solution.worst_case;
        self.at_face_value(doc);
        earnings::introduce(doc, self.style, worst);
        match found {
            Earnings::Scenarios(samples) if samples.is_empty() => doc.say(UNFINISHED),
            _ => earnings::charts(doc, self.style, self.problem, found, [worst, &guess.worst_case]),
        }
    }

    /// There is nothing to say where the agent is known: every objective then has the same best.
    fn objectives(&self, doc: &mut Document) {
        let Self { style, problem, figures, .. } = *self;
        match &figures.objectives {
            Some(found) => {
                objectives::show(doc, style, &Outcomes::of(problem), found, Some(style.objective));
            }
            None if objectives_may_differ(problem, self.settings) => doc.say(UNFINISHED),
            None => {}
        }
    }

    fn classes(&self, doc: &mut Document) {
        let Some(found) = &self.figures.comparison else { return doc.say(UNFINISHED) };
        comparison::introduce(doc, self.style, found);
        doc.say_next(objective::which_is_better(self.style));
        doc.say_next(classes::MENU_AND_LOTTERY);
        if self.settings.confidence.is_some() {
            doc.say_next(notes::NO_LOTTERIES);
        }
        classes::limits(self.settings).into_iter().for_each(|text| doc.say_next(text));
        comparison::explain_guess(doc, self.style, found);
        if self.problem.has_types() {
            doc.say_next(notes::GUESS_OF_TYPES);
        }
        comparison::chart(doc, self.style, found, self.figures.solution.class);
        doc.table(comparison::table(self.style, found));
        if self.settings.round.is_some() {
            doc.say("This comparison and those below allow payments that are not rounded.");
        }
    }

    /// There is nothing to say where no menu and no lottery gains anything.
    fn sizes(&self, doc: &mut Document) {
        if let Some(found) = &self.figures.comparison
            && sizes::introduce(doc, self.style, found)
        {
            sizes::chart(doc, self.style, found);
            doc.table(sizes::table(self.style, found));
        }
    }

    /// There is nothing to say where the costs are known.
    fn uncertainty(&self, doc: &mut Document) {
        match &self.figures.sweep {
            Some(found) => {
                self.at_face_value(doc);
                sweep::chart(doc, self.style, found, self.problem);
            }
            None if self.problem.costs().only_costs().is_none() => doc.say(UNFINISHED),
            None => {}
        }
    }

    fn assumptions(&self, doc: &mut Document) {
        let Self { style, problem, figures, .. } = *self;
        topics::problem::introduce(doc, style, problem);
        if problem.has_types() {
            topics::reading::types(doc, style, problem);
        } else {
            let mut columns = topics::problem::overview(style, problem);
            columns.push(worst_case::cost_column(style, &figures.solution.worst_case));
            let count = problem.actions().len();
            topics::problem::show_actions(doc, style, Table::new(columns), count, None);
        }
        topics::problem::caveats(doc, problem);
        doc.say_next(objective::proved_for_digits(style));
        certificate::scope(doc, style, self.settings, figures.verification.as_ref());
    }
}
