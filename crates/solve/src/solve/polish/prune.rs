//! Removes the parts of a contract that do no work.

use super::context::Context;
use crate::program::Offers;
use crate::run::map_each;
use crate::{Contract, Draw};
use papu_lp::vector::dispatch;
use papu_model::tolerance::{SEARCH_TIE, VAST};

/// Menus are left as they are if items times scenarios is more than this.
const MOST_UTILITIES: usize = 30_000_000;
/// The scenarios that one thread takes in one go.
const BATCH: usize = 64;
/// Threads are used once there are more pays than this in all.
const WORTH_THREADS: usize = 1_000_000;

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

/// Drops menu items, the least picked first, for as long as no loss rises above `level`.
pub(super) fn items(context: &Context, contract: Contract, level: f64) -> Contract {
    let (count, scenarios) = (contract.menu.len(), context.scenarios);
    if count == 1 || count * scenarios.len() > MOST_UTILITIES {
        return contract;
    }
    if context.instance.margin > 0.0 {
        return items_under_margin(context, contract, level);
    }
    let offers = Offers::new(context.instance, &contract);
    let least = context.least_profits(&offers, level);
    let batch = |first: usize| {
        let mut utilities = Vec::with_capacity(BATCH * count);
        (!context.clock.expired()).then_some(())?;
        dispatch(
            #[inline(always)]
            || {
                for k in first..scenarios.len().min(first + BATCH) {
                    let decision = offers.to(scenarios.agent(k));
                    for item in 0..count {
                        utilities.push(decision.utility(item));
                    }
                }
            },
        );
        Some(utilities)
    };
    let firsts = (0..scenarios.len()).step_by(BATCH).collect();
    let large = offers.size() * scenarios.len() > WORTH_THREADS;
    let Some(utilities) = map_each(firsts, large, batch).into_iter().collect::<Option<Vec<_>>>()
    else {
        return contract;
    };
    let pick = |k: usize, kept: &[bool]| {
        let utilities = &utilities[k / BATCH][k % BATCH * count..];
        let left = || (0..count).filter(|&item| kept[item]).map(|item| (item, utilities[item]));
        let most = left().fold(f64::MIN, |most, (_, utility)| utility.max(most));
        let shortfall = |item: usize| {
            least[k].max(-VAST) - offers.to(scenarios.agent(k)).payoffs(item, SEARCH_TIE).profit
        };
        let tied = left()
            .filter(|pair| pair.1 >= most - SEARCH_TIE)
            .map(|(item, _)| (item, shortfall(item)));
        tied.min_by(|one, other| one.1.total_cmp(&other.1))
    };
    let (mut kept, mut pickers) = (vec![true; count], vec![Vec::new(); count]);
    (0..scenarios.len())
        .for_each(|k| pick(k, &kept).into_iter().for_each(|(item, _)| pickers[item].push(k)));
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by_key(|&item| pickers[item].len());
    for item in order {
        kept[item] = false;
        // If the level is unknown, only the items that nobody picks may go.
        let content =
            |&k: &usize| Some((k, pick(k, &kept).filter(|p| p.1 <= 0.0 && level.is_finite())?.0));
        match pickers[item].iter().map(content).collect::<Option<Vec<_>>>() {
            Some(moves) => moves.into_iter().for_each(|(k, other)| pickers[other].push(k)),
            None => kept[item] = true,
        }
    }
    Contract::new(
        contract.menu.iter().zip(kept).filter(|pair| pair.1).map(|pair| pair.0.clone()).collect(),
    )
}

/// Under a margin, an item that nobody picks may still put another out of reach. So each removal
/// is tried on every scenario.
fn items_under_margin(context: &Context, mut contract: Contract, level: f64) -> Contract {
    let scenarios = context.scenarios;
    for item in (0..contract.menu.len()).rev() {
        if contract.menu.len() == 1 || level.is_infinite() || context.clock.expired() {
            break;
        }
        let mut fewer = contract.clone();
        fewer.menu.remove(item);
        let offers = Offers::new(context.instance, &fewer);
        let loss = |k| scenarios.loss(k).of(offers.to(scenarios.agent(k)).profit(SEARCH_TIE));
        if scenarios.join((0..scenarios.len()).map(loss)) <= level {
            contract = fewer;
        }
    }
    contract
}
