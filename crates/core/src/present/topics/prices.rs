//! The best contract for known costs, and what it takes to buy each action.

use super::payments::Outcomes;
use super::{offer, risk};
use crate::present::document::{Cell, Column, Document, Rounding, Table};
use crate::present::number::exact;
use crate::present::style::Style;
use crate::present::words;
use crate::{ActionPrice, Contract, Optimum, Problem};
use papu_lp::vector::inner;
use papu_model::io::safe;

/// Which action to buy, and the contract that buys it.
pub fn recommend(doc: &mut Document, style: &Style, outcomes: &Outcomes, found: &Optimum) {
    let Some(action) = &found.action else {
        doc.say(match found.actions.iter().any(|price| price.min_pay.is_some()) {
            true => "At these costs, no action is worth what it takes to buy. Offer nothing.",
            false => "At these costs, no contract buys any action. Offer nothing.",
        });
        return risk::beside_first_best(doc, style, found);
    };
    let earned = style.amount(style.digits.near(found.utility));
    doc.say(format!("At these costs, buy {}. You earn {earned}.", words::quoted(action)));
    let contract = Contract::deterministic(found.payments.clone());
    offer::show(doc, style, outcomes, &contract, offer::FOUND);
    risk::beside_first_best(doc, style, found);
}

/// A row for every action, with its prices or the reason why it has none.
pub fn table(style: &Style, found: &Optimum) -> Table {
    let (digits, actions) = (style.digits, found.actions.iter());
    let least_cap = |action: &ActionPrice| {
        Some(action.min_budget.as_ref()?.payments.iter().fold(f64::MIN, |most, pay| pay.max(most)))
    };
    let least_spread = |action: &ActionPrice| Some(action.min_variance.as_ref()?.variance?.sqrt());
    let reason = |action: &ActionPrice| {
        action.reason.as_ref().map(|why| Cell::labelled(why, safe(why))).unwrap_or_default()
    };
    let columns = [
        Column::new("action", actions.clone().map(|action| style.name(&action.name))),
        Column::numbers("least expected pay", actions.clone().map(least_pay), |x| digits.near(x))
            .titled("least pay")
            .rounded(Rounding::Nearest),
        Column::numbers("least largest payment", actions.clone().map(least_cap), |x| digits.up(x))
            .titled("least cap")
            .rounded(Rounding::Up),
        Column::numbers("least standard deviation", actions.clone().map(least_spread), |x| {
            digits.near(x)
        })
        .titled("least spread")
        .rounded(Rounding::Nearest),
        Column::new("note", actions.map(reason)),
    ];
    Table::new(columns.into_iter().chain(risk::columns(style, found)))
}

/// That table's columns in a data frame.
pub fn frame(style: &Style, found: &Optimum) -> Table {
    let (pay, cap, spread) =
        ("least expected pay", "least largest payment", "least standard deviation");
    table(style, found).select(&match found.utility_function {
        None => vec!["action", pay, cap, "note", spread],
        Some(_) => vec!["action", pay, "lower bound", "risk premium", "first-best pay", "note"],
    })
}

fn least_pay(action: &ActionPrice) -> Option<f64> {
    Some(action.min_pay.as_ref()?.expected)
}

/// The prices of the actions that can be bought, and why the others cannot. Where the problem and
/// its costs are `known`, the table also has what each action earns, and starts with the best.
pub fn show(doc: &mut Document, style: &Style, found: &Optimum, known: Option<(&Problem, &[f64])>) {
    let priced = |&a: &usize| found.actions[a].min_pay.is_some();
    let mut rows = Vec::from_iter((0..found.actions.len()).filter(priced));
    let mut table = table(style, found);
    if let Some((problem, costs)) = known {
        let problem = problem.as_plain();
        let rewards = problem.rewards();
        let earns = |(action, chances)| inner(chances, &rewards) - least_pay(action).unwrap_or(0.0);
        let earned = Vec::from_iter(found.actions.iter().zip(problem.probabilities()).map(earns));
        rows.sort_by(|&a, &b| earned[b].total_cmp(&earned[a]));
        table.columns.push(Column::numbers("cost", costs.iter().copied(), exact));
        table.columns.push(Column::numbers("you earn", earned, |x| style.digits.near(x)));
    }
    if !rows.is_empty() {
        let (all, limit) = (rows.len(), style.limits.actions);
        let which = match known {
            _ if all <= limit => "each action".into(),
            Some(_) => format!("the best {limit} of {all} actions"),
            None => format!("the first {limit} of {all} actions"),
        };
        doc.say(format!("What it takes to buy {which}:"));
        let keys = [
            "action",
            "cost",
            "least expected pay",
            "you earn",
            "least largest payment",
            "least standard deviation",
            "risk premium",
            "first-best pay",
        ];
        doc.table(table.select(&keys).pick(&rows).first(limit));
        let hint = style.hints.json.map(|json| format!(" {json} gives the payments for each."));
        let others = match found.utility_function {
            None => {
                " Least cap is the lowest that the largest payment can be, and least spread the \
                 lowest standard deviation of the payment."
            }
            Some(_) => "",
        };
        doc.say(format!("Least pay is on average.{others}{}", hint.unwrap_or_default()));
    }
    reasons(doc, style, found);
    doc.say_each(found.notes.iter().cloned());
}

fn reasons(doc: &mut Document, style: &Style, found: &Optimum) {
    let mut reasons = found.actions.iter().filter_map(|action| {
        let why = action.reason.as_ref()?;
        let lead =
            if why == risk::UNSOLVED { "No contract was found for" } else { "No contract buys" };
        Some(format!("{lead} {}: {why}.", words::quoted(&action.name)))
    });
    doc.say_each(reasons.by_ref().take(style.limits.reasons));
    let hint = style.hints.json.map(|json| format!("; {json} says why")).unwrap_or_default();
    match reasons.count() {
        0 => {}
        more => doc.say(format!("No contract buys {more} more{hint}.")),
    }
}
