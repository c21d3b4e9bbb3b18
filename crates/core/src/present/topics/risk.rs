//! A risk-averse agent: the contract beside the first best, and what is proved about it.

use super::payments::{OUTCOMES_PLOTTED, Outcomes};
use crate::present::document::{
    AxisTitle, BarRow, Bars, Cell, Column, Document, Mark, Plot, Role, Rounding, Table,
};
use crate::present::number::exact;
use crate::present::style::Style;
use crate::present::words::quoted;
use crate::{ActionPrice, Optimum, Problem, Utility};
use papu_model::decimal::{exact as decimal, nearest};
use papu_model::tolerance::{DECISIVE, LEAST_PAYMENT};
use papu_solve::evaluate::{Cause, Unbuyable};

/// Any further notes on single actions are only counted.
const MOST_NOTES: usize = 3;

/// The one reason that does not say that no contract buys the action.
pub const UNSOLVED: &str = "its program could not be solved, as may happen where another action's \
    chances are almost the same; the bound on what any contract earns allows for it";

fn price<'a>(found: &'a Optimum, action: &Option<String>) -> Option<&'a ActionPrice> {
    found.actions.iter().find(|price| Some(&price.name) == action.as_ref())
}

/// The two side by side, and the bound. There is nothing to say for a risk-neutral agent.
pub fn beside_first_best(doc: &mut Document, style: &Style, found: &Optimum) {
    let (Some(utility), Some(first), Some(upper)) =
        (found.utility_function, &found.first_best, found.upper)
    else {
        return;
    };
    let bought = price(found, &found.action).and_then(|price| price.min_pay.as_ref());
    if first.action.is_some() {
        let name = |action: &Option<String>| style.name(action.as_deref().unwrap_or("none"));
        let amounts = |key, both: [Option<f64>; 2]| {
            Column::numbers(key, both, |x| style.digits.near(x)).titled(style.titled(key))
        };
        let first_pay = price(found, &first.action).and_then(|price| price.first_best_pay);
        doc.table(Table::new([
            Column::new("contract", ["this contract", "first best"].map(Cell::phrase)).titled(""),
            Column::new("action", [name(&found.action), name(&first.action)]),
            amounts("you pay", [Some(bought.map_or(0.0, |own| own.expected)), first_pay]),
            amounts("you earn", [Some(found.utility), Some(first.utility)]),
        ]));
        let lost = style.amount(
            style.digits.near(nearest(&(decimal(first.utility) - decimal(found.utility))).max(0.0)),
        );
        doc.say(format!(
            "In the first best you see the action, and pay a sure amount as far as the rules allow. \
             Not seeing it costs you {lost}."
        ));
    }
    let bound = style.amount(style.digits.up(upper));
    let Some(premium) = bought.and_then(|own| own.risk_premium) else {
        return doc
            .say(format!("With the utility {utility}, no contract earns more than {bound}."));
    };
    doc.say(format!(
        "Risk premium: {}. That is the expected pay, less the sure amount that an agent with the \
         utility {utility} would like as well.",
        style.amount(style.digits.near(premium))
    ));
    doc.say_next(format!(
        "These payments were checked to buy the action. No contract earns more than {bound}, and this \
         one is within {} of the best.",
        style.amount(style.digits.spread(found.utility, upper))
    ));
}

/// The columns that a table of prices has only for such an agent.
pub fn columns(style: &Style, found: &Optimum) -> [Column; 3] {
    let column = |key, amount: fn(&ActionPrice) -> Option<f64>| {
        let amounts = found.actions.iter().map(amount);
        Column::numbers(key, amounts, |x| style.digits.near(x)).rounded(Rounding::Nearest)
    };
    let bounds = found.actions.iter().map(|price| price.min_pay.as_ref()?.lower);
    [
        Column::numbers("lower bound", bounds, |x| style.digits.down(x)).rounded(Rounding::Down),
        column("risk premium", |price| price.min_pay.as_ref()?.risk_premium),
        column("first-best pay", |price| price.first_best_pay).titled("pay if seen"),
    ]
}

/// Each outcome's payment, against that of the first best.
pub fn chart(doc: &mut Document, style: &Style, outcomes: &Outcomes, found: &Optimum) {
    let Some(first) = &found.first_best else { return };
    let row = |((name, &pay), &sure): ((&String, &f64), &f64)| BarRow {
        name: name.clone(),
        note: format!("pays {}", style.number(exact(pay))),
        marks: vec![Mark::Bar(Role::Chosen, pay), Mark::Tick(sure)],
    };
    if outcomes.names.len() > OUTCOMES_PLOTTED {
        doc.say(format!("The plot has the first {OUTCOMES_PLOTTED} {}s.", outcomes.noun));
    }
    let rows = outcomes.names.iter().zip(&found.payments).zip(&first.payments);
    let bars = Bars {
        axis: AxisTitle::new("Payment", Some(style.axis_unit())),
        rows: rows.take(OUTCOMES_PLOTTED).map(row).collect(),
        legend: vec![(Mark::Bar(Role::Chosen, 0.0), "payment"), (Mark::Tick(0.0), "first best")],
    };
    let label = format!("The payment for each {}, beside the first best", outcomes.noun);
    doc.chart(label, Plot::Bars(bars));
}

/// What is out of the ordinary in a result.
pub fn notes(problem: &Problem, found: &Optimum, unbuyable: &[Unbuyable]) -> Vec<String> {
    let Some(utility) = found.utility_function else { return Vec::new() };
    let (mut notes, outside) = (Vec::new(), problem.agent().outside_option);
    if outside >= 0.0 && unbuyable.iter().any(|fact| fact.cause == Cause::OutOfReach) {
        notes.push(format!(
            "The utility {utility} is below 0 at any pay, so it cannot reach the outside option of \
             {}. Give that in units of the utility, as a negative number.",
            exact(outside)
        ));
    }
    let purchases = found.actions.iter().filter_map(|one| Some((&one.name, one.min_pay.as_ref()?)));
    let is_bottomless = matches!(utility, Utility::Log | Utility::Power(1.0..));
    for (name, purchase) in purchases {
        let (pay, lower) = (purchase.expected, purchase.lower.unwrap_or(f64::NEG_INFINITY));
        let least = purchase.payments.iter().copied().fold(f64::INFINITY, f64::min);
        let size = purchase.payments.iter().fold(0.0, |most, pay| pay.abs().max(most));
        let is_open = pay - lower > DECISIVE * size;
        let (name, bounds) = (quoted(name), format!("from {} to {}", exact(lower), exact(pay)));
        notes.extend(match is_bottomless && least <= 2.0 * LEAST_PAYMENT {
            true if is_open => Some(format!(
                "The least pay for {name} is not attained: it takes a payment nearer to 0 than can \
                 be written. It is {bounds}."
            )),
            true if least == 0.0 => Some(format!(
                "To buy {name}, an outcome that it never gives pays 0, whose utility is minus \
                 infinity. No payment above 0 that can be written is low enough."
            )),
            false if is_open => {
                Some(format!("The least pay for {name} is only proved to be {bounds}."))
            }
            _ => None,
        });
    }
    if notes.len() > MOST_NOTES {
        let more = notes.split_off(MOST_NOTES).len();
        notes.push(format!(
            "{more} more actions have such a note. Their `lower` bounds hold all the same."
        ));
    }
    notes
}
