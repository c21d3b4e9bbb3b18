//! The review of a period: what is owed, the verdict, and the rates behind it.

use super::deal::tasks;
use super::payments::Outcomes;
use crate::present::document::{
    AxisTitle, BarRow, Bars, Cell, Column, Document, Lines, Mark, Plot, Role, Series, Table,
};
use crate::present::number::{exact, exact_percent, grouped};
use crate::present::style::Style;
use crate::present::words::{self, quoted};
use crate::{ActionRates, Review, Stretch};
use papu_lp::vector::argmax;
use papu_model::decimal;

/// The most actions that a sentence names.
const ACTIONS_NAMED: usize = 4;
/// With more outcomes than this, the table of actions leaves out their rates.
const OUTCOMES_ABREAST: usize = 5;
/// A rate is shown to this power of ten.
const RATE_PLACE: i32 = -3;
/// The most outcomes in a plot.
const OUTCOMES_PLOTTED: usize = 30;

/// Some actions within a sentence, with `join` between them. Of many, the first stand for the rest.
pub fn named(names: &[String], join: fn(Vec<String>) -> String) -> String {
    let shown = if names.len() > ACTIONS_NAMED { ACTIONS_NAMED - 1 } else { names.len() };
    let rest = (shown < names.len()).then(|| format!("{} other actions", names.len() - shown));
    join(names[..shown].iter().map(|name| quoted(name)).chain(rest).collect())
}

fn percent(share: f64) -> String {
    exact_percent(decimal::round_at(share, RATE_PLACE))
}

fn shares(counts: &[f64]) -> Vec<f64> {
    let total: f64 = counts.iter().sum();
    counts.iter().map(|count| count / total).collect()
}

/// The verdict, and what it rests on.
pub fn notes(found: &Review) -> Vec<String> {
    let both = Vec::from_iter(found.expected.iter().filter(|name| found.fits.contains(name)));
    let seen = if found.cases.is_empty() { "outcomes" } else { "cases" };
    let verdict = match (found.declined, found.as_expected, &found.fits[..]) {
        (true, true, _) => {
            "As expected: at some of the costs, the agent does best to decline these payments."
                .into()
        }
        (true, false, _) => {
            "Not as expected: at all of the costs, the agent would have gained by working.".into()
        }
        (_, true, [only]) => format!(
            "As expected: the {seen} fit only {}, which these payments could bring.",
            quoted(only)
        ),
        (_, true, all) => format!(
            "As expected: the {seen} fit {} actions, and these payments could bring {} of them.",
            all.len(),
            both.len()
        ),
        (_, false, []) => format!("Not as expected: the {seen} fit no action in the table."),
        (_, false, [only]) => format!(
            "Not as expected: the {seen} fit only {}, which these payments should not bring.",
            quoted(only)
        ),
        (_, false, all) => format!(
            "Not as expected: the {seen} fit {} actions, and these payments should bring none of them. They do not tell which it was.",
            all.len()
        ),
    };
    let explanation = found
        .explanation
        .as_ref()
        .map(|one| format!("{} would explain it.", words::capitalized(&one.subject())));
    let changes =
        Vec::from_iter(found.stretches.iter().skip(1).map(|stretch| stretch.from.clone()));
    let change = found.stretches.last().map(|last| match changes.is_empty() {
        true => format!("The rates show no change from {} to {}.", last.from, last.to),
        false => format!(
            "The rates changed on about {}, and since then they are {}as expected. Review those days alone before you renew.",
            words::joined(changes),
            if last.as_expected { "" } else { "not " }
        ),
    });
    let caveat = (!found.declined).then(|| {
        "The verdict is statistical: work as expected fails the test about 1% of the time, and a small change may pass it.".into()
    });
    let face_value = (!found.as_expected && !found.fits.is_empty()).then(|| {
        "It takes the table's rates at face value. If the true ones differ, an honest agent may choose otherwise.".into()
    });
    [Some(verdict), explanation, change, caveat, face_value].into_iter().flatten().collect()
}

/// The sum that is due, and then the verdict.
pub fn headline(doc: &mut Document, style: &Style, found: &Review) {
    let count = tasks(found.counts.iter().sum::<f64>() as u64);
    doc.say(match found.owed_exactly.strip_prefix('-') {
        _ if found.declined => "The agent declined, so you owe nothing.".into(),
        Some(due) => format!("The agent owes you {} for {count}.", style.amount(due.into())),
        None => format!("You owe {} for {count}.", style.amount(found.owed_exactly.clone())),
    });
}

/// Each outcome's part of the sum, and its rate beside those of the expected actions.
pub fn table(style: &Style, outcomes: &Outcomes, found: &Review) -> Table {
    let (all, whole) = (0..found.counts.len(), |value: f64| style.number(exact(value)));
    let owed = |w: usize| {
        let owed = decimal::exact(found.counts[w]) * decimal::exact(found.payments[w]);
        Cell::number(decimal::nearest(&owed), |_| style.number(decimal::in_full(&owed)))
    };
    let expected = |w: usize| match expected_range(found, w).map(|ends| ends.map(percent)) {
        Some([least, most]) if least != most => Cell::phrase(format!("{least} to {most}")),
        ends => ends.map(|[only, _]| Cell::phrase(only)).unwrap_or_default(),
    };
    let rates = shares(&found.counts).into_iter().map(|share| share.is_finite().then_some(share));
    Table::new([
        Column::new(outcomes.noun, outcomes.names.iter().map(|name| style.name(name))),
        Column::numbers("tasks", found.counts.iter().copied(), |count| grouped(&exact(count))),
        Column::numbers("pay", found.payments.iter().copied(), whole),
        Column::new("owed", all.clone().map(owed)),
        Column::numbers("rate", rates, percent),
        Column::new("expected", all.map(expected)),
    ])
}

/// The least and the greatest rate of an outcome among the expected actions.
fn expected_range(found: &Review, outcome: usize) -> Option<[f64; 2]> {
    let rates = found.actions.iter().filter(|one| one.expected).map(|one| one.rates[outcome]);
    Some([rates.clone().reduce(f64::min)?, rates.reduce(f64::max)?])
}

/// The actions that were expected or that fit, those that do both first.
pub fn actions(doc: &mut Document, style: &Style, outcomes: &Outcomes, found: &Review) {
    let mut all = Vec::from_iter(&found.actions);
    all.sort_by_key(|one| (!one.fits, !one.expected));
    let shown = &all[..all.len().min(style.limits.actions)];
    let answers = |key, holds: fn(&ActionRates) -> bool| {
        Column::new(
            key,
            shown.iter().map(|one| Cell::phrase(if holds(one) { "yes" } else { "no" })),
        )
    };
    let rates =
        (0..found.counts.len()).filter(|_| found.counts.len() <= OUTCOMES_ABREAST).map(|w| {
            Column::numbers("rate", shown.iter().map(|one| one.rates[w]), percent)
                .named(style.name(&outcomes.names[w]))
        });
    let names = Column::new("action", shown.iter().map(|one| style.name(&one.name)));
    let verdicts = [answers("expected", |one| one.expected), answers("fits", |one| one.fits)];
    doc.table(Table::new([names].into_iter().chain(rates).chain(verdicts)));
    doc.say_each(words::shortened(shown.len(), all.len(), "actions", style.hints.json));
}

/// The runs of days, if the rates changed.
pub fn stretches(doc: &mut Document, style: &Style, outcomes: &Outcomes, found: &Review) {
    let Some(w) = telling_outcome(found).filter(|_| found.stretches.len() > 1) else { return };
    let column = |key, text: &dyn Fn(&Stretch) -> String| {
        Column::new(key, found.stretches.iter().map(|one| Cell::phrase(text(one))))
    };
    doc.table(Table::new([
        column("from", &|one| one.from.clone()),
        column("to", &|one| one.to.clone()),
        Column::numbers(
            "tasks",
            found.stretches.iter().map(|one| one.counts.iter().sum::<f64>()),
            |n| grouped(&exact(n)),
        ),
        column("rate", &|one| percent(shares(&one.counts)[w]))
            .named(style.name(&outcomes.names[w])),
        column("as expected", &|one| if one.as_expected { "yes" } else { "no" }.into()),
    ]));
}

/// The outcome whose rate moved the most between the runs of days, or else the one that pays most.
fn telling_outcome(found: &Review) -> Option<usize> {
    let rates = Vec::from_iter(found.stretches.iter().map(|one| shares(&one.counts)));
    let moved = |w: usize| rates.windows(2).map(|two| (two[0][w] - two[1][w]).abs()).sum();
    match rates.len() {
        0 => None,
        1 => argmax(found.payments.iter().copied()),
        _ => argmax((0..found.counts.len()).map(moved)),
    }
}

/// Each outcome's rate, beside those of the expected actions.
pub fn chart(doc: &mut Document, outcomes: &Outcomes, found: &Review) {
    let (rates, expected) =
        (shares(&found.counts), found.actions.iter().filter(|one| one.expected));
    let row = |w: usize| BarRow {
        name: outcomes.names[w].clone(),
        note: percent(rates[w]),
        marks: [Mark::Bar(Role::Chosen, 100.0 * rates[w])]
            .into_iter()
            .chain(expected.clone().map(|one| Mark::Tick(100.0 * one.rates[w])))
            .collect(),
    };
    let legend =
        vec![(Mark::Bar(Role::Chosen, 0.0), "Seen"), (Mark::Tick(0.0), "An expected action")];
    let (axis, shown) =
        (AxisTitle::new("Share of the tasks", Some("%".into())), rates.len().min(OUTCOMES_PLOTTED));
    let label = "The rate of each outcome, beside those of the expected actions";
    doc.chart(label, Plot::Bars(Bars { axis, rows: (0..shown).map(row).collect(), legend }));
    doc.say_each(words::shortened(shown, rates.len(), "outcomes", None));
}

/// One outcome's rate on each day, and over each run of days.
pub fn daily_chart(doc: &mut Document, outcomes: &Outcomes, found: &Review) {
    let Some(w) = telling_outcome(found).filter(|_| found.days.len() > 1) else { return };
    let place = |date: &String| found.days.partition_point(|day| day.date <= *date) as f64;
    let rate = |counts: &[f64]| 100.0 * shares(counts)[w];
    let steps = found
        .stretches
        .iter()
        .flat_map(|one| [&one.from, &one.to].map(|date| (place(date), rate(&one.counts))));
    let level = |name, share: f64| {
        Series::line(
            name,
            Role::Reference,
            [1.0, found.days.len() as f64].map(|day| (day, 100.0 * share)),
        )
    };
    let mut series = match expected_range(found, w) {
        Some([least, most]) if least < most => {
            vec![level("Least expected", least), level("Most expected", most)]
        }
        ends => Vec::from_iter(ends.map(|[only, _]| level("Expected", only))),
    };
    let days = found.days.iter().map(|day| (place(&day.date), rate(&day.counts)));
    series.push(Series { dotted: true, ..Series::line("Each day", Role::Guess, days) });
    series.push(Series::line("Each steady run of days", Role::Chosen, steps));
    let x = AxisTitle::new(format!("Day in the log, from {}", found.days[0].date), None);
    let y = AxisTitle::new("Share of the tasks", Some("%".into()));
    doc.say(format!("How often the {} was {}:", outcomes.noun, quoted(&outcomes.names[w])));
    doc.chart(
        "The rate of one outcome on each day",
        Plot::Lines(Lines { x, y, series, span: None }),
    );
}

/// All of it, but for the plots.
pub fn show(doc: &mut Document, style: &Style, outcomes: &Outcomes, found: &Review) {
    headline(doc, style, found);
    if !found.declined {
        doc.table(table(style, outcomes, found));
    }
    verdict(doc, found);
    stretches(doc, style, outcomes, found);
    if !found.declined {
        actions(doc, style, outcomes, found);
    }
}

/// The notes, as a paragraph.
pub fn verdict(doc: &mut Document, found: &Review) {
    let Some((first, rest)) = found.notes.split_first() else { return };
    doc.say(first);
    doc.say_each_next(rest);
}
