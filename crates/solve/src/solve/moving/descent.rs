//! A locally best single contract on the whole set, by the convex–concave procedure.
//!
//! Each pay must be within limits that are convex in the pays and the level. Their tangents at the
//! contract at hand are nowhere above them. So the linear program on the tangents gives a contract
//! that meets its level, and the next tangents are taken there.
//!
//! Yuille and Rangarajan, "The concave-convex procedure", Neural Computation 15, 2003.

use super::minimax::Shift;
use super::oracle::{Oracle, Pair, Query};
use crate::solve::task::Task;
use papu_lp::{Lp, Range, Verdict};
use papu_model::tolerance::LIMIT_CLEARANCE;

/// The most programs in one descent.
const MOST_STEPS: usize = 30;
/// A descent ends once a program gains less than this share of the gap.
const LEAST_GAIN: f64 = 0.02;

/// A point, and a level that its loss is within on the whole set.
pub(super) fn descend(
    task: &Task,
    oracle: &mut Oracle,
    start: &[f64],
    level: f64,
) -> Option<(Vec<f64>, f64)> {
    let (mut best, mut pairs) = (None::<(Vec<f64>, f64)>, Vec::new());
    for _ in (0..MOST_STEPS).take_while(|_| !task.clock.expired()) {
        let (point, level) = best.as_ref().map_or((start, level), |best| (&best.0[..], best.1));
        let pays = &task.pay.pays(point);
        let Some(next) = step(task, oracle, Query::new(pays, level), &mut pairs) else { break };
        let gain = best.as_ref().map_or(f64::INFINITY, |best| best.1 - next.1);
        best = if gain > 0.0 { Some(next) } else { best };
        if gain < LEAST_GAIN * task.gap {
            break;
        }
    }
    best
}

/// The best point under the tangents at a query. A pair gets its row once its limit is broken, and
/// those that bind are left in `pairs`.
fn step(
    task: &Task,
    oracle: &mut Oracle,
    at: Query,
    pairs: &mut Vec<Pair>,
) -> Option<(Vec<f64>, f64)> {
    let size = task.space.dimension();
    let mut lp = task.space.program(&[Range::at_least(task.least_loss())]);
    lp.set_cost(|cost| cost[size] = 1.0);
    let first = lp.rows();
    pairs.iter().for_each(|&pair| add_tangent(task, &mut lp, oracle, pair, at));
    let verdict = lp.solve_lazily(f64::INFINITY, |lp| {
        let (pays, level, before) = (&task.pay.pays(lp.point()), lp.point()[size], pairs.len());
        for action in 0..oracle.played {
            let cutoff = pays[action] + 0.5 * LIMIT_CLEARANCE;
            let broken =
                oracle.lowest(action, Query { pays, level, ..at }, cutoff).map(|limit| limit.pair);
            pairs.extend(broken.filter(|pair| !pairs.contains(pair)));
        }
        pairs[before..].iter().for_each(|&pair| add_tangent(task, lp, oracle, pair, at));
        pairs.len() > before && !task.clock.expired()
    });
    (verdict == Verdict::Optimal && !task.clock.expired()).then_some(())?;
    let mut rows = first..;
    pairs.retain(|_| rows.next().is_some_and(|row| lp.dual(row) != 0.0));
    Some((lp.point()[..size].to_vec(), lp.point()[size]))
}

fn add_tangent(task: &Task, lp: &mut Lp, oracle: &mut Oracle, pair: Pair, at: Query) {
    let (constant, weights) = oracle.tangent(pair, at);
    lp.add_row(Range::at_most(constant - LIMIT_CLEARANCE), |row| {
        task.pay.add_pay(row, 1.0, (0, pair.0));
        for (shift, weight) in weights {
            match shift {
                Shift::Pay(other) => task.pay.add_pay(row, -weight, (0, other)),
                Shift::Level => row[task.space.dimension()] -= weight,
            }
        }
    });
}
