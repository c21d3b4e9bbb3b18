//! A local search for one payment vector on very many scenarios, where the tree is slow to find
//! any.
//!
//! In each scenario, an action must be harmless, or else beaten by one that earns the principal
//! more. A step holds each to whichever of the two it is nearer to. Only the tightest of those
//! constraints matter, one for each pair of actions, so one small linear program gives the least
//! loss under them.
//!
//! A step that aims below the loss at hand has more actions beaten, and one that aims above it
//! fewer. Both get past the corners at which the plain step stops.

use crate::Objective;
use crate::program::most_tempting;
use crate::run::map_each;
use crate::solve::task::Task;
use papu_lp::vector::{argmax, falling};
use papu_lp::{Range, Verdict};
use papu_model::tolerance::ROW_VIOLATION;

/// With fewer actions times scenarios than this, the tree is quick enough.
const LEAST_COSTS: usize = 100_000;
/// The most actions, since the table of constraints has an entry for each pair of them.
const MOST_ACTIONS: usize = 400;
/// How far below the loss at hand a step aims, as shares of its distance from the lower bound.
const AIMS: [f64; 8] = [0.8, 0.4, 0.2, 0.1, -0.4, 0.04, -0.1, 1.5];
/// The most steps that aim off the loss.
const MOST_STEPS: usize = 80;
/// The search ends after a round of all the aims in which no step gains this share of the gap.
const LEAST_GAIN: f64 = 0.1;
/// The scenarios are split into this many parts, which run in parallel.
const PARTS: usize = 4;

/// Whether the search can be used, and is worth its time.
pub(super) fn suits(task: &Task) -> bool {
    let instance = task.instance;
    task.scenarios.len() * instance.actions() >= LEAST_COSTS
        && instance.actions() <= MOST_ACTIONS
        && matches!(instance.objective, Objective::Regret | Objective::WorstCase)
        && task.margin == 0.0
        && !instance.has_types()
        && task.space.is_convex()
}

/// A point whose loss is no more than this one's, with a bound on that loss.
pub(super) fn descend(task: &Task, mut best: (Vec<f64>, f64)) -> (Vec<f64>, f64) {
    let mut idle = 0;
    for aim in AIMS.iter().cycle().take(MOST_STEPS) {
        if idle == AIMS.len() || best.1 <= task.lower + task.gap || task.clock.expired() {
            break;
        }
        let moved = step(task, &best.0, best.1 - aim * (best.1 - task.lower));
        let settled = moved.and_then(|(point, loss)| step(task, &point, loss));
        idle += 1;
        if let Some(found) = settled.filter(|found| found.1 < best.1) {
            idle = if found.1 < best.1 - LEAST_GAIN * task.gap { 0 } else { idle };
            best = found;
        }
    }
    best
}

/// The tightest constraints, as a table `T` with a row for each action `a`. They are
/// `pay[a] − pay[b] ≤ T[a][b]` for each other action `b`, and `pay[a] − loss ≤ T[a][a]`.
fn tightest(task: &Task, pays: &[f64], level: f64) -> Vec<f64> {
    let (count, rewards) = (pays.len(), task.rewards);
    let mut order = Vec::from_iter(0..count);
    order.sort_by_cached_key(|&a| falling(rewards[a] - pays[a]));
    let part = |first: usize| {
        let mut table = vec![f64::INFINITY; count * count];
        for k in (first..task.scenarios.len()).step_by(PARTS) {
            let (costs, target) = (task.scenarios.costs(k), task.loss(k).target);
            let (mut rival, mut most) = (0, f64::NEG_INFINITY);
            for &a in &order {
                let (other, limit) = match rewards[a] - target + level >= most + costs[a] {
                    true => (a, rewards[a] - target),
                    false => (rival, costs[a] - costs[rival]),
                };
                let entry = &mut table[a * count + other];
                *entry = if limit < *entry { limit } else { *entry };
                if pays[a] - costs[a] > most {
                    (rival, most) = (a, pays[a] - costs[a]);
                }
            }
        }
        table
    };
    let join =
        |one: Vec<f64>, other: Vec<f64>| one.iter().zip(other).map(|(a, b)| a.min(b)).collect();
    map_each((0..PARTS).collect(), true, part).into_iter().reduce(join).unwrap_or_default()
}

/// The point with the least loss under the constraints that are nearest at a point and a level.
fn step(task: &Task, point: &[f64], level: f64) -> Option<(Vec<f64>, f64)> {
    let (size, count) = (task.space.dimension(), task.instance.actions());
    let mut table = tightest(task, &task.pay.pays(point), level);
    let mut lp =
        task.space.program(&[Range::at_least(task.least_loss())]).halted_by(task.clock.halt());
    lp.set_cost(|cost| cost[size] = 1.0);
    let verdict = lp.solve_lazily(f64::INFINITY, |lp| {
        let (pays, loss, before) = (task.pay.pays(lp.point()), lp.point()[size], lp.rows());
        let violated = |a: usize| {
            let excess =
                |j: usize| pays[a] - table[a * count + j] - if j == a { loss } else { pays[j] };
            most_tempting((0..count).map(excess), ROW_VIOLATION, |_| true)
                .map(|j| (a, j, excess(j)))
        };
        let mut rows = Vec::from_iter((0..count).filter_map(violated));
        while lp.rows() < before + size
            && let Some(place) = argmax(rows.iter().map(|row| row.2))
        {
            let (a, j, _) = rows.swap_remove(place);
            let most = std::mem::replace(&mut table[a * count + j], f64::INFINITY);
            lp.add_row(Range::at_most(most), |row| {
                task.pay.add_pay(row, 1.0, (0, a));
                if j == a { row[size] = -1.0 } else { task.pay.add_pay(row, -1.0, (0, j)) }
            });
        }
        lp.rows() > before
    });
    (verdict == Verdict::Optimal).then(|| (lp.point()[..size].to_vec(), lp.point()[size]))
}
