//! What to offer, in words.

use super::payments::{self, Outcomes};
use super::{assurance, classes, deal, judge, terms, verdict};
use crate::present::document::Document;
use crate::present::number::{exact, exact_percent};
use crate::present::style::Style;
use crate::present::words;
use crate::{Contract, DealFigures, Draw, Method, Problem, Solution};

/// With more outcomes than this, a headline leaves the payments to the table.
const OUTCOMES_NAMED: usize = 5;

/// A draw with less chance than this is one that a reader would rather do without.
const RARE_DRAW: f64 = 0.02;

/// Opens the sentence about a contract that papu found, or one that the user gave.
pub const FOUND: &str = "Offer";
pub const GIVEN: &str = "You offer";

/// A solution's contract, its money, its bound, and what is proved about it. A result in Python has
/// no `problem`, and has the deal's `figures` only if they were asked for.
pub fn recommend(
    doc: &mut Document,
    style: &Style,
    outcomes: &Outcomes,
    problem: Option<&Problem>,
    (found, figures): (&Solution, Option<&DealFigures>),
) {
    show(doc, style, outcomes, &found.contract, FOUND);
    doc.say_each(explanation(style, outcomes, problem, found));
    if let Some(figures) = figures {
        deal::show(doc, style, figures);
        assurance::show(doc, style, &outcomes.names, figures);
        if found.assure.is_none() {
            assurance::advise(doc, style, &found.contract, figures);
        }
    }
    judge::errors(doc, style, found.judge.as_ref());
    verdict::bound(doc, style, problem, found);
    verdict::proof(doc, style, found);
    let is_rare = |draw: &Draw| draw.probability < RARE_DRAW;
    if found.contract.draws().any(is_rare) && found.method == Method::Certified {
        doc.say_next(format!("For a simpler contract, set {}.", style.hints.simpler));
    }
}

/// Introduces a contract with the words `lead`, and shows its payments.
pub fn show(
    doc: &mut Document,
    style: &Style,
    outcomes: &Outcomes,
    contract: &Contract,
    lead: &str,
) {
    doc.say(match classes::description(contract) {
        Some(description) => {
            format!("{lead} {description} {}:", style.titled(&format!("Pay by {}", outcomes.noun)))
        }
        None => format!("{lead} this contract:"),
    });
    payments::show(doc, style, outcomes, contract);
}

/// Whether the [`headline`] has every payment.
pub fn fits_headline(outcomes: &Outcomes, contract: &Contract) -> bool {
    contract.payments().is_some() && outcomes.tiers.len() <= OUTCOMES_NAMED
}

/// The offer in a sentence or two, for a page that shows the payments further down.
pub fn headline(style: &Style, outcomes: &Outcomes, contract: &Contract) -> String {
    if let Some(description) = classes::description(contract) {
        return format!("{FOUND} {description}");
    }
    let payments = contract.payments().unwrap_or_default();
    if payments.iter().all(|&payment| payment == 0.0) {
        return format!("Pay nothing, whatever the {}.", outcomes.noun);
    }
    let term = |tier: &Vec<usize>| {
        let pay = payments[tier[0]];
        let pay = if pay == 0.0 { "nothing".into() } else { style.amount(exact(pay)) };
        format!("{pay} for {}", outcomes.tier_name(tier, words::quoted))
    };
    let terms = match outcomes.tiers.len() {
        ..=OUTCOMES_NAMED => words::joined(outcomes.tiers.iter().rev().map(term).collect()),
        _ => format!("by {}, as in the table below", outcomes.noun),
    };
    format!("Pay {terms}.")
}

/// What the payments come to: the share that a linear contract pays, or a base fee and bonuses.
pub fn explanation(
    style: &Style,
    outcomes: &Outcomes,
    problem: Option<&Problem>,
    found: &Solution,
) -> Option<String> {
    if let Some(problem) = problem.filter(|problem| problem.judge().is_some()) {
        let share = found.share.map(|share| {
            format!(
                "Each case pays its least, and {} of what it seems to be worth.",
                exact_percent(share)
            )
        });
        let parts = judge::contract(style, problem, &found.contract).into_iter().chain(share);
        return Some(Vec::from_iter(parts).join(" "));
    }
    let Some(share) = found.share else {
        return terms::base_and_bonuses(style, problem?, &found.contract);
    };
    let none_negative = outcomes.rewards.as_ref().is_some_and(|all| all.iter().all(|&r| r >= 0.0));
    let each = match problem.map_or(0.0, Problem::fallback) {
        _ if !found.cases.is_empty() => "what each case seems to be worth",
        0.0 if none_negative => "each reward",
        0.0 => "each reward above 0",
        _ => "what each reward is above the fallback",
    };
    let share = format!("{} of {each}", exact_percent(share));
    Some(match problem.map_or(&[][..], Problem::least_payments) {
        floors if floors.iter().all(|&floor| floor == 0.0) => format!("That is {share}."),
        floors if floors.iter().all(|&floor| floor == floors[0] && floor > 0.0) => {
            format!(
                "That is a base fee of {}, with a bonus of {share}.",
                style.amount(exact(floors[0]))
            )
        }
        _ => format!("That is each outcome's least payment, with a bonus of {share}."),
    })
}
