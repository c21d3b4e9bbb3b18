//! The deal: what the agent will do, and what each side gets in money.

use crate::present::document::{Cell, Column, Document, Table};
use crate::present::number::{Digits, exact, grouped, percent_up};
use crate::present::style::Style;
use crate::present::words::{self, quoted};
use crate::{DealFigures, Problem, Value};
use papu_model::decimal;

/// The most actions that a sentence names.
const ACTIONS_NAMED: usize = 4;
/// A smaller chance of a loss is not spelled out, since it is known only to about this.
const LEAST_CHANCE: f64 = 1e-3;

/// Such as "4,000 tasks".
pub fn tasks(count: u64) -> String {
    format!("{} task{}", grouped(&count.to_string()), if count == 1 { "" } else { "s" })
}

/// Continues a paragraph with what a problem says of its deal.
pub fn state(doc: &mut Document, style: &Style, problem: &Problem) {
    let (deal, amount) = (problem.deal(), |value: f64| style.amount(exact(value)));
    let bought = deal.volume.map(|volume| format!("You buy {}.", tasks(volume)));
    let invoice = deal.invoice.map(|count| format!("An invoice is for {}.", tasks(count)));
    let fallback =
        deal.fallback.map(|kept| format!("If the agent declines, you earn {}.", amount(kept)));
    let today = deal.today.as_ref().map(|today| {
        let each = (0..problem.outcomes().len()).map(|w| today.payments.get(w));
        let (least, most) = (each.clone().fold(f64::MAX, f64::min), each.fold(f64::MIN, f64::max));
        let is_judged = problem.judge().is_some() && today.counts.is_some();
        let truth = if is_judged {
            " Today's counts are taken as true outcomes, and not as verdicts."
        } else {
            ""
        };
        format!("Today you pay {} for a task.{truth}", span(style, exact(least), exact(most)))
    });
    doc.say_each_next([bought, invoice, fallback, today].into_iter().flatten());
}

/// Two amounts with their unit, or one if they are alike.
pub fn span(style: &Style, least: String, most: String) -> String {
    match least == most {
        true => style.amount(most),
        false => format!("{} to {}", style.number(least), style.amount(most)),
    }
}

/// The digits of the amounts for so many tasks.
pub fn digits(style: &Style, found: &DealFigures, tasks: f64) -> Digits {
    let sizes = [found.spend.upper, found.spend.lower, found.profit.upper, found.profit.lower];
    let size = sizes.into_iter().find(|&size| size != 0.0).unwrap_or(0.0);
    style.digits.for_money(size * tasks, tasks)
}

/// What the agent will do, what each side gets, and how often the agent loses money.
pub fn show(doc: &mut Document, style: &Style, found: &DealFigures) {
    doc.say(conduct(found));
    if let Some(chance) = losses(found) {
        doc.say_also(&chance);
    }
    let names = ["you pay", "you keep", "the agent keeps"].map(Cell::phrase);
    let mut columns = vec![Column::new("on average", names)];
    let ranges = [found.spend, found.profit, found.agent_profit];
    let column = |count: f64, title: String| {
        let digits = digits(style, found, count);
        let range = |Value { lower, upper, .. }: Value| {
            let [lower, upper] = [lower, upper].map(|amount| decimal::product(amount, count));
            Cell::phrase(match lower == upper {
                true => style.amount(digits.near(lower)),
                false => span(style, digits.down(lower), digits.up(upper)),
            })
        };
        Column::new("amount", ranges.map(range)).titled(title)
    };
    columns.push(column(1.0, "for each task".into()));
    let volume = found.volume.filter(|&volume| volume > 1);
    columns.extend(volume.map(|volume| column(volume as f64, format!("for {}", tasks(volume)))));
    if let Some(today) = found.today {
        let count = volume.unwrap_or(1) as f64;
        let digits = digits(style, found, count);
        let total =
            |amount: f64| Cell::phrase(style.amount(digits.near(decimal::product(amount, count))));
        let cells = [Some(today.spend), today.profit, None]
            .map(|amount| amount.map(total).unwrap_or_default());
        columns.push(Column::new("today", cells));
    }
    doc.table(Table::new(columns));
}

fn conduct(found: &DealFigures) -> String {
    let mut names = Vec::from_iter(found.actions.iter().map(|name| quoted(name)));
    if names.len() > ACTIONS_NAMED {
        let others = format!("one of {} others", names.len() + 1 - ACTIONS_NAMED);
        names.splice(ACTIONS_NAMED - 1.., [others]);
    }
    let verb = if found.exact { "will" } else { "may" };
    match (names.len(), found.declines) {
        (0, _) => "The agent will decline.".into(),
        (1, false) => format!("The agent will choose {}.", names[0]),
        (_, declines) => format!(
            "By its costs, the agent {verb} choose {}{}.",
            words::either(names),
            if declines { ", or decline" } else { "" }
        ),
    }
}

fn losses(found: &DealFigures) -> Option<String> {
    let (one, many) = match found.invoice {
        1 => ("a task".into(), "single tasks".into()),
        count => {
            (format!("an invoice of {}", tasks(count)), format!("invoices of {}", tasks(count)))
        }
    };
    (!found.actions.is_empty()).then(|| match found.loss_chance {
        ..LEAST_CHANCE => format!("It all but never loses money on {one}."),
        chance => format!("It loses money on up to {} of {many}.", percent_up(chance)),
    })
}
