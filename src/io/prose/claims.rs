//! What a result says, in a sentence or a phrase.

use super::{Digits, exact};
use crate::{Class, Contract, Method, Solution, Status};

/// Whether the contract is proved best, and what is proved if it is not.
pub fn proof(found: &Solution, digits: Digits) -> String {
    let rivals = match found.class {
        Class::Deterministic => "single contract",
        Class::Menu => "menu",
        Class::Randomized => "lottery",
        Class::RandomizedMenu => "menu of lotteries",
        Class::Linear => "share of the reward",
    };
    let (lower, upper) = (digits.down(found.regret.lower), digits.up(found.regret.upper));
    let floor = format!("{rivals} has a regret below {lower}");
    let open = match &*lower {
        "0" => format!("A better {rivals} may exist."),
        _ => format!("No {floor}."),
    };
    match found.status {
        Status::Optimal if lower == upper => format!("Proved best: no {rivals} has less regret."),
        Status::Optimal if lower == "0" => format!("Proved best to within {upper}."),
        Status::Optimal => {
            let gap = digits.spread(found.regret.lower, found.regret.upper);
            format!("Proved best to within {gap}: no {floor}.")
        }
        Status::TimeLimit => {
            format!("Not proved best: time ran out first. {open}")
        }
        Status::Interrupted => format!("Not proved best: the search was interrupted. {open}"),
        Status::Approximate if found.method == Method::Certified => {
            format!("Not proved best: the search can go no further. {open}")
        }
        Status::Approximate => {
            format!("Not proved best: the {} method does not aim to be. {open}", found.method)
        }
    }
}

/// A contract in a few words, or its payments if they are as short.
pub fn outline(contract: &Contract) -> String {
    let (items, vectors) = (contract.menu.len(), contract.draws().count());
    match (contract.payments(), contract.class()) {
        (Some(payments), _) => {
            let list = Vec::from_iter(payments.iter().copied().map(exact)).join(", ");
            if list.len() <= 30 { list } else { "by one contract".into() }
        }
        (_, Class::Menu) => format!("by a menu of {items}"),
        (_, Class::Randomized) => format!("by a lottery of {vectors}"),
        _ => format!("by a menu of {items} lotteries"),
    }
}
