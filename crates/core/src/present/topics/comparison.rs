//! The classes side by side, with the contracts that are made from the central guess.

use super::{bounds, classes, sampling, verdict};
use crate::present::document::{BarRow, Bars, Cell, Column, Document, Mark, Plot, Role, Table};
use crate::present::objective::{self, Words};
use crate::present::style::Style;
use crate::present::words;
use crate::{Class, Comparison, ComparisonRow, Objective};
use papu_solve::study::LINEARIZED;

/// The guess, as the subject of a sentence.
pub const GUESS: &str = "The contract that would be best if the costs were in the middle";

fn class(row: &ComparisonRow) -> Option<Class> {
    row.name.parse().ok()
}

/// A row's contract, for a reader who does not know the names of the classes.
fn description(row: &ComparisonRow) -> String {
    match class(row) {
        Some(class) => format!("A {}", classes::noun(class)),
        None if row.name == LINEARIZED => "The same, plus a share".into(),
        None => "Trusting the middle costs".into(),
    }
}

fn label(style: &Style, row: &ComparisonRow) -> Cell {
    match style.hints.class_names {
        true => style.name(&row.name),
        false => Cell::labelled(&row.name, description(row)),
    }
}

/// The bound that a row is judged by, as a loss: the one at a confidence if it has that.
fn loss(objective: Objective, row: &ComparisonRow) -> f64 {
    objective.value_at(row.sampling.map_or(row.value.reached(objective), |figure| figure.value))
}

/// The best such bound of any row.
pub fn best_value(found: &Comparison) -> f64 {
    let losses = found.rows.iter().map(|row| loss(found.objective, row));
    found.objective.value_at(losses.fold(f64::INFINITY, f64::min))
}

/// The simplest class that comes within `gap` of the best value of any class, and its row.
pub fn simplest_best(found: &Comparison, gap: f64) -> Option<(Class, &ComparisonRow)> {
    let loss = |row| loss(found.objective, row);
    // The classes come from the simplest to the richest.
    let mut classes = found.rows.iter().filter_map(|row| Some((class(row)?, row)));
    let least = classes.clone().map(|pair| loss(pair.1)).fold(f64::INFINITY, f64::min);
    classes.find(|pair| loss(pair.1) <= least + gap)
}

/// Says how to read the table.
pub fn introduce(doc: &mut Document, style: &Style, found: &Comparison) {
    doc.say(format!("{} {}", objective::definitions(style), bounds::proved_means()));
    sampling::explain_column(doc, style, found.rows.first().and_then(|row| row.sampling));
    let values =
        found.rows.iter().flat_map(|row| [row.value.lower, style.figure(row.value, row.sampling)]);
    doc.say_each_next(objective::no_share(values));
}

pub fn table(style: &Style, found: &Comparison) -> Table {
    let rows = found.rows.iter();
    let [reached, mut limit, mut status] =
        bounds::columns(style, rows.clone().map(|row| (row.value, row.status)));
    // A row that is no class has bounds on its own contract, which say nothing of any other.
    for (place, _) in rows.clone().enumerate().filter(|(_, row)| class(row).is_none()) {
        limit.cells[place].text.clear();
        status.cells[place].text.clear();
    }
    let labels = Column::new("contract", rows.clone().map(|row| label(style, row)));
    let figures = sampling::column(style, rows.clone().map(|row| row.sampling));
    let pays = Column::new("pays", rows.map(|row| Cell::phrase(classes::outline(&row.contract))));
    Table::new([labels, figures, reached, limit, status, pays])
}

/// Explains the rows that are no class.
pub fn explain_guess(doc: &mut Document, style: &Style, found: &Comparison) {
    let name =
        if style.hints.class_names { "The central guess" } else { "Trusting the middle costs" };
    doc.say(format!(
        "{name} is the contract that would be best if each cost were known to be in the middle of \
         what it may be."
    ));
    // The rest is about the name "linearized", which a table of descriptions does not use.
    if style.hints.class_names {
        if found.rows.iter().any(|row| row.name == LINEARIZED) {
            doc.say_next("Linearized is that contract, mixed with a share of the reward.");
        }
        verdict::notes(doc, &found.notes);
    }
}

/// Continues a paragraph with the bounds that the table does not show.
pub fn guess_losses(doc: &mut Document, style: &Style, found: &Comparison) {
    for row in found.rows.iter().filter(|row| class(row).is_none()) {
        let contract = if row.name == LINEARIZED { "The linearized contract" } else { GUESS };
        doc.say_next(objective::could_do(style, contract, row.value));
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
        let (value, limit) =
            (style.figure(row.value, row.sampling), row.value.limit(found.objective));
        let tick =
            class(row).filter(|_| figure.is_none()).and(style.plotted(limit)).map(Mark::Tick);
        let marks =
            style.plotted(value).map(|x| Mark::Bar(role, x)).into_iter().chain(tick).collect();
        BarRow { name: label(style, row).text, note: style.no_better(value), marks }
    };
    let mut legend = vec![
        (Mark::Bar(Role::Chosen, 0.0), "the kind recommended"),
        (Mark::Bar(Role::Other, 0.0), "the best found of another kind"),
        (Mark::Bar(Role::Guess, 0.0), "made for the middle costs"),
    ];
    let Words { noun, axis, side, .. } = *style.words();
    legend.extend(figure.is_none().then_some((Mark::Tick(0.0), side.limit_legend)));
    let axis = style.value_axis(figure.map_or(axis.into(), |figure| {
        words::capitalized(&objective::at_confidence(noun, figure.confidence))
    }));
    let rows = found.rows.iter().map(bar).collect();
    let label = format!("The {noun} of each kind of contract");
    doc.chart(label, Plot::Bars(Bars { axis, rows, legend }));
}
