//! What the classes of contract are called, and how each works.

use crate::present::number::exact;
use crate::{Class, Contract};

/// Payments that take more characters than this are left out of an outline.
const LONGEST_OUTLINE: usize = 30;

pub const MENU_AND_LOTTERY: &str =
    "From a menu the agent picks one contract, and from a lottery one is drawn by lot.";

/// One contract of the class, to follow "a" or "no".
pub fn noun(class: Class) -> &'static str {
    match class {
        Class::Deterministic => "single contract",
        Class::Menu => "menu",
        Class::Randomized => "lottery",
        Class::RandomizedMenu => "menu of lotteries",
        Class::Linear => "share of the reward",
    }
}

/// What a menu or a lottery holds, and what the agent does with it. A single contract has none.
pub fn description(contract: &Contract) -> Option<String> {
    let (items, vectors) = (contract.menu.len(), contract.draws().count());
    match contract.class() {
        Class::Deterministic | Class::Linear => None,
        Class::Menu => Some(format!("a menu of {items} contracts. The agent picks one.")),
        Class::Randomized => Some(format!(
            "a lottery of {vectors} contracts. The agent sees the one drawn, then acts."
        )),
        Class::RandomizedMenu => Some(format!(
            "a menu of {items} lotteries. The agent picks one, sees the contract drawn from it, \
             then acts."
        )),
    }
}

/// A contract in a few words, or its payments if they are as short.
pub fn outline(contract: &Contract) -> String {
    let (items, vectors) = (contract.menu.len(), contract.draws().count());
    match (contract.payments(), contract.class()) {
        (Some(payments), _) => {
            let list = Vec::from_iter(payments.iter().copied().map(exact)).join(", ");
            if list.len() <= LONGEST_OUTLINE { list } else { "by one contract".into() }
        }
        (_, Class::Menu) => format!("by a menu of {items}"),
        (_, Class::Randomized) => format!("by a lottery of {vectors}"),
        _ => format!("by a menu of {items} lotteries"),
    }
}
