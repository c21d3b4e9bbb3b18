//! What was made of a table or a log, digit for digit, so that its user can check it.

use super::problem::{action_names, cost_ranges, show_actions, with_own_chances};
use crate::present::document::{Cell, Column, Document, Table};
use crate::present::number::{exact, exact_percent};
use crate::present::style::Style;
use crate::present::words;
use crate::{CostSet, Distribution, FiniteCosts, Problem};

/// With more scenarios than this, each cost's range stands for them.
const SCENARIOS_LISTED: usize = 4;
/// The most outcomes side by side. Others follow in further tables.
const OUTCOMES_ABREAST: usize = 6;
/// Types are listed up to this many rows, but never fewer than two of them.
const TYPE_ROWS: usize = 40;

fn trials<'a>(rows: impl Iterator<Item = &'a Distribution>) -> Column {
    let sum = |row: &Distribution| row.counts().map(|counts| counts.iter().sum::<f64>());
    Column::numbers("trials", rows.map(sum), exact)
}

fn scenario_name(set: &FiniteCosts, k: usize) -> String {
    set.names.as_ref().map_or_else(|| (k + 1).to_string(), |all| all[k].clone())
}

fn costs(style: &Style, problem: &Problem) -> Vec<Column> {
    let column = |title, costs: &Vec<f64>| Column::numbers(title, costs.iter().copied(), exact);
    match problem.costs() {
        CostSet::Finite(set) if set.scenarios.len() == 1 => vec![column("cost", &set.scenarios[0])],
        CostSet::Finite(set) if set.scenarios.len() <= SCENARIOS_LISTED => {
            let name = |k| scenario_name(set, k);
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
    if problem.has_types() {
        return types(doc, style, problem);
    }
    let (names, rows) = (action_names(style, problem), problem.matrix().written().collect());
    tables(doc, style, problem, vec![names], rows, costs(style, problem));
}

/// The actions again for each type, if there are types. Of many, it shows the first and then those
/// with chances of their own.
pub fn types(doc: &mut Document, style: &Style, problem: &Problem) {
    let Some(set) = problem.costs().listed().filter(|_| problem.has_types()) else { return };
    let (actions, count) = (problem.actions(), set.scenarios.len());
    let room = (TYPE_ROWS / actions.len()).max(2);
    let shown = match count <= room {
        true => Vec::from_iter(0..count),
        false => {
            let later = with_own_chances(problem, set).into_iter().filter(|&k| k > 0);
            [0].into_iter().chain(later).take(room).collect()
        }
    };
    let pairs = || shown.iter().flat_map(|&k| (0..actions.len()).map(move |a| (k, a)));
    let name = |(k, a)| style.name(&scenario_name(set, k)).shown_if(a == 0);
    let labels = vec![
        Column::new("type", pairs().map(name)),
        Column::new("action", pairs().map(|(_, a)| style.name(&actions[a].name))),
    ];
    let rows = shown.iter().flat_map(|&k| problem.matrix_of(k).written()).collect();
    let costs = Column::numbers("cost", pairs().map(|(k, a)| set.scenarios[k][a]), exact);
    let weights = set.weights.as_ref().map(|weights| {
        Column::numbers("weight", pairs().map(|(k, a)| (a == 0).then_some(weights[k])), exact)
    });
    tables(doc, style, problem, labels, rows, [costs].into_iter().chain(weights).collect());
    doc.say_each(words::shortened(shown.len(), count, "types", style.hints.json));
}

/// Rows as they were written, under the rewards, between their labels and their costs.
fn tables(
    doc: &mut Document,
    style: &Style,
    problem: &Problem,
    labels: Vec<Column>,
    rows: Vec<&Distribution>,
    costs: Vec<Column>,
) {
    let (outcomes, counted) =
        (problem.outcomes(), rows.iter().filter(|row| row.counts().is_some()).count());
    doc.say_next(match counted {
        0 => "Under each outcome is its probability.",
        all if all == rows.len() => "Under each outcome is its count of trials.",
        _ => "Under each outcome is its count or, for an action with no trials, its probability.",
    });
    let below = |top: Cell, mut column: Column| {
        column.cells.insert(0, top);
        column
    };
    let outcome = |w: usize| {
        let column = Column::numbers("outcome", rows.iter().map(|row| row.values()[w]), exact);
        below(Cell::number(outcomes[w].reward, exact), column.named(style.name(&outcomes[w].name)))
    };
    let label = |column: &Column| {
        below(Cell::phrase("reward").shown_if(column.key == "action"), column.clone())
    };
    let table = |columns: Vec<Column>| Table::new(labels.iter().map(label).chain(columns));
    let trials = (counted > 0).then(|| trials(rows.iter().copied()));
    let others = Vec::from_iter(trials.into_iter().chain(costs));
    let places = Vec::from_iter(0..outcomes.len());
    if labels.len() + outcomes.len() + others.len() <= OUTCOMES_ABREAST + 2 {
        let others = others.into_iter().map(|column| below(Cell::default(), column));
        return doc.table(table(places.into_iter().map(outcome).chain(others).collect()));
    }
    for part in places.chunks(OUTCOMES_ABREAST) {
        doc.table(table(part.iter().copied().map(outcome).collect()));
    }
    doc.table(Table::new(labels.iter().cloned().chain(others)));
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
    let table =
        Table::new([action_names(style, problem), trials(problem.matrix().written()), low, high]);
    show_actions(doc, style, table, problem.actions().len(), Some("the file"));
}
