//! From a solver's contract to one that can be printed.
//!
//! An optimum sits on the agent's ties, so plain rounding can cost much of the reward. Candidates
//! are moved a little in a direction that tips the ties toward the principal, and then rounded, to
//! as few digits as will do.

mod digits;
mod firm;
mod judge;
mod linear;
mod prune;

use self::digits::rounded;
pub(super) use self::digits::shorten;
use self::judge::Judge;
pub(super) use self::linear::linear;
use super::task::Task;
use crate::model::decimal;
use crate::{Contract, Draw};

const MOST_DIGITS: i32 = 15;

/// For each draw, a change of its probability and of its payments.
type Direction = Vec<Draw>;

/// Whether a contract is small enough for the costlier kinds of care.
pub(super) fn is_small(contract: &Contract) -> bool {
    contract.draws().map(|draw| draw.payments.len()).sum::<usize>() <= 60
}

/// A contract in short decimals, near `raw`, with a regret of at most `goal` on the scenarios if
/// one is found, or else the best that was. `value` is the regret of `raw` with ties allowed for,
/// or infinite if that is unknown. Unless `round` is set, the contract is moved off its ties.
pub(super) fn polish(task: &Task, raw: Contract, value: f64, goal: f64, round: bool) -> Contract {
    let room = if value.is_finite() { (goal - value).max(1e-12) } else { 1e-3 };
    let raw = prune::items(task, prune::draws(raw), value + 0.25 * room);
    let (mut judge, small, level) = (Judge::new(task), is_small(&raw), value + 0.5 * room);
    let plain = task.space.step.is_none() && task.instance.problem.rules().is_empty();
    let least = task.instance.problem.rewards().into_iter().fold(0.0, f64::min);
    let ways: [&dyn Fn() -> Option<Direction>; 6] = [
        &|| (round && (small || !plain)).then(|| toward(task, &raw, |_, _| 0.0)),
        &|| (round && small).then(|| firm::direction(task, &raw, level, false)).flatten(),
        &|| (round && plain).then(|| toward(task, &raw, |r, p| if p > 0.0 { r - p } else { 0.0 })),
        &|| Some(toward(task, &raw, |r, p| r - p)),
        &|| firm::direction(task, &raw, level, true),
        &|| (least < 0.0).then(|| toward(task, &raw, |r, p| r - least - p)),
    ];
    let mut directions = Vec::new();
    for (index, way) in ways.iter().enumerate().filter(|_| value.is_finite()) {
        let Some(direction) = (!task.clock.expired()).then(way).flatten() else { continue };
        // Without a move, only a contract that is short by nature will do. The ties of a large
        // contract are many, and some are sure to need more digits.
        let first = -decimal::magnitude(room) + if small && round { -1 } else { 1 };
        let (digits, sizes) = match index {
            0 => (0..=MOST_DIGITS.min(first + 2), &[0.0][..]),
            _ => (
                first.clamp(0, MOST_DIGITS)..=MOST_DIGITS.min(first + 8),
                &[2.0, 0.6, 0.1][usize::from(!small)..],
            ),
        };
        for (digits, size) in digits.flat_map(|d| sizes.iter().map(move |size| (d, size))) {
            let candidate = rounded(task, &raw, &direction, (size * room).min(0.5), digits);
            if judge.regret(&candidate, goal) <= goal {
                return if small && !task.growing {
                    shorten(task, candidate, goal, |_| true)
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
        for (digit, power) in (1..=12).flat_map(|power| [(3.0, power), (1.0, power)]) {
            if task.clock.expired() {
                return best.1;
            }
            let candidate = rounded(
                task,
                &raw,
                direction,
                decimal::shifted(digit, -power),
                MOST_DIGITS.min(power + 6),
            );
            let regret = judge.regret(&candidate, best.0);
            best = if regret < best.0 { (regret, candidate) } else { best };
        }
    }
    if small && best.0.is_finite() { shorten(task, best.1, best.0, |_| true) } else { best.1 }
}

/// The direction that changes each payment by `change(reward, payment)`.
fn toward(task: &Task, raw: &Contract, change: impl Fn(f64, f64) -> f64) -> Direction {
    let rewards = task.instance.problem.rewards();
    let moved =
        |draw: &Draw| rewards.iter().zip(&draw.payments).map(|(&r, &p)| change(r, p)).collect();
    raw.draws().map(|draw| Draw::new(0.0, moved(draw))).collect()
}
