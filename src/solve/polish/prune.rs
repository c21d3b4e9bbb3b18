//! Removes the parts of a contract that do no work.

use crate::evaluate::Offer;
use crate::solve::task::{NEAR, Task};
use crate::{Contract, Draw};

/// Menus are left as they are if items times scenarios is more than this.
const MOST_VALUES: usize = 30_000_000;

/// Joins the draws that have the same payments.
pub(super) fn merged(draws: Vec<Draw>) -> Vec<Draw> {
    let mut distinct: Vec<Draw> = Vec::with_capacity(draws.len());
    for draw in draws {
        match distinct.iter_mut().find(|old| old.payments == draw.payments) {
            Some(old) => old.probability += draw.probability,
            None => distinct.push(draw),
        }
    }
    distinct
}

/// Drops the draws that have no chance, and joins the equal ones.
pub(super) fn draws(mut contract: Contract) -> Contract {
    for item in &mut contract.menu {
        item.draws.retain(|draw| draw.probability > 0.0);
        item.draws = merged(std::mem::take(&mut item.draws));
    }
    contract
}

/// Drops menu items, the least picked first, for as long as no regret rises above `level`.
pub(super) fn items(task: &Task, contract: Contract, level: f64) -> Contract {
    let (count, scenarios) = (contract.menu.len(), task.scenarios);
    if count == 1 || count * scenarios.len() > MOST_VALUES {
        return contract;
    }
    let offer = Offer::new(task.instance, &contract);
    let mut values = Vec::with_capacity(count * scenarios.len());
    for k in 0..scenarios.len() {
        if k.is_multiple_of(64) && task.clock.expired() {
            return contract;
        }
        values.extend((0..count).map(|item| offer.value(item, scenarios.costs(k))));
    }
    let pick = |k: usize, kept: &[bool]| {
        let left =
            || (0..count).filter(|&item| kept[item]).map(|item| (item, values[k * count + item]));
        let most = left().fold(f64::MIN, |most, (_, value)| value.max(most));
        let regret =
            |item: usize| task.best(k) - offer.gains(item, scenarios.costs(k), NEAR).principal;
        let tied =
            left().filter(|pair| pair.1 >= most - NEAR).map(|(item, _)| (item, regret(item)));
        tied.min_by(|one, other| one.1.total_cmp(&other.1))
    };
    let (mut kept, mut pickers) = (vec![true; count], vec![Vec::new(); count]);
    (0..scenarios.len())
        .for_each(|k| pick(k, &kept).into_iter().for_each(|(item, _)| pickers[item].push(k)));
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by_key(|&item| pickers[item].len());
    for item in order {
        kept[item] = false;
        // An unknown level allows only the items that nobody picks to go.
        let content =
            |&k: &usize| Some((k, pick(k, &kept).filter(|p| p.1 <= level && level.is_finite())?.0));
        match pickers[item].iter().map(content).collect::<Option<Vec<_>>>() {
            Some(moves) => moves.into_iter().for_each(|(k, other)| pickers[other].push(k)),
            None => kept[item] = true,
        }
    }
    Contract::new(
        contract.menu.iter().zip(kept).filter(|pair| pair.1).map(|pair| pair.0.clone()).collect(),
    )
}
