//! How a contract of the user's own does.

use papu_solve::study::deal::Offered;
use serde::Serialize;

use super::Score;
use crate::present::document::Document;
use crate::present::objective;
use crate::present::outputs::report::ReportOptions;
use crate::present::render::html;
use crate::present::style::{Style, label};
use crate::present::topics::behavior::{self, Behavior};
use crate::present::topics::{assurance, deal, sampling, verdict};
use crate::{Contract, Evaluation, Problem, Response, Result, Sampling};

#[derive(Serialize)]
pub struct Verdict {
    score: Score,
    /// That of the [rival](Tried::rival).
    rival: Option<Score>,
    html: String,
}

/// A contract of the user's own, and what is known of it.
pub struct Tried<'a> {
    pub problem: &'a Problem,
    pub contract: &'a Contract,
    pub found: &'a Evaluation,
    /// At the worst case, and then in each scenario or at the center of a range.
    pub responses: &'a [Response],
    /// The figure that allows for sampling error, if no confidence was asked for.
    pub unasked: Option<Sampling>,
    /// How the recommended contract does, if the problem's terms had to be widened for this one.
    pub rival: Option<&'a Evaluation>,
}

impl Tried<'_> {
    /// How it does, and what the agent does with it.
    pub fn verdict(&self, options: &ReportOptions) -> Result<Verdict> {
        let Self { problem, contract, found, responses, .. } = *self;
        let reached = found.value.reached(found.objective);
        let style = &Style::page(problem, found.objective, reached, label(&options.unit));
        let doc = &mut Document::default();
        // The figure that was asked for comes first, as it does for the recommended contract.
        if let Some(figure) = found.sampling {
            sampling::headline(doc, style, Some(problem), figure);
            doc.say_next(objective::at_face_value(style, reached, None));
        } else {
            doc.say(verdict::evaluation(style, found));
        }
        verdict::notes(doc, &found.warnings);
        verdict::notes(doc, &found.notes);
        let offered = Offered { problem, contract, is_lenient: !found.warnings.is_empty() };
        assurance::figure(doc, style, offered.assured(&crate::Settings::default()));
        found.deal.iter().for_each(|figures| deal::show(doc, style, figures));
        match (found.sampling, self.unasked) {
            (None, None) => sampling::unmeasured(doc, problem),
            (_, unasked) => sampling::beside(doc, style, Some(problem), unasked),
        }
        if let (None, Some(central)) = (problem.costs().listed(), responses.get(1)) {
            doc.say(behavior::at_center(style, problem, central));
        }
        let worst = &found.worst_case;
        Behavior { style, problem, contract, worst, reached }.show(doc, responses);
        Ok(Verdict {
            score: Score::new(style, found.value, found.sampling),
            rival: self.rival.map(|own| Score::new(style, own.value, own.sampling)),
            html: html::elements(doc)?,
        })
    }
}
