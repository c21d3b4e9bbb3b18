//! What was made of a table or a log, digit for digit, so that its user can check it.

use super::problem::{action_names, cost_ranges, show_actions};
use crate::present::document::{Cell, Column, Document, Table};
use crate::present::number::{exact, exact_percent};
use crate::present::style::Style;
use crate::{Action, CostSet, Distribution, Problem};

/// With more scenarios than this, each cost's range stands for them.
const SCENARIOS_LISTED: usize = 4;
/// The most outcomes side by side. Others follow in further tables.
const OUTCOMES_ABREAST: usize = 6;

fn written(action: &Action) -> &[f64] {
    let (Distribution::Counts(row) | Distribution::Probabilities(row)) = &action.distribution;
    row
}

fn trials(problem: &Problem) -> Column {
    let sum = |action: &Action| action.counts().map(|counts| counts.iter().sum());
    let cell = |action| sum(action).map(|sum| Cell::number(sum, exact)).unwrap_or_default();
    Column::new("trials", problem.actions().iter().map(cell))
}

fn costs(style: &Style, problem: &Problem) -> Vec<Column> {
    let column = |title, costs: &Vec<f64>| Column::numbers(title, costs.iter().copied(), exact);
    match problem.costs() {
        CostSet::Finite(set) if set.scenarios.len() == 1 => vec![column("cost", &set.scenarios[0])],
        CostSet::Finite(set) if set.scenarios.len() <= SCENARIOS_LISTED => {
            let name =
                |k: usize| set.names.as_ref().map_or((k + 1).to_string(), |all| all[k].clone());
            let titled =
                |(k, costs)| column("cost", costs).named(style.name(&format!("cost: {}", name(k))));
            set.scenarios.iter().enumerate().map(titled).collect()
        }
        CostSet::Scaled(set) => vec![column("base cost", &set.base)],
        CostSet::Ball(set) => vec![column("central cost", &set.center)],
        set => cost_ranges(&set.kind().extent(), ["cost low", "cost high"], exact).into(),
    }
}

/// The problem in papu's own layout, with every action.
pub fn show(doc: &mut Document, style: &Style, problem: &Problem) {
    let (actions, outcomes) = (problem.actions(), problem.outcomes());
    doc.say_next(match actions.iter().filter(|action| action.counts().is_some()).count() {
        0 => "Under each outcome is its probability.",
        all if all == actions.len() => "Under each outcome is its count of trials.",
        _ => "Under each outcome is its count or, for an action with no trials, its probability.",
    });
    let below = |top: Cell, mut column: Column| {
        column.cells.insert(0, top);
        column
    };
    let outcome = |w: usize| {
        let column = Column::numbers("outcome", actions.iter().map(|a| written(a)[w]), exact);
        below(Cell::number(outcomes[w].reward, exact), column.named(style.name(&outcomes[w].name)))
    };
    let names = || below(Cell::phrase("reward"), action_names(style, problem));
    let others =
        problem.has_counts().then(|| trials(problem)).into_iter().chain(costs(style, problem));
    let others = Vec::from_iter(others.map(|column| below(Cell::default(), column)));
    let table = |columns: Vec<Column>| Table::new([names()].into_iter().chain(columns));
    let places = Vec::from_iter(0..outcomes.len());
    if outcomes.len() + others.len() <= OUTCOMES_ABREAST + 1 {
        return doc.table(table(places.into_iter().map(outcome).chain(others).collect()));
    }
    for part in places.chunks(OUTCOMES_ABREAST) {
        doc.table(table(part.iter().copied().map(outcome).collect()));
    }
    let without_top = |mut column: Column| {
        column.cells.remove(0);
        column
    };
    doc.table(Table::new([names()].into_iter().chain(others).map(without_top)));
}

/// The ranges that a log of trials gave, in a problem that was saved to a file.
pub fn estimated(
    doc: &mut Document,
    style: &Style,
    problem: &Problem,
    confidence: f64,
    has_given: bool,
) {
    let confidence = exact_percent(confidence);
    doc.say(match has_given {
        false => format!("With {confidence} confidence, every mean cost is in its range:"),
        true => format!(
            "The costs that you gave are taken on trust. With {confidence} confidence, every other \
             mean cost is in its range:"
        ),
    });
    let [low, high] =
        cost_ranges(&problem.costs().kind().extent(), ["cost low", "cost high"], exact);
    let table = Table::new([action_names(style, problem), trials(problem), low, high]);
    show_actions(doc, style, table, problem.actions().len(), Some("the file"));
}
