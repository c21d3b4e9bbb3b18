//! Rounding a contract's numbers.

use super::judge::Judge;
use super::{Direction, prune};
use crate::evaluate::Coordinates;
use crate::model::decimal;
use crate::solve::task::Task;
use crate::{Contract, Draw};

/// The exponent of the last digit kept in a payment. A rare outcome needs fewer.
fn last_digit(task: &Task, outcome: usize, digits: i32) -> i32 {
    let unit = task.instance.unit;
    let size = match task.space.coordinates {
        Coordinates::Payments => (0.1 * task.space.units[outcome]).max(unit),
        _ => unit,
    };
    decimal::magnitude(size) - digits
}

/// Makes payments obey the rules.
fn lawful(task: &Task, mut payments: Vec<f64>) -> Vec<f64> {
    let mut least = 0.0;
    for payment in &mut payments {
        *payment = payment.max(least);
        least = if task.instance.problem.rules().monotone { *payment } else { 0.0 };
    }
    task.space.allowed(payments)
}

/// `raw` moved `size` along a direction, and rounded.
pub(super) fn rounded(
    task: &Task,
    raw: &Contract,
    direction: &Direction,
    size: f64,
    digits: i32,
) -> Contract {
    let mut contract = raw.clone();
    let exponents: Vec<i32> =
        (0..task.space.dimension()).map(|w| last_digit(task, w, digits)).collect();
    for (draw, change) in contract.draws_mut().zip(direction) {
        draw.probability += size * change.probability;
        if task.space.step.is_none() {
            for ((payment, change), &exponent) in
                draw.payments.iter_mut().zip(&change.payments).zip(&exponents)
            {
                *payment = decimal::round_at(*payment + size * change, exponent);
            }
            draw.payments = lawful(task, std::mem::take(&mut draw.payments));
        }
    }
    tidied(contract, digits)
}

/// Joins equal draws and equal items, and rounds each lottery so that it sums to exactly 1.
fn tidied(contract: Contract, digits: i32) -> Contract {
    let (whole, mut menu) = (10f64.powi(digits), Vec::new());
    for mut item in contract.menu {
        item.draws = prune::merged(item.draws);
        item.draws.sort_by(|one, other| other.probability.total_cmp(&one.probability));
        let mut rest = whole;
        for draw in &mut item.draws[1..] {
            draw.probability = (draw.probability * whole).round().clamp(0.0, rest);
            rest -= draw.probability;
        }
        item.draws[0].probability = rest;
        item.draws.retain(|draw| draw.probability > 0.0);
        item.draws
            .iter_mut()
            .for_each(|draw| draw.probability = decimal::shifted(draw.probability, -digits));
        if !menu.contains(&item) {
            menu.push(item);
        }
    }
    Contract::new(menu)
}

/// Drops the items, the rare draws and the digits that a contract can do without. Each change must
/// keep the regret on the scenarios within `goal`, and then pass `accept`.
pub(in crate::solve) fn shorten(
    task: &Task,
    mut contract: Contract,
    goal: f64,
    mut accept: impl FnMut(&Contract) -> bool,
) -> Contract {
    let mut judge = Judge::new(task);
    let mut try_change = |contract: &mut Contract, change: &dyn Fn(&mut Contract)| {
        let mut changed = contract.clone();
        change(&mut changed);
        let changed = tidied(changed, super::MOST_DIGITS);
        let passes = judge.regret(&changed, goal) <= goal && accept(&changed);
        *contract =
            if passes { changed } else { std::mem::replace(contract, Contract::new(Vec::new())) };
        passes
    };
    let place = |contract: &Contract, i: usize, j: usize| -> Option<Draw> {
        contract.menu.get(i)?.draws.get(j).cloned()
    };
    for (i, j) in (0..contract.menu.len())
        .flat_map(|i| (0..contract.menu[i].draws.len()).map(move |j| (i, j)))
        .rev()
        .collect::<Vec<_>>()
    {
        if j > 0 && place(&contract, i, j).is_some_and(|draw| draw.probability < 1e-3) {
            try_change(&mut contract, &|contract| _ = contract.menu[i].draws.remove(j));
        }
        for w in (0..task.space.dimension()).filter(|_| task.space.step.is_none()) {
            let Some(long) = place(&contract, i, j).map(|draw| draw.payments) else { break };
            let mut shorter: Vec<f64> = (-1..8)
                .map(|digits| decimal::round_at(long[w], last_digit(task, w, digits)))
                .collect();
            shorter.dedup();
            _ = shorter.into_iter().take_while(|&short| short != long[w]).any(|short| {
                let payments = lawful(task, [&long[..w], &[short], &long[w + 1..]].concat());
                try_change(&mut contract, &|contract| {
                    contract.menu[i].draws[j].payments.clone_from(&payments)
                })
            });
        }
    }
    for i in (0..contract.menu.len()).rev() {
        if contract.menu.len() > i.max(1) {
            try_change(&mut contract, &|contract| _ = contract.menu.remove(i));
        }
    }
    contract
}
