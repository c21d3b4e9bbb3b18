//! What the page of `papu ui` shows: the report's own sections, as pieces of HTML, and the verdict
//! on a contract that the user typed.

pub use html::adaptive_block_style as style;
use papu_solve::run::{Clock, with_threads};
use papu_solve::study::deal::Offered;
use papu_solve::study::examples::Example;
use papu_solve::study::figures::{Figures, Studies};
use serde::Serialize;

use super::report::{ReportOptions, lay_out, note_objectives};
use super::sections::Sections;
use crate::present::document::{AxisTitle, Document, Lines, Plot, Role, Series};
use crate::present::render::html;
use crate::present::style::{Style, label};
use crate::present::topics::behavior::{self, Behavior};
use crate::present::topics::payments::Outcomes;
use crate::present::topics::{assurance, bounds, classes, offer, sampling, verdict};
use crate::present::{objective, words};
use crate::{
    Class, Contract, Evaluation, Objective, Problem, Progress, Response, Result, Sampling,
    Settings, Solution, Value,
};

/// The most outcomes that one sentence names.
const OUTCOMES_NAMED: usize = 12;

/// The report as far as it is worked out.
#[derive(Serialize)]
pub struct Answer {
    /// What to offer, as plain text.
    headline: String,
    score: Score,
    summary: String,
    /// Every section's title and HTML, which is empty if it has nothing to say yet.
    sections: Vec<(&'static str, String)>,
    /// The report as a file, once its studies have ended.
    report: Option<String>,
}

/// How a contract does by the objective, as a title and a figure for a table.
#[derive(Serialize)]
struct Score(String, String);

impl Score {
    fn new(style: &Style, value: Value, sampling: Option<Sampling>) -> Self {
        let (words, figure) = (style.words(), style.figure(value, sampling));
        let at = |figure: Sampling| objective::at_confidence(words.axis, figure.confidence);
        Self(sampling.map_or(words.axis.into(), at), objective::reaching(style, figure))
    }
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
    /// quick studies, and after all of them.
    pub fn explain(
        &self,
        solution: Solution,
        search: &Clock,
        show: &(dyn Fn(Answer) + Sync),
    ) -> Result<()> {
        let Self { problem, settings, options, .. } = *self;
        with_threads(settings, || {
            let mut figures = Figures::of(problem, settings, solution)?;
            show(self.answer(&figures, None)?);
            let studies = Studies::after(problem, settings, search);
            studies.explain(&mut figures)?;
            show(self.answer(&figures, None)?);
            studies.compare(&mut figures, options.full)?;
            note_objectives(problem, settings, &mut figures);
            let report = lay_out(problem, settings, options, &figures, self.caveat())?;
            show(self.answer(&figures, Some(report))?);
            Ok(())
        })
    }

    fn caveat(&self) -> Option<&'static str> {
        self.lacks_rewards.then_some(
            "Do not rely on this yet: the rewards are examples that papu put in, and may not be \
             what the outcomes are worth to you.",
        )
    }

    fn answer(&self, figures: &Figures, report: Option<String>) -> Result<Answer> {
        let Self { problem, settings, options, .. } = *self;
        let Solution { objective, value, sampling, ref contract, .. } = figures.solution;
        let style = Style::page(problem, objective, value.reached(objective), label(&options.unit));
        // The page says by itself that studies are still to come, or that they were stopped.
        let is_final = report.is_some() && !settings.cancel.is_cancelled();
        let sections =
            Sections { style: &style, problem, settings, figures, caveat: self.caveat(), is_final };
        let laid_out = |(title, doc)| Ok((title, html::elements(&doc)?));
        Ok(Answer {
            headline: offer::headline(&style, &Outcomes::of(problem), contract),
            score: Score::new(&style, value, sampling),
            summary: html::elements(&sections.written(Sections::summary))?,
            sections: sections
                .all()
                .into_iter()
                .map(|(_, section)| laid_out(section))
                .collect::<Result<_>>()?,
            report,
        })
    }
}

#[derive(Serialize)]
pub struct Verdict {
    score: Score,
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
        sampling::beside(doc, style, Some(problem), self.unasked);
        if let (None, Some(central)) = (problem.costs().listed(), responses.get(1)) {
            doc.say(behavior::at_center(style, problem, central));
        }
        let worst = &found.worst_case;
        Behavior { style, problem, contract, worst, reached }.show(doc, responses);
        Ok(Verdict {
            score: Score::new(style, found.value, found.sampling),
            html: html::elements(doc)?,
        })
    }
}

/// Where a search stands after `seconds`: in words, and as a plot of the bounds that it has had.
pub fn progress(problem: &Problem, history: &[Progress], seconds: f64) -> Result<(String, String)> {
    let (text, doc) =
        (bounds::so_far(problem, history.last(), classes::noun), &mut Document::default());
    let bounded = || history.iter().filter(|at| at.lower.is_finite() && at.upper.is_finite());
    if let Some(last) = bounded().next_back() {
        let style = Style::page(problem, last.objective, last.upper, None);
        let series = |name: &str, role, bound: fn(Value, Objective) -> f64| {
            let value = |at: &Progress| bound(objective::standing(at), at.objective);
            // A bound holds until the next one is found.
            let ends = bounded().skip(1).map(|at| at.elapsed.as_secs_f64()).chain([seconds]);
            let step = |(at, end): (&Progress, f64)| {
                [at.elapsed.as_secs_f64(), end].map(|time| (time, value(at)))
            };
            Series::line(name, role, bounded().zip(ends).flat_map(step))
        };
        let lines = Lines {
            x: AxisTitle::new("Seconds", None),
            y: AxisTitle::new(style.words().axis, None),
            series: vec![
                series(
                    &format!("{} for a {}", style.words().side.limit, classes::noun(last.class)),
                    Role::Reference,
                    Value::limit,
                ),
                series("the best contract so far", Role::Chosen, Value::reached),
            ],
            span: None,
        };
        doc.chart("The two bounds as the search goes on", Plot::Lines(lines));
    }
    Ok((text, html::elements(doc)?))
}

/// What the columns that were picked give.
pub fn understood(problem: &Problem) -> String {
    let (actions, mut outcomes) = (problem.actions().len(), problem.outcomes().to_vec());
    outcomes.sort_by(|a, b| a.reward.total_cmp(&b.reward));
    let named = outcomes.iter().take(OUTCOMES_NAMED).map(|one| words::quoted(&one.name));
    let more = outcomes.len().checked_sub(OUTCOMES_NAMED + 1).map(|n| format!("{} more", n + 1));
    let (names, plural) =
        (words::joined(named.chain(more).collect()), if actions == 1 { "" } else { "s" });
    format!("This gives {actions} action{plural}. From worst to best, the outcomes are {names}.")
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

/// Those of a buyer, and those of a researcher.
pub fn examples() -> [Vec<Choice>; 2] {
    let choice = |one: &Example| Choice {
        value: one.name,
        label: one.name.into(),
        hint: one.description.into(),
    };
    let (buyers, papers) = crate::examples::list().split_at(crate::examples::OF_BUYERS);
    // The page has no controls for a judge.
    let opens = |one: &&Example| {
        crate::examples::get(one.name, None).is_ok_and(|own| own.judge().is_none())
    };
    [buyers, papers].map(|all| all.iter().filter(opens).map(choice).collect())
}
