//! What the commands print in place of JSON. Each function adds to a document.

use std::path::Path;

use crate::present::document::{Cell, Column, Document, Table};
use crate::present::objective;
use crate::present::style::Style;
use crate::present::topics::behavior::Behavior;
use crate::present::topics::payments::Outcomes;
use crate::present::topics::{self, offer, prices, verdict};
use crate::{Class, Comparison, Contract, Evaluation, Optimum, Problem, Progress};
use crate::{Response, Settings, Solution, Sweep, WorstCase};

/// The contract that was found, and what is proved about it.
pub fn solution(doc: &mut Document, problem: &Problem, found: &Solution) {
    let style = Style::terminal(problem, found.regret.upper);
    offer::recommend(doc, &style, &Outcomes::of(problem), found);
}

/// A given contract, and its bounds.
pub fn evaluation(doc: &mut Document, problem: &Problem, contract: &Contract, found: &Evaluation) {
    let style = Style::terminal(problem, found.regret.upper);
    offer::show(doc, &style, &Outcomes::of(problem), contract, offer::GIVEN);
    doc.say(verdict::evaluation(&style, found));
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

/// The classes side by side. Those within the gap of the best count as equally good.
pub fn comparison(doc: &mut Document, problem: &Problem, found: &Comparison, settings: &Settings) {
    let least = topics::comparison::least_loss(found);
    let (style, gap) = (Style::terminal(problem, least), settings.gap_at(problem, least));
    topics::comparison::introduce(doc);
    doc.table(topics::comparison::table(&style, found));
    if let Some((class, upper)) = topics::comparison::simplest_best(found, gap) {
        let best = objective::simplest_best(&style, class, upper);
        doc.say(format!("{best} `papu solve --class {class}` shows such a contract."));
    }
    topics::comparison::explain_guess(doc, &style, found);
}

/// The best of a class as the cost set grows.
pub fn sweep(doc: &mut Document, problem: &Problem, found: &Sweep, class: Class) {
    let style = Style::terminal(problem, topics::sweep::greatest_loss(found));
    topics::sweep::show(doc, &style, found, Some(class));
}

/// A problem that was made from a log of trials.
pub fn estimate(doc: &mut Document, problem: &Problem, confidence: f64) {
    topics::problem::estimated(doc, &Style::terminal(problem, 0.0), problem, confidence);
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
