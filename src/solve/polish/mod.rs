//! From a solver's contract to one that can be printed.
//!
//! An optimum sits on the agent's ties, so plain rounding can cost much of the reward. Candidates
//! are moved a little in a direction that tips the ties toward the principal, and then rounded, to
//! as few digits as will do.

mod firm;
mod judge;
mod prune;

use self::judge::Judge;
use super::task::Task;
use crate::evaluate::Coordinates;
use crate::model::decimal;
use crate::{Contract, Draw};

const MOST_DIGITS: i32 = 15;
/// Contracts with up to this many payments get the costlier kinds of care.
const SMALL: usize = 120;

/// For each draw, a change of its probability and of its payments.
type Direction = Vec<Draw>;

/// A contract in short decimals, near `raw`, with a regret of at most `goal` on the scenarios if
/// one is found, or else the best that was. `value` is the regret of `raw` with ties allowed for.
pub(super) fn polish(task: &Task, raw: Contract, value: f64, goal: f64) -> Contract {
    let room = if value.is_finite() { (goal - value).max(1e-12) } else { 1e-3 };
    let raw = prune::items(task, prune::draws(raw), value + 0.25 * room);
    let mut judge = Judge::new(task);
    let small = raw.draws().count() * task.space.dimension() <= SMALL;
    let plain = task.space.step.is_none() && task.instance.problem.rules().is_empty();
    let level = value + 0.5 * room;
    let ways: [&dyn Fn() -> Option<Direction>; 6] = [
        &|| Some(toward(task, &raw, |_, _| 0.0)),
        &|| small.then(|| firm::direction(task, &raw, level, false)).flatten(),
        &|| plain.then(|| toward(task, &raw, |r, p| if p > 0.0 { r - p } else { 0.0 })),
        &|| Some(toward(task, &raw, |r, p| r - p)),
        &|| firm::direction(task, &raw, level, true),
        &|| {
            let least = task.instance.problem.rewards().into_iter().fold(0.0, f64::min);
            (least < 0.0).then(|| toward(task, &raw, |r, p| r - least - p))
        },
    ];
    let mut directions = Vec::new();
    for (index, way) in ways.iter().enumerate().filter(|_| value.is_finite() || !small) {
        let Some(direction) = (!task.clock.expired()).then(way).flatten() else { continue };
        // Without a move, only a contract that is short by nature will do.
        let (first, last) = (-decimal::magnitude(room) - 1, MOST_DIGITS);
        let (digits, sizes) = match index {
            0 => (0..=last.min(first + 2), &[0.0][..]),
            _ => (first.clamp(0, last)..=last.min(first + 8), &[2.0, 0.6, 0.1][..]),
        };
        for (digits, size) in digits.flat_map(|d| sizes.iter().map(move |size| (d, size))) {
            let candidate = rounded(task, &raw, &direction, (size * room).min(0.5), digits);
            if value.is_finite() && judge.regret(&candidate, goal) <= goal {
                return if small && !task.growing {
                    shortened(task, &mut judge, candidate, goal)
                } else {
                    candidate
                };
            }
        }
        directions.push(direction);
    }
    directions.push(toward(task, &raw, |r, p| r - p));
    let mut best =
        (f64::INFINITY, rounded(task, &raw, &directions[directions.len() - 1], 1e-7, 13));
    for direction in directions.iter().rev() {
        for power in (1..=12).flat_map(|power| [3, 1].map(|digit| (digit, power))) {
            let size = f64::from(power.0) * 10f64.powi(-power.1);
            let candidate = rounded(task, &raw, direction, size, (power.1 + 5).min(MOST_DIGITS));
            let regret = judge.regret(&candidate, best.0);
            if regret < best.0 {
                best = (regret, candidate);
            }
        }
    }
    best.1
}

/// The direction that changes each payment by `change(reward, payment)`.
fn toward(task: &Task, raw: &Contract, change: impl Fn(f64, f64) -> f64) -> Direction {
    let rewards = task.instance.problem.rewards();
    let moved =
        |draw: &Draw| rewards.iter().zip(&draw.payments).map(|(&r, &p)| change(r, p)).collect();
    raw.draws().map(|draw| Draw::new(0.0, moved(draw))).collect()
}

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

/// `raw` moved `size` along a direction, and rounded. Each lottery sums to exactly 1.
fn rounded(task: &Task, raw: &Contract, direction: &Direction, size: f64, digits: i32) -> Contract {
    let (mut contract, whole) = (raw.clone(), 10f64.powi(digits));
    for (draw, change) in contract.draws_mut().zip(direction) {
        draw.probability =
            ((draw.probability + size * change.probability) * whole).round().max(0.0);
        if task.space.step.is_none() {
            for (w, (payment, change)) in draw.payments.iter_mut().zip(&change.payments).enumerate()
            {
                *payment = decimal::round_at(*payment + size * change, last_digit(task, w, digits));
            }
            draw.payments = lawful(task, std::mem::take(&mut draw.payments));
        }
    }
    for item in &mut contract.menu {
        item.draws.sort_by(|one, other| other.probability.total_cmp(&one.probability));
        item.draws = prune::merged(std::mem::take(&mut item.draws));
        let mut rest = whole;
        for draw in item.draws.iter_mut().skip(1) {
            draw.probability = draw.probability.min(rest);
            rest -= draw.probability;
        }
        item.draws[0].probability = rest;
        item.draws.retain(|draw| draw.probability > 0.0);
        item.draws
            .iter_mut()
            .for_each(|draw| draw.probability = decimal::shifted(draw.probability, -digits));
    }
    let mut seen = Vec::new();
    contract.menu.retain(|item| !seen.contains(item) && (seen.push(item.clone()), true).1);
    contract
}

/// Drops the digits that each payment can do without.
fn shortened(task: &Task, judge: &mut Judge, mut contract: Contract, goal: f64) -> Contract {
    if task.space.step.is_some() {
        return contract;
    }
    let (draws, outcomes) = (contract.draws().count(), task.space.dimension());
    for (place, w) in (0..draws).flat_map(|place| (0..outcomes).map(move |w| (place, w))) {
        let swap = |contract: &mut Contract, payments: Vec<f64>| {
            contract
                .draws_mut()
                .nth(place)
                .map(|draw| std::mem::replace(&mut draw.payments, payments))
        };
        let Some(long) = contract.draws().nth(place).map(|draw| draw.payments.clone()) else {
            break;
        };
        for digits in (long[w] > 0.0).then_some(-1..8).into_iter().flatten() {
            let mut short = long.clone();
            short[w] = decimal::round_at(long[w], last_digit(task, w, digits));
            if short[w] == long[w] {
                break;
            }
            swap(&mut contract, lawful(task, short));
            if judge.regret(&contract, goal) <= goal {
                break;
            }
            swap(&mut contract, long.clone());
        }
    }
    contract
}

/// The linear contract that pays this share of each reward.
pub(super) fn linear(task: &Task, share: f64) -> Contract {
    let pay = |reward: f64| decimal::product(share, reward.max(0.0)) + 0.0;
    Contract::deterministic(task.instance.problem.rewards().into_iter().map(pay).collect())
}

/// As [`polish`], for the share of a linear contract.
pub(super) fn share(task: &Task, raw: f64, goal: f64) -> f64 {
    let (mut judge, mut best) = (Judge::new(task), (f64::INFINITY, 0.0));
    for (digits, nudge) in (0..=12).flat_map(|digits| [0.0, 1.0, -1.0].map(|nudge| (digits, nudge)))
    {
        let share = decimal::shifted((raw * 10f64.powi(digits)).round() + nudge, -digits);
        let contract = linear(task, share);
        if !(0.0..=1.0).contains(&share) || contract.check(task.instance.problem).is_err() {
            continue;
        }
        let regret = judge.regret(&contract, best.0);
        if regret <= goal {
            return share;
        } else if regret < best.0 {
            best = (regret, share);
        }
    }
    best.1
}
