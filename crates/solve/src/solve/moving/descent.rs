//! A locally best single contract on the whole set, by the convex–concave procedure.
//!
//! Each pay must be within limits that are convex in the pays and the level. Their tangents at the
//! contract at hand are nowhere above them. So the linear program on the tangents gives a contract
//! that meets its level, and the next tangents are taken there.
//!
//! A ratio's limits are convex in the pays alone. Its program is Dinkelbach's step for a fractional
//! program, after which the level is set to what the tangents really allow.
//!
//! Yuille and Rangarajan, "The concave-convex procedure", Neural Computation 15, 2003.

use super::oracle::{Oracle, Pair, Query, Tangent};
use crate::solve::task::Task;
use papu_lp::{Lp, Range, Verdict};
use papu_model::Objective;
use papu_model::tolerance::{LIMIT_CLEARANCE, MINIMAX, VAST};

/// The most programs in one descent.
const MOST_STEPS: usize = 30;
/// A descent ends once a program gains less than this share of the gap.
const LEAST_GAIN: f64 = 0.02;
/// A contract gives up its clearance from the limits if that costs over this share of the gap. It
/// does where only payments at their caps buy an action.
const CLEARANCE_SHARE: f64 = 0.1;

/// A point, and a level that its loss is within on the whole set.
pub(super) fn descend(
    task: &Task,
    oracle: &mut Oracle,
    start: &[f64],
    level: f64,
) -> Option<(Vec<f64>, f64)> {
    let (mut best, mut pairs) = (None::<(Vec<f64>, f64)>, Vec::new());
    // At a ratio of 0, the limits say nothing of `OPT`.
    let level = if is_ratio(task) { level.min(0.5 * task.lower) } else { level };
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
    let levels = Range::new(task.least_loss(), if is_ratio(task) { 0.0 } else { f64::INFINITY });
    let is_free = task.instance.space.allowed.is_unrestricted();
    let given_up = Range::new(0.0, if is_free { 0.0 } else { LIMIT_CLEARANCE });
    let mut lp = task.space.program(&[levels, given_up]).halted_by(task.clock.halt());
    let price = (CLEARANCE_SHARE * task.gap / LIMIT_CLEARANCE).min(VAST);
    lp.set_cost(|cost| cost[size..].copy_from_slice(&[1.0, price]));
    let first = lp.rows();
    let mut tangents =
        Vec::from_iter(pairs.iter().map(|&pair| add_tangent(task, &mut lp, oracle, pair, at)));
    let mut level = f64::INFINITY;
    let verdict = lp.solve_lazily(f64::INFINITY, |lp| {
        let (pays, before) = (&task.pay.pays(lp.point()), pairs.len());
        let clearance = LIMIT_CLEARANCE - lp.point()[size + 1];
        level = lp.point()[size];
        for (&(action, ..), tangent) in pairs.iter().zip(&tangents).filter(|_| is_ratio(task)) {
            // At another ratio, the weight of the profit changes in inverse proportion.
            let weighted = tangent.profit * (task.rewards[action] - pays[action]);
            let needed = weighted - (tangent.at(pays) - pays[action] - clearance);
            if tangent.profit > 0.0 && needed > MINIMAX {
                level = level.max(at.level * weighted / needed);
            }
        }
        for action in (0..oracle.played).filter(|_| !is_ratio(task) || level < 0.0) {
            let cutoff = pays[action] + 0.5 * clearance;
            let broken =
                oracle.lowest(action, Query { pays, level, ..at }, cutoff).map(|limit| limit.pair);
            pairs.extend(broken.filter(|pair| !pairs.contains(pair)));
        }
        tangents
            .extend(pairs[before..].iter().map(|&pair| add_tangent(task, lp, oracle, pair, at)));
        pairs.len() > before && !task.clock.expired()
    });
    (verdict == Verdict::Optimal && !task.clock.expired()).then_some(())?;
    (!is_ratio(task) || level < 0.0).then_some(())?;
    let mut rows = first..;
    pairs.retain(|_| rows.next().is_some_and(|row| lp.dual(row) != 0.0));
    Some((lp.point()[..size].to_vec(), level))
}

fn is_ratio(task: &Task) -> bool {
    task.instance.objective == Objective::Ratio
}

/// The program's last variables are the level, and the clearance that is given up.
fn add_tangent(task: &Task, lp: &mut Lp, oracle: &mut Oracle, pair: Pair, at: Query) -> Tangent {
    let (tangent, size) = (oracle.tangent(pair, at), task.space.dimension());
    // What one unit of loss is worth in profit. For a ratio, that is `OPT` where the limit is set.
    let scale = match is_ratio(task) {
        true => (task.rewards[pair.0] - tangent.at(at.pays)).max(0.0) / (-at.level).max(MINIMAX),
        false => 1.0,
    };
    let rate = tangent.profit * scale;
    lp.add_row(Range::at_most(tangent.constant - rate * at.level - LIMIT_CLEARANCE), |row| {
        task.pay.add_pay(row, 1.0, (0, pair.0));
        tangent.pays.iter().for_each(|&(other, weight)| task.pay.add_pay(row, -weight, (0, other)));
        row[size..].copy_from_slice(&[-rate, -1.0]);
    });
    tangent
}
