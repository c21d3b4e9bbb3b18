//! The rules on payments, and a contract in the words of those who sign it: a base fee, bonuses and
//! penalties.

use super::payments::Outcomes;
use crate::present::document::Document;
use crate::present::number::exact;
use crate::present::style::Style;
use crate::present::words::{self, quoted};
use crate::{Contract, PerOutcome, Problem};
use papu_model::decimal;

/// With more bonuses and penalties than this, a sentence leaves them to the table.
const AMOUNTS_NAMED: usize = 5;

/// Continues a paragraph with a sentence for each rule.
pub fn state(doc: &mut Document, style: &Style, problem: &Problem) {
    let (terms, amount) = (problem.terms(), |value: f64| style.amount(exact(value)));
    let noun = problem.paid()[0].kind();
    let each = |values: &mut dyn Iterator<Item = Option<f64>>| {
        let named = values.zip(problem.paid()).filter_map(|(value, outcome)| {
            Some(format!("{} for {}", amount(value?), quoted(&outcome.name)))
        });
        words::joined(named.collect())
    };
    match &terms.min_payment {
        PerOutcome::All(0.0) => {}
        &PerOutcome::All(floor) if floor > 0.0 => {
            doc.say_next(format!("Every {noun} pays a base fee of {} or more.", amount(floor)));
        }
        &PerOutcome::All(floor) => {
            doc.say_next(format!("Any {noun} may carry a penalty of up to {}.", amount(-floor)));
        }
        PerOutcome::Each(floors) => {
            let floors = each(&mut floors.iter().copied().map(Some));
            doc.say_next(format!("The least payment is {floors}."));
        }
    }
    match &terms.max_payment {
        PerOutcome::All(None) => {}
        &PerOutcome::All(Some(cap)) => {
            doc.say_next(format!("No payment may exceed {}.", amount(cap)))
        }
        PerOutcome::Each(caps) => {
            doc.say_next(format!("The payment is at most {}.", each(&mut caps.iter().copied())));
        }
    }
    for group in &terms.same_pay {
        let names = words::joined(group.iter().map(|name| quoted(name)).collect());
        doc.say_next(format!("The {noun}s {names} must pay alike."));
    }
    if terms.monotone {
        let one = if problem.judge().is_some() { "A case" } else { "An outcome" };
        doc.say_next(format!("{one} listed later may never pay less."));
    }
}

/// Under a floor, what a contract's payments come to. The base fee is the lowest floor above 0, and
/// each bonus or penalty is measured from it.
pub fn base_and_bonuses(style: &Style, problem: &Problem, contract: &Contract) -> Option<String> {
    let floors = problem.least_payments().iter().copied();
    let base = floors.filter(|&floor| floor > 0.0).reduce(f64::min).unwrap_or(0.0);
    let has_penalty = contract.draws().flat_map(|draw| &draw.payments).any(|&pay| pay < base);
    (base > 0.0 || has_penalty).then_some(())?;
    let mut parts = Vec::new();
    let outcomes = Outcomes::of(problem);
    let paid = contract
        .payments()
        .into_iter()
        .flat_map(|all| outcomes.tiers.iter().map(|tier| (all[tier[0]], tier)));
    for (pay, tier) in paid.rev() {
        let beyond = decimal::nearest(&(decimal::exact(pay) - decimal::exact(base)));
        let (kind, size) = (if pay > base { "bonus" } else { "penalty" }, exact(beyond.abs()));
        let part =
            format!("a {kind} of {} for {}", style.amount(size), outcomes.tier_name(tier, quoted));
        parts.extend((pay != base).then_some(part));
    }
    let fee = if base > 0.0 {
        format!("a base fee of {}", style.amount(exact(base)))
    } else {
        "no base fee".into()
    };
    Some(match parts.len() {
        0 if contract.payments().is_some() => format!("That is {fee}, and no bonus."),
        1..=AMOUNTS_NAMED => format!("That is {fee}, with {}.", words::joined(parts)),
        _ if base == 0.0 => "A payment below 0 is a penalty, which the agent pays you.".into(),
        _ if has_penalty => format!("There is {fee}: more is a bonus, and less is a penalty."),
        _ => format!("Each payment includes {fee}, and the rest is a bonus."),
    })
}
