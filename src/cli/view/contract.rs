//! What a contract pays. Whatever is shown is shown digit for digit.

use super::{Page, Table, exact, exact_percent, words};
use crate::{Class, Contract, Draw, Problem};

/// With more outcomes than this, those that pay nothing are left out.
const OUTCOMES_SHOWN: usize = 12;
/// The most payment vectors that are shown, and the most lotteries that they come from.
const VECTORS_SHOWN: usize = 12;
const LOTTERIES_SHOWN: usize = 4;

/// A payment vector, and the index of its menu item.
type Vector<'a> = (usize, &'a Draw);

/// Shows a contract. `lead` opens the sentence that introduces it, as "Offer" does.
pub fn contract(page: &mut Page, problem: &Problem, contract: &Contract, lead: &str) {
    let (items, vectors) = (contract.menu.len(), contract.draws().count());
    page.say(&match contract.class() {
        Class::Deterministic | Class::Linear => format!("{lead} this contract:"),
        Class::Menu => {
            format!("{lead} a menu of {items} contracts. The agent picks one. Pay by outcome:")
        }
        Class::Randomized => format!(
            "{lead} a lottery of {vectors} contracts. The agent sees the one drawn, then acts. \
             Pay by outcome:"
        ),
        Class::RandomizedMenu => format!(
            "{lead} a menu of {items} lotteries. The agent picks one, sees the contract drawn \
             from it, then acts. \
             Pay by outcome:"
        ),
    });
    let mut shown = selection(contract);
    let all = problem.outcomes().len();
    let pays = |&w: &usize| contract.draws().any(|draw| draw.payments[w] > 0.0);
    let mut outcomes = Vec::from_iter((0..all).filter(|w| all <= OUTCOMES_SHOWN || pays(w)));
    if outcomes.is_empty() {
        outcomes.push(0);
    }
    let mut table = by_vector(problem, contract, &shown, &outcomes);
    if vectors == 1 || !page.fits(&table) {
        table = by_outcome(problem, contract, &shown, &outcomes);
        while !page.fits(&table) && shown.len() > 1 {
            shown.pop();
            table = by_outcome(problem, contract, &shown, &outcomes);
        }
    }
    page.show(&table);
    if outcomes.len() < all {
        page.say("Every other outcome pays 0.");
    }
    if shown.len() < vectors {
        page.say(&format!(
            "Shown: {} of the {vectors} contracts; the JSON has them all. The largest payment in \
             any is {}.",
            shown.len(),
            exact(contract.largest_payment())
        ));
    }
}

/// The likeliest draws of the first items.
fn selection(contract: &Contract) -> Vec<Vector<'_>> {
    let whole = contract.draws().count() <= VECTORS_SHOWN;
    let items =
        if whole || !contract.class().is_randomized() { VECTORS_SHOWN } else { LOTTERIES_SHOWN };
    let each = if whole { VECTORS_SHOWN } else { VECTORS_SHOWN / items.min(contract.menu.len()) };
    let mut shown = Vec::new();
    for (item, lottery) in contract.menu.iter().enumerate().take(items) {
        let mut draws = Vec::from_iter(&lottery.draws);
        draws.sort_by(|a, b| b.probability.total_cmp(&a.probability));
        shown.extend(draws.into_iter().take(each).map(|draw| (item, draw)));
    }
    shown
}

/// A vector's item and chance, each empty if the contract's class has none.
fn labels(contract: &Contract, &(item, draw): &Vector) -> [String; 2] {
    let item = (contract.menu.len() > 1).then(|| (item + 1).to_string());
    let chance = contract.class().is_randomized().then(|| exact_percent(draw.probability));
    [item, chance].map(Option::unwrap_or_default)
}

/// A row for each payment vector.
fn by_vector(
    problem: &Problem,
    contract: &Contract,
    shown: &[Vector],
    outcomes: &[usize],
) -> Table {
    let names = outcomes.iter().map(|&w| words::name(&problem.outcomes()[w].name));
    let cells = |vector: &Vector| {
        let payments = outcomes.iter().map(|&w| exact(vector.1.payments[w]));
        labels(contract, vector).into_iter().chain(payments).collect()
    };
    Table::new().numbers(["item", "chance"]).numbers(names).rows(shown.iter().map(cells))
}

/// A row for each outcome.
fn by_outcome(
    problem: &Problem,
    contract: &Contract,
    shown: &[Vector],
    outcomes: &[usize],
) -> Table {
    let title = |vector: &Vector| match labels(contract, vector).each_ref().map(String::as_str) {
        ["", ""] => "pay".into(),
        [item, ""] => format!("item {item}"),
        ["", chance] => chance.into(),
        [item, chance] => format!("item {item}: {chance}"),
    };
    let cells = |&w: &usize| {
        let outcome = &problem.outcomes()[w];
        let payments = shown.iter().map(|(_, draw)| exact(draw.payments[w]));
        [words::name(&outcome.name), exact(outcome.reward)].into_iter().chain(payments).collect()
    };
    let table = Table::new().text("outcome").numbers(["reward"]).numbers(shown.iter().map(title));
    table.rows(outcomes.iter().map(cells))
}
