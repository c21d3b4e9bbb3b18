//! The recommended contract: in brief, and in the report's sections.

use papu_solve::run::{Clock, with_threads};
use papu_solve::study::figures::{Figures, Studies};
use serde::Serialize;

use super::Score;
use crate::present::document::Document;
use crate::present::number::exact_percent;
use crate::present::outputs::report::{ReportOptions, lay_out, note_objectives};
use crate::present::outputs::sections::Sections;
use crate::present::render::html;
use crate::present::style::{Style, label};
use crate::present::topics::behavior::Behavior;
use crate::present::topics::payments::{self, Outcomes};
use crate::present::topics::{offer, sampling, verdict};
use crate::{AssuredSweep, AuditSweep, Problem, Response, Result, Settings, Solution, Status};

/// A menu or a lottery with more lists of payments than this leaves them to their section.
const VECTORS_IN_BRIEF: usize = 6;

/// The report as far as it is worked out.
#[derive(Serialize)]
pub struct Answer {
    /// What to offer, as plain text.
    headline: String,
    score: Score,
    /// As in the report. The page shows the next three in its place.
    summary: String,
    /// The offer, its money, and what nobody should miss.
    brief: String,
    assured: String,
    proof: String,
    /// Every section's title and HTML, which is empty if it has nothing to say yet.
    sections: Vec<(&'static str, String)>,
    /// The short name of each.
    names: Vec<&'static str>,
    /// What the best contract assures by itself, as a percentage of the most.
    least_assured: Option<f64>,
    /// The audit rate that earns the most, and the verdicts that it is for.
    best_audit: Option<(String, Vec<String>)>,
    /// The report as a file, once its studies have ended.
    report: Option<String>,
}

/// What an answer is to.
pub struct Asked<'a> {
    pub problem: &'a Problem,
    pub settings: &'a Settings,
    pub options: &'a ReportOptions,
    /// Whether the rewards are examples, which the answer must then say.
    pub lacks_rewards: bool,
}

impl Asked<'_> {
    /// Explains a solution that was found by the `search` clock. It calls `show` at once, after the
    /// quick studies, and after all of them. `respond` gives the agent's [responses](super::Tried).
    pub fn explain(
        &self,
        solution: Solution,
        search: &Clock,
        respond: &(dyn Fn(&Solution) -> Result<Vec<Response>> + Sync),
        show: &(dyn Fn(Answer) + Sync),
    ) -> Result<()> {
        let Self { problem, settings, options, lacks_rewards } = *self;
        with_threads(settings, || {
            let mut figures = Figures::of(problem, settings, solution)?;
            show(self.answer(&figures, &[], None)?);
            let responses = &respond(&figures.solution)?;
            let studies = Studies::after(problem, settings, search);
            studies.explain(&mut figures)?;
            show(self.answer(&figures, responses, None)?);
            studies.compare(&mut figures, options.full)?;
            note_objectives(problem, settings, &mut figures);
            let report = lay_out(problem, settings, options, &figures, lacks_rewards)?;
            show(self.answer(&figures, responses, Some(report))?);
            Ok(())
        })
    }

    /// The [brief](Answer::brief) alone.
    pub fn in_brief(&self, solution: Solution) -> Result<String> {
        let figures = &Figures::of(self.problem, self.settings, solution)?;
        html::elements(&self.sections(&self.style(figures), figures, false).written(brief))
    }

    fn style(&self, figures: &Figures) -> Style {
        let Solution { objective, value, .. } = figures.solution;
        Style::page(self.problem, objective, value.reached(objective), label(&self.options.unit))
    }

    fn sections<'a>(
        &'a self,
        style: &'a Style,
        figures: &'a Figures,
        is_final: bool,
    ) -> Sections<'a> {
        let Self { problem, settings, lacks_rewards, .. } = *self;
        Sections { style, problem, settings, figures, lacks_rewards, is_final }
    }

    fn answer(
        &self,
        figures: &Figures,
        responses: &[Response],
        report: Option<String>,
    ) -> Result<Answer> {
        let Self { problem, settings, .. } = *self;
        let Solution { objective, value, sampling, ref contract, .. } = figures.solution;
        let (style, reached) = (&self.style(figures), value.reached(objective));
        // The page says by itself that studies are still to come, or that they were stopped.
        let is_final = report.is_some() && !settings.cancel.is_cancelled();
        let sections = self.sections(style, figures, is_final);
        let mut proof = sections.written(Sections::proof);
        if !responses.is_empty() {
            let worst = &figures.solution.worst_case;
            Behavior { style, problem, contract, worst, reached }.show(&mut proof, responses);
        }
        let laid_out = |(name, (title, doc))| Ok((name, (title, html::elements(&doc)?)));
        let (names, parts) = sections.all().into_iter().map(laid_out).collect::<Result<_>>()?;
        Ok(Answer {
            headline: offer::headline(style, &Outcomes::of(problem), contract),
            score: Score::new(style, value, sampling),
            summary: html::elements(&sections.written(Sections::summary))?,
            brief: html::elements(&sections.written(brief))?,
            assured: html::elements(&sections.written(Sections::assured))?,
            proof: html::elements(&proof)?,
            sections: parts,
            names,
            least_assured: figures.assurance.as_ref().and_then(least_assured),
            best_audit: figures.audits.as_ref().map(best_audit),
            report,
        })
    }
}

fn brief(sections: &Sections<'_>, doc: &mut Document) {
    let Sections { style, problem, figures, .. } = *sections;
    let (found, outcomes) = (&figures.solution, &Outcomes::of(problem));
    sections.offer(doc);
    if found.contract.draws().count() > VECTORS_IN_BRIEF {
        doc.say("Its payments are under “Plots and comparisons”.");
    } else if !offer::fits_headline(outcomes, &found.contract) {
        payments::show(doc, style, outcomes, &found.contract);
    }
    if found.assure.is_some() {
        sections.assured(doc);
    }
    verdict::bound(doc, style, Some(problem), found);
    match found.status {
        Status::TimeLimit | Status::Interrupted => verdict::proof(doc, style, found),
        status => {
            let doubt = (status == Status::Approximate).then_some("It is not proved best.");
            doc.say_each_next(doubt);
            verdict::notes(doc, &found.notes);
        }
    }
    if found.sampling.is_none() {
        sampling::in_brief(doc, style, problem, figures.simulation.as_ref().map(|own| own.figure));
    }
}

fn least_assured(found: &AssuredSweep) -> Option<f64> {
    let [first, .., last] = &found.points[..] else { return None };
    (last.assured > 0.0).then(|| (100.0 * first.assured / last.assured).clamp(0.0, 100.0).floor())
}

fn best_audit(found: &AuditSweep) -> (String, Vec<String>) {
    (exact_percent(found.points[found.best].rate), found.verdicts.clone())
}
