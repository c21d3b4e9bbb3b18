//! What the commands print in place of JSON. Each function adds to a document.

use std::path::Path;

use crate::present::document::{Cell, Column, Document, Table};
use crate::present::objective;
use crate::present::style::Style;
use crate::present::topics::behavior::Behavior;
use crate::present::topics::payments::Outcomes;
use crate::present::topics::{self, offer, prices, sampling, verdict};
use crate::{Class, Comparison, ComparisonRow, Contract, Evaluation, Optimum, Problem, Progress};
use crate::{Response, Sampling, Settings, Solution, Sweep, WorstCase};

/// The contract that was found, and what is proved about it.
pub fn solution(doc: &mut Document, problem: &Problem, found: &Solution) {
    let style = Style::terminal(problem, found.regret.upper);
    offer::recommend(doc, &style, &Outcomes::of(problem), Some(problem), found);
    margin(doc, &style, problem);
}

/// Reminds the reader of the agent's margin, which the bound allows for.
fn margin(doc: &mut Document, style: &Style, problem: &Problem) {
    topics::problem::margin(style, problem).into_iter().for_each(|text| doc.say_next(text));
}

/// The sampling error of a contract whose loss at face value is at most `upper`, if it was not
/// asked for.
pub fn sampling_error(
    doc: &mut Document,
    problem: &Problem,
    contract: &Contract,
    upper: f64,
    figure: Option<Sampling>,
) {
    let (style, lottery) = (Style::terminal(problem, upper), contract.class().is_randomized());
    figure.into_iter().for_each(|figure| sampling::unasked(doc, &style, problem, figure, lottery));
}

/// A given contract, and its bounds.
pub fn evaluation(doc: &mut Document, problem: &Problem, contract: &Contract, found: &Evaluation) {
    let style = Style::terminal(problem, found.regret.upper);
    offer::show(doc, &style, &Outcomes::of(problem), contract, offer::GIVEN);
    doc.say_each(topics::terms::base_and_bonuses(&style, problem, contract));
    doc.say(verdict::evaluation(&style, found));
    margin(doc, &style, problem);
    found
        .sampling
        .into_iter()
        .for_each(|figure| sampling::beside(doc, &style, Some(problem), figure));
}

/// What the agent does with a contract whose loss is at most `upper`. The first response is at the
/// `worst` case, and the others are in each scenario or at the center of a range.
pub fn behavior(
    doc: &mut Document,
    problem: &Problem,
    contract: &Contract,
    worst: &WorstCase,
    upper: f64,
    responses: &[Response],
) {
    let style = &Style::terminal(problem, upper);
    Behavior { style, problem, contract, worst, upper }.show(doc, responses);
}

/// The best contract for these costs, and the price of each action.
pub fn optimum(doc: &mut Document, problem: &Problem, costs: &[f64], found: &Optimum) {
    let style = Style::terminal(problem, 0.0);
    prices::recommend(doc, &style, &Outcomes::of(problem), found);
    prices::show(doc, &style, found, Some((problem, costs)));
}

/// The classes side by side.
pub fn comparison(doc: &mut Document, problem: &Problem, found: &Comparison) {
    let style = Style::terminal(problem, topics::comparison::least_loss(found));
    topics::comparison::introduce(doc, found);
    doc.table(topics::comparison::table(&style, found));
    topics::comparison::explain_guess(doc, &style, found);
    topics::sizes::show(doc, &style, found);
}

/// The outcome of a comparison, and the row that it names. Classes within the gap of the best count
/// as equally good.
pub fn best_class<'a>(
    doc: &mut Document,
    problem: &Problem,
    found: &'a Comparison,
    settings: &Settings,
) -> Option<&'a ComparisonRow> {
    let least = topics::comparison::least_loss(found);
    let (class, row) = topics::comparison::simplest_best(found, settings.gap_at(problem, least))?;
    let style = Style::terminal(problem, least);
    let best = objective::simplest_best(&style, class, row.regret.upper, row.sampling);
    let flags = [
        settings.max_items.filter(|_| class.has_menus()).map(|most| format!(" --max-items {most}")),
        settings
            .max_draws
            .filter(|_| class.is_randomized())
            .map(|most| format!(" --max-draws {most}")),
        row.sampling.map(|figure| format!(" --confidence {}", figure.confidence)),
    ];
    let flags = String::from_iter(flags.into_iter().flatten());
    doc.say(format!("{best} `papu solve --class {class}{flags}` shows such a contract."));
    Some(row)
}

/// The best of a class as the cost set grows.
pub fn sweep(doc: &mut Document, problem: &Problem, found: &Sweep, class: Class) {
    let style = Style::terminal(problem, topics::sweep::greatest_loss(found));
    topics::sweep::show(doc, &style, found, Some(class));
    if let Some(whole) =
        found.points.last().filter(|at| at.sampling.is_none() && problem.has_counts())
    {
        doc.say(objective::with_all_uncertainty(&style, whole.regret.upper));
    }
}

/// A problem, with its numbers as they were read.
pub fn problem(doc: &mut Document, problem: &Problem) {
    let style = &Style::terminal(problem, 0.0);
    topics::problem::introduce(doc, style, problem);
    topics::reading::show(doc, style, problem);
}

/// A problem that was made from a log of trials, and perhaps from costs that were given.
pub fn estimate(doc: &mut Document, problem: &Problem, confidence: f64, has_given: bool) {
    topics::reading::estimated(doc, &Style::terminal(problem, 0.0), problem, confidence, has_given);
}

/// The built-in problems.
pub fn examples(doc: &mut Document) {
    let all = crate::examples::list().iter();
    doc.table(Table::new([
        Column::new("name", all.clone().map(|example| Cell::phrase(example.name))),
        Column::new("problem", all.map(|example| Cell::phrase(example.description))),
    ]));
    doc.say("Solve one: papu example vendor | papu solve -");
    doc.say_next("Get a table to start from: papu example vendor -o mine.csv");
}

/// Where the result is.
pub fn saved(doc: &mut Document, path: &Path) {
    doc.say(format!("Saved to {}.", path.display()));
}

/// Where a search stands, in part of a line.
pub fn progress(problem: &Problem, now: Option<&Progress>) -> String {
    let Some(now) = now.filter(|now| now.upper.is_finite()) else { return "searching".into() };
    let bounds = objective::so_far(&Style::terminal(problem, now.upper), now.lower, now.upper);
    format!("{}: {bounds}", now.class)
}
