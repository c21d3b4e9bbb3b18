//! What the page of `papu ui` shows: the report's own sections, as pieces of HTML, and the verdict
//! on a contract that the user typed.

use serde::Serialize;

use super::report::{ReportOptions, given, lay_out, note_objectives};
use super::sections::Sections;
use crate::present::document::{AxisTitle, Document, Lines, Plot, Role, Series};
use crate::present::render::html;
use crate::present::style::Style;
use crate::present::topics::behavior::{self, Behavior};
use crate::present::topics::payments::Outcomes;
use crate::present::topics::{bounds, classes, offer, sampling, verdict};
use crate::present::{objective, words};
use crate::run::{Clock, with_threads};
use crate::study::figures::{Figures, Studies};
use crate::{Class, Contract, Evaluation, Objective, Problem, Progress, Response, Result};
use crate::{Sampling, Settings, Solution};

pub use html::adaptive_block_style as style;

/// The most outcomes that one sentence names.
const OUTCOMES_NAMED: usize = 12;

/// The report as far as it is worked out.
#[derive(Serialize)]
pub struct Answer {
    /// What to offer, as plain text.
    headline: String,
    summary: String,
    /// Every section's title and HTML, which is empty if it has nothing to say yet.
    sections: Vec<(&'static str, String)>,
    /// The report as a file, once its studies have ended.
    report: Option<String>,
}

/// Explains a solution that was found by the `search` clock. It calls `show` at once, after the
/// quick studies, and after all of them.
pub fn explain(
    (problem, settings, options): (&Problem, &Settings, &ReportOptions),
    solution: Solution,
    search: &Clock,
    show: &(dyn Fn(Answer) + Sync),
) -> Result<()> {
    let answer = |figures: &Figures, report| -> Result<Answer> {
        let Solution { objective, value, contract, .. } = &figures.solution;
        let reached = objective.reached(*value);
        let style = &Style::page(problem, *objective, reached, given(&options.unit));
        let sections = Sections { style, problem, settings, figures };
        let laid_out = |(title, doc)| Ok((title, html::elements(&doc)?));
        Ok(Answer {
            headline: offer::headline(style, &Outcomes::of(problem), contract),
            summary: html::elements(&sections.written(Sections::summary))?,
            sections: sections.all().into_iter().map(laid_out).collect::<Result<_>>()?,
            report,
        })
    };
    with_threads(settings, || {
        let mut figures = Figures::of(problem, settings, solution)?;
        show(answer(&figures, None)?);
        let studies = Studies::after(problem, settings, search);
        studies.explain(&mut figures)?;
        show(answer(&figures, None)?);
        studies.compare(&mut figures)?;
        note_objectives(problem, settings, &mut figures);
        show(answer(&figures, Some(lay_out(problem, settings, options, &figures)?))?);
        Ok(())
    })
}

/// A contract of the user's own, and what is known of it.
pub struct Tried<'a> {
    pub problem: &'a Problem,
    pub contract: &'a Contract,
    pub found: &'a Evaluation,
    /// At the worst case, and then in each scenario or at the center of a range.
    pub responses: &'a [Response],
    pub sampling: Option<Sampling>,
}

impl Tried<'_> {
    /// How it does, and what the agent does with it.
    pub fn html(&self, options: &ReportOptions) -> Result<String> {
        let Self { problem, contract, found, responses, .. } = *self;
        let reached = found.objective.reached(found.value);
        let style = &Style::page(problem, found.objective, reached, given(&options.unit));
        let doc = &mut Document::default();
        doc.say(verdict::evaluation(style, found));
        verdict::notes(doc, &found.warnings);
        if let Some(figure) = self.sampling {
            sampling::beside(doc, style, Some(problem), figure);
        }
        if let (None, Some(central)) = (problem.costs().listed(), responses.get(1)) {
            doc.say(behavior::at_center(style, problem, central));
        }
        let worst = &found.worst_case;
        Behavior { style, problem, contract, worst, reached }.show(doc, responses);
        html::elements(doc)
    }
}

/// Where a search stands after `seconds`: in words, and as a plot of the bounds that it has had.
pub fn progress(problem: &Problem, history: &[Progress], seconds: f64) -> Result<(String, String)> {
    let (text, doc) =
        (bounds::so_far(problem, history.last(), classes::noun), &mut Document::default());
    let bounded = || history.iter().filter(|at| at.lower.is_finite() && at.upper.is_finite());
    if let Some(last) = bounded().next_back() {
        let style = Style::page(problem, last.objective, last.upper, None);
        let series = |name: &str, role, bound: fn(Objective, crate::Value) -> f64| {
            let value = |at: &Progress| {
                let lower = if at.objective.is_maximized() { at.lower } else { at.lower.max(0.0) };
                bound(at.objective, crate::Value { lower, upper: at.upper })
            };
            // A bound holds until the next one is found.
            let ends = bounded().skip(1).map(|at| at.elapsed.as_secs_f64()).chain([seconds]);
            let step = |(at, end): (&Progress, f64)| {
                [at.elapsed.as_secs_f64(), end].map(|time| (time, value(at)))
            };
            let points = bounded().zip(ends).flat_map(step).collect();
            Series { name: name.into(), role, points, dotted: false }
        };
        let lines = Lines {
            x: AxisTitle::new("Seconds", None),
            y: AxisTitle::new(style.words().axis, None),
            series: vec![
                series(style.words().side.limit_legend, Role::Reference, Objective::limit),
                series("the best contract so far", Role::Chosen, Objective::reached),
            ],
            span: None,
        };
        doc.chart("The two bounds as the search goes on", Plot::Lines(lines));
    }
    Ok((text, html::elements(doc)?))
}

/// What the columns that were picked give.
pub fn understood(problem: &Problem) -> String {
    let (actions, outcomes) = (problem.actions().len(), problem.outcomes());
    let named = outcomes.iter().take(OUTCOMES_NAMED).map(|one| words::quoted(&one.name));
    let more = outcomes.len().checked_sub(OUTCOMES_NAMED + 1).map(|n| format!("{} more", n + 1));
    let (names, plural) = (words::joined(named.chain(more).collect()), ["s", ""]);
    format!(
        "This gives {actions} action{}, with the outcomes {names}.",
        plural[usize::from(actions == 1)]
    )
}

/// One value of a control, with its name and its meaning.
#[derive(Serialize)]
pub struct Choice {
    value: &'static str,
    label: String,
    hint: String,
}

/// The default comes first.
pub fn classes() -> Vec<Choice> {
    let mut all = Class::ALL.to_vec();
    all.sort_by_key(|&class| class != Class::default());
    let choice = |class: Class| Choice {
        value: class.name(),
        label: words::capitalized(classes::noun(class)),
        hint: classes::explanation(class).into(),
    };
    all.into_iter().map(choice).collect()
}

pub fn objectives() -> Vec<Choice> {
    let choice = |&one: &Objective| Choice {
        value: one.name(),
        label: words::capitalized(objective::words(one).best),
        hint: objective::definition(one),
    };
    Objective::ALL.iter().map(choice).collect()
}

pub fn examples() -> Vec<Choice> {
    let choice = |one: &crate::examples::Example| Choice {
        value: one.name,
        label: one.name.into(),
        hint: one.description.into(),
    };
    crate::examples::list().iter().map(choice).collect()
}
