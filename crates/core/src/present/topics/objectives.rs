//! The objectives side by side: what each one's contract pays, and how it does by them all.

use super::payments::Outcomes;
use super::{assurance, bounds, classes, sampling, verdict};
use crate::present::document::{Cell, Column, Document, Table};
use crate::present::number::{exact, exact_percent};
use crate::present::objective;
use crate::present::style::Style;
use crate::{Judgement, Objective, ObjectiveComparison, ObjectiveRow, Status};

/// With more outcomes than this, each contract gets an outline in place of its payments.
const OUTCOMES_LISTED: usize = 12;

/// The smallest amount that any contract was chosen for, which the digits must show.
pub fn least_amount(found: &ObjectiveComparison) -> f64 {
    let amounts = found.rows.iter().filter(|row| row.objective != Objective::Ratio);
    let sizes = amounts.map(|row| row.value.reached(row.objective).abs());
    sizes.filter(|&size| size > 0.0).reduce(f64::min).unwrap_or(0.0)
}

/// The name that selects an objective, or for a reader who selects nothing, what it measures.
fn name(style: &Style, objective: Objective) -> String {
    match style.hints.class_names {
        true => objective.name().into(),
        false => objective::words(objective).noun.into(),
    }
}

fn judgements(found: &ObjectiveComparison) -> impl Iterator<Item = (Objective, &Judgement)> {
    found.rows.iter().flat_map(|row| &row.judged).map(|(&by, judgement)| (by, judgement))
}

/// The tables, and how to read them. One row may have the contract that is `recommended`.
pub fn show(
    doc: &mut Document,
    style: &Style,
    outcomes: &Outcomes,
    found: &ObjectiveComparison,
    recommended: Option<Objective>,
) {
    let kind = classes::sized_noun(found.family()) + &assurance::restriction(style, found.assure);
    doc.say(format!("The best {kind} found for each objective, judged by them all."));
    if let Some(noun) = recommended.map(|objective| objective::words(objective).noun) {
        doc.say_next(format!("The one recommended is chosen for its {noun}."));
    }
    let figure = found.rows.first().and_then(|row| row.sampling);
    if let Some(figure) = figure {
        doc.say_next(format!(
            "These figures are statistical. Each holds with {} confidence, allowing for the \
             sampling error of the counts:",
            exact_percent(figure.confidence)
        ));
        doc.table(Table::new(values(style, found, |_, one| Some(one.sampling?.value))));
        if judgements(found).filter_map(|(_, one)| one.sampling).any(sampling::is_crude) {
            doc.say("Time left too few draws for some of them, so those are crude.");
        }
        doc.say("With the counts at face value, these are proved:");
    }
    let mut columns = values(style, found, proved);
    let is_proved = |row: &ObjectiveRow| {
        row.status == Status::Optimal && bounds::prove_best(&style.by(row.objective), row.value)
    };
    // A search for a confidence is local, so it never proves its contract best.
    let all_proved = figure.is_none() && found.rows.iter().all(is_proved);
    columns.extend((figure.is_none() && !all_proved).then(|| endings(style, found)));
    doc.table(Table::new(columns));
    doc.say(objective::WHICH_ARE_BETTER);
    if figure.is_some() {
        doc.say_next("None is proved best: each is the best that a local search found.");
    } else if all_proved {
        doc.say_next(bounds::each_is_proved());
    }
    explain(doc, style, found);
    doc.say("What each pays:");
    doc.table(payments(style, outcomes, found));
}

fn proved(by: Objective, judgement: &Judgement) -> Option<f64> {
    Some(judgement.value.reached(by))
}

/// What each contract was chosen for, and then a column for each objective.
fn values(
    style: &Style,
    found: &ObjectiveComparison,
    figure: fn(Objective, &Judgement) -> Option<f64>,
) -> Vec<Column> {
    let column = |by: Objective| {
        let figures = found.rows.iter().map(|row| figure(by, row.judged.get(&by)?));
        let (title, style) = (name(style, by), style.by(by));
        style.reached_column(by.name(), figures).titled(title)
    };
    let columns = found.rows.iter().map(|row| column(row.objective));
    [labels(style, found)].into_iter().chain(columns).collect()
}

fn labels(style: &Style, found: &ObjectiveComparison) -> Column {
    let label =
        |row: &ObjectiveRow| Cell::labelled(row.objective.name(), name(style, row.objective));
    Column::new("objective", found.rows.iter().map(label)).titled("chosen for")
}

fn endings(style: &Style, found: &ObjectiveComparison) -> Column {
    let ending =
        |row: &ObjectiveRow| bounds::ending(&style.by(row.objective), row.value, row.status);
    Column::new("status", found.rows.iter().map(ending)).titled("search")
}

fn explain(doc: &mut Document, style: &Style, found: &ObjectiveComparison) {
    let definition = |&ObjectiveRow { objective, .. }: &ObjectiveRow| match style.hints.class_names
    {
        true => format!("{objective}: {}.", objective::words(objective).meaning),
        false => objective::definition(objective),
    };
    let mut definitions = found.rows.iter().map(definition);
    doc.say_each(definitions.next());
    doc.say_each_next(definitions);
    let figures = judgements(found)
        .flat_map(|(by, one)| [one.value.lower, style.by(by).figure(one.value, one.sampling)]);
    doc.say_each_next(objective::no_share(figures));
    let is_cut_short = |(by, one): (&Objective, &Judgement), row: &ObjectiveRow| {
        *by != row.objective && matches!(one.status, Status::TimeLimit | Status::Interrupted)
    };
    if found.rows.iter().any(|row| row.judged.iter().any(|one| is_cut_short(one, row))) {
        doc.say_next("Some searches were cut short, so a contract may do much better than shown.");
    }
    verdict::notes(doc, &found.notes);
}

/// A column of payments for each contract if they fit in one table, or else an outline of each.
fn payments(style: &Style, outcomes: &Outcomes, found: &ObjectiveComparison) -> Table {
    let column = |row: &ObjectiveRow| {
        let payments = row.contract.payments().filter(|all| all.len() == outcomes.names.len())?;
        let title = format!("for {}", name(style, row.objective));
        Some(
            Column::numbers("pay", payments.to_vec(), |pay| style.number(exact(pay))).titled(title),
        )
    };
    match Option::<Vec<Column>>::from_iter(found.rows.iter().map(column)) {
        Some(columns) if outcomes.names.len() <= OUTCOMES_LISTED => {
            let names =
                Column::new(outcomes.noun, outcomes.names.iter().map(|name| style.name(name)));
            Table::new([names].into_iter().chain(columns))
        }
        _ => {
            let outlines =
                found.rows.iter().map(|row| Cell::phrase(classes::outline(&row.contract)));
            Table::new([labels(style, found), Column::new("pays", outlines)])
        }
    }
}

/// A row for each contract, with what it is proved to reach. Figures at a confidence follow.
pub fn frame(style: &Style, found: &ObjectiveComparison) -> Table {
    let mut columns = values(style, found, proved);
    columns.push(endings(style, found));
    if found.rows.iter().any(|row| row.sampling.is_some()) {
        let figures = values(style, found, |_, one| Some(one.sampling?.value)).into_iter().skip(1);
        let named = |column: Column| {
            let name = Cell::phrase(format!("{} sampling", column.key));
            column.named(name)
        };
        columns.extend(figures.map(named));
    }
    Table::new(columns)
}
