//! The classes side by side, with the contracts that are made from the central guess.

use super::{bounds, classes, sampling, verdict};
use crate::present::document::{
    AxisTitle, BarRow, Bars, Cell, Column, Document, Mark, Plot, Role, Table,
};
use crate::present::style::Style;
use crate::present::{objective, words};
use crate::study::LINEARIZED;
use crate::{Class, Comparison, ComparisonRow};

/// The guess, as the subject of a sentence.
pub const GUESS: &str = "The contract that is best for your central guess of the costs";

fn class(row: &ComparisonRow) -> Option<Class> {
    row.name.parse().ok()
}

/// A row's contract, for a reader who does not know the names of the classes.
fn description(row: &ComparisonRow) -> String {
    match class(row) {
        Some(class) => format!("A {}", classes::noun(class)),
        None if row.name == LINEARIZED => "The guess, plus a share".into(),
        None => "The central guess".into(),
    }
}

fn label(style: &Style, row: &ComparisonRow) -> Cell {
    match style.hints.class_names {
        true => style.name(&row.name),
        false => Cell::labelled(&row.name, description(row)),
    }
}

/// The bound that a row is judged by: the one at a confidence if it has that.
fn loss(row: &ComparisonRow) -> f64 {
    row.sampling.map_or(row.regret.upper, |figure| figure.value)
}

/// The least such bound of any row.
pub fn least_loss(found: &Comparison) -> f64 {
    found.rows.iter().map(loss).fold(f64::INFINITY, f64::min)
}

/// The simplest class that comes within `gap` of the least loss of any class, and its row.
pub fn simplest_best(found: &Comparison, gap: f64) -> Option<(Class, &ComparisonRow)> {
    // The classes come from the simplest to the richest.
    let mut classes = found.rows.iter().filter_map(|row| Some((class(row)?, row)));
    let least = classes.clone().map(|pair| loss(pair.1)).fold(f64::INFINITY, f64::min);
    classes.find(|pair| loss(pair.1) <= least + gap)
}

/// Says how to read the table.
pub fn introduce(doc: &mut Document, found: &Comparison) {
    doc.say(format!("{} {}", objective::definitions(), bounds::proved_means()));
    sampling::explain_column(doc, found.rows.first().and_then(|row| row.sampling));
}

pub fn table(style: &Style, found: &Comparison) -> Table {
    let rows = found.rows.iter();
    let [upper, mut lower, mut status] =
        bounds::columns(style, rows.clone().map(|row| (row.regret, row.status)));
    // A row that is no class has bounds on its own contract, which say nothing of any other.
    for (place, _) in rows.clone().enumerate().filter(|(_, row)| class(row).is_none()) {
        lower.cells[place].text.clear();
        status.cells[place].text.clear();
    }
    let labels = Column::new("contract", rows.clone().map(|row| label(style, row)));
    let figures = sampling::column(style, rows.clone().map(|row| row.sampling));
    let pays = Column::new("pays", rows.map(|row| Cell::phrase(classes::outline(&row.contract))));
    Table::new([labels, figures, upper, lower, status, pays])
}

/// Explains the rows that are no class.
pub fn explain_guess(doc: &mut Document, style: &Style, found: &Comparison) {
    doc.say(
        "The central guess is the contract that would be best if the costs were at their center.",
    );
    // The rest is about the name "linearized", which a table of descriptions does not use.
    if style.hints.class_names {
        if found.rows.iter().any(|row| row.name == LINEARIZED) {
            doc.say_next("Linearized is that contract, mixed with a share of the reward.");
        }
        verdict::notes(doc, &found.notes);
    }
}

/// Continues a paragraph with the lower bounds that the table does not show.
pub fn guess_losses(doc: &mut Document, style: &Style, found: &Comparison) {
    for row in found.rows.iter().filter(|row| class(row).is_none()) {
        let contract = if row.name == LINEARIZED { "The linearized contract" } else { GUESS };
        doc.say_next(objective::could_lose(style, contract, row.regret.lower));
    }
}

pub fn chart(doc: &mut Document, style: &Style, found: &Comparison, recommended: Class) {
    let figure = found.rows.first().and_then(|row| row.sampling);
    let bar = |row: &ComparisonRow| {
        let role = match class(row) {
            Some(class) if class == recommended => Role::Chosen,
            Some(_) => Role::Other,
            None => Role::Guess,
        };
        let bound = class(row).filter(|_| figure.is_none()).map(|_| Mark::Tick(row.regret.lower));
        let marks = [Mark::Bar(role, loss(row))].into_iter().chain(bound).collect();
        BarRow { name: label(style, row).text, note: style.digits.up(loss(row)), marks }
    };
    let mut legend = vec![
        (Mark::Bar(Role::Chosen, 0.0), "the kind recommended"),
        (Mark::Bar(Role::Other, 0.0), "the best found of another kind"),
        (Mark::Bar(Role::Guess, 0.0), "made from the guess"),
    ];
    legend.extend(figure.is_none().then_some((Mark::Tick(0.0), objective::BOUND_LEGEND)));
    let measure = figure.map_or(objective::COMPARISON_AXIS.into(), |figure| {
        words::capitalized(&objective::at_confidence(figure.confidence))
    });
    let axis = AxisTitle::new(measure, Some(style.axis_unit()));
    let rows = found.rows.iter().map(bar).collect();
    doc.chart(objective::COMPARISON_CHART, Plot::Bars(Bars { axis, rows, legend }));
}
