//! What the classes of contract are called, and how each works.

use crate::present::number::exact;
use crate::present::words;
use crate::{Class, Contract, Settings};
use papu_model::Family;

/// Payments that take more characters than this are left out of an outline.
const LONGEST_OUTLINE: usize = 30;

pub const MENU: &str = "From a menu the agent picks one contract.";
pub const LOTTERY: &str = "From a lottery one is drawn by lot.";

/// One contract of the class, to follow "a" or "no".
pub fn noun(class: Class) -> &'static str {
    match class {
        Class::Deterministic => "single contract",
        Class::Menu => "menu",
        Class::Randomized => "lottery",
        Class::RandomizedMenu => "menu of lotteries",
        Class::Linear => "share of the reward",
        Class::Threshold => "threshold contract",
        _ => unreachable!(),
    }
}

/// What a class offers, for a reader who is choosing one.
pub fn explanation(class: Class) -> &'static str {
    match class {
        Class::Deterministic => "An ordinary price list: one payment for each outcome.",
        Class::Menu => "Several price lists, of which the agent picks one.",
        Class::Randomized => {
            "A price list that is drawn by lot, before the work. “More settings” can limit the \
             draws."
        }
        Class::RandomizedMenu => "Several lotteries, of which the agent picks one.",
        Class::Linear => "The same share of each outcome's reward.",
        Class::Threshold => "One amount for every outcome from some place in the list on.",
        _ => unreachable!(),
    }
}

/// What the size of a menu or of a lottery counts.
pub fn parts(class: Class) -> &'static str {
    if class.is_randomized() { "draws" } else { "items" }
}

/// One contract of a class within its limits on size, to follow "a" or "no".
pub(crate) fn sized_noun(Family { class, items, draws }: Family) -> String {
    let most = |size: usize| Some(size).filter(|size| (2..Family::ANY).contains(size));
    match (class, most(items), most(draws)) {
        (Class::RandomizedMenu, Some(items), None) => format!("menu of at most {items} lotteries"),
        (Class::RandomizedMenu, Some(items), Some(draws)) => {
            format!("menu of at most {items} lotteries with at most {draws} draws each")
        }
        (Class::RandomizedMenu, None, Some(draws)) => {
            format!("menu of lotteries with at most {draws} draws each")
        }
        (_, Some(size), _) | (_, _, Some(size)) => {
            format!("{} of at most {size} {}", noun(class), parts(class))
        }
        _ => noun(class).into(),
    }
}

/// The limits on size that a comparison's classes were held to, if any.
pub fn limits(settings: &Settings) -> Option<String> {
    let limit = |what: &str, size: Option<usize>, part: &str| {
        size.map(|size| format!("{what} to {size} {part}{}", if size == 1 { "" } else { "s" }))
    };
    let both = [
        limit("menus", settings.max_items, "item"),
        limit("lotteries", settings.max_draws, "draw"),
    ];
    let both = words::joined(both.into_iter().flatten().collect());
    (!both.is_empty()).then(|| format!("The classes hold {both}."))
}

/// What a menu or a lottery holds, and what the agent does with it. A single contract has none.
pub fn description(contract: &Contract) -> Option<String> {
    let (items, vectors) = (contract.menu.len(), contract.draws().count());
    match contract.class() {
        Class::Deterministic | Class::Linear | Class::Threshold => None,
        Class::Menu => Some(format!("a menu of {items} contracts. The agent picks one.")),
        Class::Randomized => Some(format!(
            "a lottery of {vectors} contracts. The agent sees the one drawn, then acts."
        )),
        Class::RandomizedMenu => Some(format!(
            "a menu of {items} lotteries. The agent picks one, sees the contract drawn from it, \
             then acts."
        )),
        _ => unreachable!(),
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
