//! A direction that turns the ties that matter into strict preferences, within the rules.
//!
//! The paper's linearization is such a direction, but it may need a negative payment, or one that
//! the rules forbid. Here a linear program finds one. Its variables are the margin and, for each
//! draw, the change of its probability and of each coordinate.

use std::collections::BTreeSet;

use super::Direction;
use crate::evaluate::{Coordinates, Offer};
use crate::lp::vector::{add_scaled_any, greatest_difference, inner};
use crate::lp::{Lp, Range, Verdict};
use crate::solve::task::{NEAR, Task};
use crate::{Contract, Draw};

/// Choices this close are ties to be tipped.
const CLOSE: f64 = 30.0 * NEAR;
const MOST_VARIABLES: usize = 2_500;
const MOST_ROWS: usize = 2_500;

/// Each draw of an item, with the action taken under it.
type Behaviour = Vec<(usize, usize)>;

/// The ties that must be tipped.
#[derive(Default)]
struct Ties {
    /// A draw, the action to favour, and the other.
    actions: BTreeSet<(usize, usize, usize)>,
    /// A scenario, what it is to do, and what it would do with another item.
    items: Vec<(usize, Behaviour, Behaviour)>,
}

/// A tie matters if its other side would take a scenario's regret above `level`.
fn ties(task: &Task, offer: &Offer, level: f64) -> Option<Ties> {
    let mut ties = Ties::default();
    for k in 0..task.scenarios.len() {
        if (k.is_multiple_of(64) && task.clock.expired()) || ties.items.len() > MOST_ROWS {
            return None;
        }
        let costs = task.scenarios.costs(k);
        let (own, gains) = offer.pick(costs, NEAR);
        let behaviour = |item: usize| -> Behaviour {
            offer.items[item].clone().map(|draw| (draw, offer.action(draw, costs, NEAR))).collect()
        };
        for item in (0..offer.items.len()).filter(|&i| offer.value(i, costs) > gains.agent - CLOSE)
        {
            let mut spare = level - task.best(k) + offer.gains(item, costs, NEAR).principal;
            if spare < 0.0 && item != own {
                ties.items.push((k, behaviour(own), behaviour(item)));
                continue;
            }
            for (draw, action) in behaviour(item) {
                let (pays, chance) = (&offer.draws[draw].pays, offer.draws[draw].probability);
                let tied = |&other: &usize| {
                    pays[other] - costs[other] > pays[action] - costs[action] - CLOSE
                };
                for other in (0..costs.len()).filter(tied) {
                    let loss = chance * (offer.utility(draw, action) - offer.utility(draw, other));
                    if loss > spare.max(0.0) {
                        ties.actions.insert((draw, action, other));
                    } else {
                        spare -= loss.max(0.0);
                    }
                }
            }
        }
    }
    Some(ties)
}

/// `grow` lets payments of 0 become positive. Returns nothing if the program is too large or fails.
pub(super) fn direction(task: &Task, raw: &Contract, level: f64, grow: bool) -> Option<Direction> {
    let (space, offer) = (task.space, Offer::new(task.instance, raw));
    let (size, fixed) = (space.dimension(), space.step.is_some());
    let start = |draw: usize| 1 + draw * (size + 1);
    (start(offer.draws.len()) <= MOST_VARIABLES).then_some(())?;
    let ties = ties(task, &offer, level)?;
    let points: Vec<Vec<f64>> = offer.draws.iter().map(|draw| space.point(draw.payments)).collect();
    let mut ranges = vec![Range::new(0.0, 1.0)];
    for (draw, point) in offer.draws.iter().zip(&points) {
        let reach = if ties.items.is_empty() { 0.0 } else { (1e3 * draw.probability).min(1.0) };
        ranges.push(Range::new(-reach, reach));
        ranges.extend(point.iter().zip(&space.ranges).map(|(&x, range)| {
            let (down, up) =
                (x > 1e-9 && !fixed, x < range.high - 1e-9 && !fixed && (grow || x > 1e-9));
            Range::new(-f64::from(down), f64::from(up))
        }));
    }
    let mut lp = Lp::new(ranges).halted_by(task.clock.halt());
    lp.set_cost(|cost| cost[0] = -1.0);
    for draws in offer.items.iter().filter(|_| !ties.items.is_empty()) {
        lp.add_row(Range::exactly(0.0), |row| {
            draws.clone().for_each(|draw| row[start(draw)] = 1.0)
        });
    }
    if let Some((entries, total)) = space.total_row() {
        let full = |draw: &usize| inner(&entries, &points[*draw]) > total - 1e-9;
        for draw in (0..points.len()).filter(full) {
            lp.add_row(Range::at_most(0.0), |row| {
                row[start(draw) + 1..][..size].copy_from_slice(&entries)
            });
        }
    }
    let mut rows = Vec::new();
    for &(draw, action, other) in ties.actions.iter().filter(|_| !fixed) {
        let mut row = vec![0.0; lp.columns()];
        space.write_advantage(action, other, &mut row[start(draw) + 1..]);
        rows.push(row);
    }
    let preference = |k: usize, own: &Behaviour, other: &Behaviour| {
        let mut row = vec![0.0; start(points.len())];
        for (behaviour, sign) in [(own, 1.0), (other, -1.0)] {
            for &(draw, action) in behaviour {
                let offered = &offer.draws[draw];
                row[start(draw)] =
                    sign * greatest_difference(&offered.pays, task.scenarios.costs(k));
                add_scaled_any(
                    &mut row[start(draw) + 1..],
                    sign * offered.probability,
                    space.pay(action),
                );
            }
        }
        row
    };
    rows.extend(ties.items.iter().map(|(k, own, other)| preference(*k, own, other)));
    (rows.len() <= MOST_ROWS).then_some(())?;
    // After the move, the other item is worth what its best action gives, among those now tied.
    let mut seen: BTreeSet<_> = ties.items.iter().map(|tie| (tie.0, tie.2.clone())).collect();
    let overlooked = |point: &[f64]| {
        let tempting = |costs: &[f64], (draw, action): (usize, usize)| {
            let pays = &offer.draws[draw].pays;
            let tied = |&a: &usize| pays[a] - costs[a] > pays[action] - costs[action] - CLOSE;
            let rise = |a: usize| inner(space.pay(a), &point[start(draw) + 1..][..size]);
            let better = |best: usize, a: usize| if rise(a) > rise(best) { a } else { best };
            (draw, (0..costs.len()).filter(tied).fold(action, better))
        };
        let mut rows = Vec::new();
        for (k, own, other) in &ties.items {
            let costs = task.scenarios.costs(*k);
            let other: Behaviour = other.iter().map(|&part| tempting(costs, part)).collect();
            let row = preference(*k, own, &other);
            let short = inner(&row, point) < 0.5 * point[0];
            if short && seen.len() < MOST_ROWS && seen.insert((*k, other)) {
                rows.push(row);
            }
        }
        rows
    };
    let point = widest(lp, rows, overlooked, grow || fixed)?;
    let change = |draw: usize| {
        let steps = point[start(draw) + 1..][..size].iter().zip(&space.units);
        let mut payments: Vec<f64> = steps.map(|(step, unit)| step * unit).collect();
        if space.coordinates == Coordinates::Raises {
            (1..size).for_each(|w| payments[w] += payments[w - 1]);
        }
        Draw::new(point[start(draw)], payments)
    };
    Some((0..points.len()).map(change).collect())
}

/// The point that keeps every row above 0 by the widest margin. If `forgiving`, the rows that
/// cannot rise above 0 are only kept from falling: such a tie must hold in the decimals themselves.
/// `overlooked` gives further rows that a point breaks.
fn widest(
    mut lp: Lp,
    rows: Vec<Vec<f64>>,
    mut overlooked: impl FnMut(&[f64]) -> Vec<Vec<f64>>,
    forgiving: bool,
) -> Option<Vec<f64>> {
    let add = |lp: &mut Lp, entries: &[f64], margin: f64| {
        lp.add_row(Range::POSITIVE, |row| {
            row.copy_from_slice(entries);
            row[0] = -margin;
        })
    };
    let mut strict: Vec<(usize, Vec<f64>)> =
        rows.into_iter().map(|row| (add(&mut lp, &row, 1.0), row)).collect();
    loop {
        (lp.solve() == Verdict::Optimal).then_some(())?;
        if lp.point()[0] > 1e-8 {
            let more = overlooked(lp.point());
            if more.is_empty() {
                return Some(lp.point().to_vec());
            }
            strict.extend(more.into_iter().map(|row| (add(&mut lp, &row, 1.0), row)));
            continue;
        }
        let stuck: Vec<_> = strict.extract_if(.., |(row, _)| lp.dual(*row) > 1e-9).collect();
        (forgiving && !stuck.is_empty()).then_some(())?;
        for (row, entries) in stuck {
            lp.set_row(row, Range::FREE);
            add(&mut lp, &entries, 0.0);
        }
    }
}
