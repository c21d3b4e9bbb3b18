//! A trial offer, the renewals that could follow it, and what it gains.

use super::deal::tasks;
use super::offer;
use super::payments::Outcomes;
use super::review::named;
use crate::present::document::{
    AxisTitle, BarRow, Bars, Cell, Column, Document, Mark, Plot, Role, Table,
};
use crate::present::number::exact;
use crate::present::style::Style;
use crate::present::words;
use crate::{Branch, Pilot, Status};

/// With more outcomes than this, the table of the renewals leaves out their payments.
const OUTCOMES_ABREAST: usize = 5;

/// What the figures do not say by themselves.
pub fn notes(found: &Pilot) -> Vec<String> {
    let stopped = match found.status {
        Status::TimeLimit => Some("Time ran out, so a better trial may have been missed."),
        Status::Interrupted => {
            Some("The search was interrupted, so a better trial may have been missed.")
        }
        _ => None,
    };
    let own: &[&str] = match found.helps {
        true => &[
            "Each regret is a proved bound, if the trial's outcomes show the right answer. That they \
             do is statistical, and a review may leave more actions open than one answer has.",
            "The trial offer is not proved best: it was chosen by estimates on sampled costs.",
        ],
        false => &[
            "The regret is a proved bound. That no trial helps is an estimate, from the offers that were tried.",
        ],
    };
    own.iter().copied().chain(stopped).map(String::from).collect()
}

/// The trial offer, or the usual contract if no trial helps.
pub fn offer(doc: &mut Document, style: &Style, outcomes: &Outcomes, found: &Pilot) {
    let lead = match found.helps {
        true => format!(
            "For the first {} of {}, offer",
            style.number(found.trials.to_string()),
            tasks(found.volume)
        ),
        false => format!(
            "No trial of {} was found that helps. For all {}, offer",
            tasks(found.trials),
            style.number(found.volume.to_string())
        ),
    };
    offer::show(doc, style, outcomes, &found.contract, &lead);
}

fn answer(branch: &Branch) -> String {
    let chosen = (!branch.actions.is_empty())
        .then(|| format!("chooses {}", named(&branch.actions, words::either)));
    let answer = words::either(
        chosen.into_iter().chain(branch.declines.then(|| "declines".into())).collect(),
    );
    match &branch.scenarios[..] {
        [] => answer,
        [only] => format!("{answer}, as scenario {} would", only + 1),
        all => format!("{answer}, as {} of the scenarios would", all.len()),
    }
}

/// A row for each answer, with its renewal.
pub fn table(style: &Style, outcomes: &Outcomes, found: &Pilot) -> Table {
    let all = found.branches.iter();
    let pay = |w: usize| {
        let paid = all.clone().map(|one| one.contract.payments().map(|payments| payments[w]));
        Column::numbers("pay", paid, |amount| style.number(exact(amount)))
            .named(style.name(&outcomes.names[w]))
    };
    let columns = [
        Column::new("answer", (0..found.branches.len()).map(Cell::ordinal)),
        Column::new("actions", all.clone().map(|one| Cell::phrase(answer(one)))),
    ];
    let regrets = Column::numbers("regret", all.clone().map(|one| one.regret), |x| {
        style.number(style.digits.up(x))
    });
    Table::new(columns.into_iter().chain((0..outcomes.names.len()).map(pay)).chain([regrets]))
}

/// The answers that the trial could tell apart, and their renewals.
pub fn branches(doc: &mut Document, style: &Style, outcomes: &Outcomes, found: &Pilot) {
    if !found.helps {
        return;
    }
    let shown = found.branches.len().min(style.limits.actions);
    doc.say(format!("Then renew by the answer that the {}s show:", outcomes.noun));
    let line = |(number, branch)| format!("Answer {number}: the agent {}.", answer(branch));
    doc.say_each_next((1..=shown).zip(&found.branches).map(line));
    let is_narrow = outcomes.names.len() <= OUTCOMES_ABREAST;
    let keys: &[&str] =
        if is_narrow { &["answer", "pay", "regret"] } else { &["answer", "regret"] };
    doc.table(table(style, outcomes, found).select(keys).first(shown));
    doc.say_each(words::shortened(shown, found.branches.len(), "answers", style.hints.json));
    doc.say_each(
        style
            .hints
            .json
            .filter(|_| !is_narrow)
            .map(|json| format!("{json} has the renewals' payments.")),
    );
}

/// The three worst cases, and what they rest on.
pub fn figures(doc: &mut Document, style: &Style, found: &Pilot) {
    let [regret, without, if_gamed] =
        [found.regret, found.without, found.if_gamed].map(|x| style.amount(style.digits.up(x)));
    if found.helps {
        doc.say(format!(
            "Regret: at most {regret} for each task over the whole volume, trial included, against \
             {without} with one contract throughout."
        ));
        doc.say_next("That takes the agent to answer each offer as it stands.");
        doc.say_also(&format!(
            "If it knows the plan, and plays the trial for the better renewal, the regret is at most {if_gamed}{}.",
            if found.if_gamed > found.without { ", which is more than with no trial" } else { "" }
        ));
    } else {
        doc.say(format!("Regret: at most {regret} for each task."));
    }
    doc.say_each_next(&found.notes);
}

/// The same as bars.
pub fn chart(doc: &mut Document, style: &Style, found: &Pilot) {
    let row = |name: &str, role, regret: f64| BarRow {
        name: name.into(),
        note: style.number(style.digits.up(regret)),
        marks: vec![Mark::Bar(role, regret)],
    };
    let rows = vec![
        row("One contract throughout", Role::Other, found.without),
        row("The trial, and then its renewal", Role::Chosen, found.regret),
        row("The same, if the agent games it", Role::Guess, found.if_gamed),
    ];
    let axis = AxisTitle::new("Worst regret for each task", Some(style.axis_unit()));
    doc.chart(
        "The worst regret with the trial and without",
        Plot::Bars(Bars { axis, rows, legend: Vec::new() }),
    );
}

/// All of it, but for the plot.
pub fn show(doc: &mut Document, style: &Style, outcomes: &Outcomes, found: &Pilot) {
    offer(doc, style, outcomes, found);
    branches(doc, style, outcomes, found);
    figures(doc, style, found);
}
