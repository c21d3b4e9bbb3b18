//! The classes side by side, with the contracts that are made from the central guess.

use super::{bounds, classes, verdict};
use crate::present::document::{
    AxisTitle, BarRow, Bars, Cell, Column, Document, Mark, Plot, Role, Table,
};
use crate::present::objective;
use crate::present::style::Style;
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

/// The least upper bound of any row.
pub fn least_loss(found: &Comparison) -> f64 {
    found.rows.iter().map(|row| row.regret.upper).fold(f64::INFINITY, f64::min)
}

/// The simplest class that comes within `gap` of the least loss, and its own loss.
pub fn simplest_best(found: &Comparison, gap: f64) -> Option<(Class, f64)> {
    let enough = least_loss(found) + gap;
    // The classes come from the simplest to the richest.
    let mut near_best = found.rows.iter().filter(|row| row.regret.upper <= enough);
    near_best.find_map(|row| Some((class(row)?, row.regret.upper)))
}

/// Says how to read the table.
pub fn introduce(doc: &mut Document) {
    doc.say(format!("{} {}", objective::definitions(), bounds::proved_means()));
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
    let pays = Column::new("pays", rows.map(|row| Cell::phrase(classes::outline(&row.contract))));
    Table::new([labels, upper, lower, status, pays])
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
    let bar = |row: &ComparisonRow| {
        let role = match class(row) {
            Some(class) if class == recommended => Role::Chosen,
            Some(_) => Role::Other,
            None => Role::Guess,
        };
        let bound = class(row).map(|_| Mark::Tick(row.regret.lower));
        let marks = [Mark::Bar(role, row.regret.upper)].into_iter().chain(bound).collect();
        BarRow { name: label(style, row).text, note: style.digits.up(row.regret.upper), marks }
    };
    let legend = vec![
        (Mark::Bar(Role::Chosen, 0.0), "the kind recommended"),
        (Mark::Bar(Role::Other, 0.0), "the best found of another kind"),
        (Mark::Bar(Role::Guess, 0.0), "made from the guess"),
        (Mark::Tick(0.0), objective::BOUND_LEGEND),
    ];
    let axis = AxisTitle::new(objective::COMPARISON_AXIS, Some(style.axis_unit()));
    let rows = found.rows.iter().map(bar).collect();
    doc.chart(objective::COMPARISON_CHART, Plot::Bars(Bars { axis, rows, legend }));
}
