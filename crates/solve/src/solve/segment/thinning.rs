//! From a lottery of many like draws to the shortest that is found within a loss.
//!
//! Two draws with the same actions merge into their average, whose switches lie between theirs. The
//! pairs that change the profit the least merge first, as in Ward, "Hierarchical grouping to
//! optimize an objective function", Journal of the American Statistical Association 58, 1963.

use super::grid::Grid;
use super::sweep::{Part, Stretch, reweight, stretches};
use crate::run::Clock;
use papu_lp::vector::{argmax, rising};

/// Each step keeps at most this share of the draws.
const MOST_KEPT: f64 = 0.9;
/// The most draws that come back in one step.
const MOST_RETURNS: usize = 2;
/// One pass finds each draw's least harmful merge, and makes the best `1 / PASS` of those.
const PASS: usize = 3;
/// A draw may merge with so many of those that follow it, in the order of their mean profit.
const NEIGHBOURS: usize = 24;

/// The shortest lottery that is found with at most the loss `aim`, and its loss. If there is none,
/// it is the `best` that is given. Chances are found to within `accuracy`.
pub(super) fn within(
    grid: &Grid,
    mut best: (Vec<Part>, f64),
    (aim, accuracy): (f64, f64),
    clock: &Clock,
) -> (Vec<Part>, f64) {
    // The most draws that have missed the aim, or else none.
    let (first, mut too_few) = (best.1, 0);
    loop {
        // The steps get shorter as the room below the aim is used up.
        let (draws, used) =
            (best.0.len(), (best.1 - first).max(0.0) / ((aim - first).max(0.0) + accuracy));
        let count = (used.sqrt().min(MOST_KEPT) * draws as f64) as usize;
        let count = count.max(draws.midpoint(too_few));
        if count <= too_few || too_few as f64 >= (MOST_KEPT * draws as f64).floor() {
            break;
        }
        let Some((lottery, loss)) = attempt(grid, &best.0, count, (aim, accuracy), clock) else {
            break;
        };
        if loss <= aim && lottery.len() < draws {
            best = (lottery, loss);
        } else {
            too_few = count;
        }
    }
    best
}

/// A lottery of about `count` draws in place of a `long` one, and its loss.
///
/// Merging can lose a draw that some costs cannot do without, such as the most generous. So where
/// the aim is missed, the old draw that does best against the adversary comes back.
pub(super) fn attempt(
    grid: &Grid,
    long: &[Part],
    count: usize,
    (aim, accuracy): (f64, f64),
    clock: &Clock,
) -> Option<(Vec<Part>, f64)> {
    let mut lottery = shortened(grid, long.to_vec(), count);
    let mut sweep = reweight(grid, &mut lottery, accuracy, clock)?;
    for _ in 0..MOST_RETURNS.min(long.len().saturating_sub(count + 1)) {
        if sweep.loss <= aim {
            break;
        }
        lottery.push(long[argmax(long.iter().map(|part| sweep.profit(grid, part)))?].clone());
        sweep = reweight(grid, &mut lottery, accuracy, clock)?;
    }
    Some((lottery, sweep.loss))
}

/// A lottery of up to `count` draws, and at least one, that resembles this one.
fn shortened(grid: &Grid, mut lottery: Vec<Part>, count: usize) -> Vec<Part> {
    while lottery.len() > count.max(1) {
        lottery = merged(grid, &lottery, lottery.len() - count);
    }
    lottery
}

/// A lottery with fewer draws, by up to `most`.
fn merged(grid: &Grid, lottery: &[Part], most: usize) -> Vec<Part> {
    let mut draws = Vec::from_iter(lottery.iter().map(|part| {
        let own = stretches(grid, &part.point);
        (integral(&own, &own, |profit, _| profit), own, part)
    }));
    draws.sort_by_cached_key(|one| rising(one.0));
    let are_alike = |i: usize, j: usize| {
        draws[i].1.iter().map(|one| one.action).eq(draws[j].1.iter().map(|one| one.action))
    };
    // The squared change in profit, along the whole segment. Of two draws with other actions, the
    // less likely gives way.
    let harm = |i: usize, j: usize| {
        let (p, q) = (draws[i].2.chance, draws[j].2.chance);
        let distance = integral(&draws[i].1, &draws[j].1, |one, other| (one - other).powi(2));
        distance * if are_alike(i, j) { p * q } else { p.min(q).powi(2) }
    };
    let mut pairs = Vec::new();
    for i in 0..draws.len() {
        let near = (i + 1..draws.len()).take(NEIGHBOURS).map(|j| (harm(i, j), i, j));
        pairs.extend(near.min_by(|one, other| one.0.total_cmp(&other.0)));
    }
    pairs.sort_by_cached_key(|one| rising(one.0));
    let (mut is_used, mut fewer) = (vec![false; draws.len()], Vec::new());
    for &(_, i, j) in &pairs[..pairs.len().div_ceil(PASS)] {
        if fewer.len() == most || is_used[i] || is_used[j] {
            continue;
        }
        (is_used[i], is_used[j]) = (true, true);
        fewer.push(joined(draws[i].2, draws[j].2, are_alike(i, j)));
    }
    fewer.extend(draws.iter().zip(is_used).filter(|pair| !pair.1).map(|pair| pair.0.2.clone()));
    fewer
}

/// One draw in place of two. It lies nearer to the one that matters more, and is that one unless
/// they `are_alike` in their actions.
fn joined(one: &Part, other: &Part, are_alike: bool) -> Part {
    let (own, its) = (one.chance + one.weight, other.chance + other.weight);
    let share = if are_alike && its > 0.0 { its / (own + its) } else { f64::from(its > own) };
    let point = one.point.iter().zip(&other.point).map(|(x, y)| x + share * (y - x)).collect();
    Part { chance: one.chance + other.chance, point, weight: one.weight + other.weight }
}

/// The integral along the segment of a function of two draws' profits.
fn integral(mut one: &[Stretch], mut other: &[Stretch], function: impl Fn(f64, f64) -> f64) -> f64 {
    let (mut sum, mut from) = (0.0, 0.0);
    let end = |rest: &[Stretch]| rest.get(1).map_or(1.0, |next| next.start);
    while let ([first, ..], [second, ..]) = (one, other) {
        let to = end(one).min(end(other));
        sum += (to - from) * function(first.profit, second.profit);
        from = to;
        if end(one) == to { one = &one[1..] } else { other = &other[1..] }
    }
    sum
}
