//! A polytope that holds every payment vector whose shortfall is below a cutoff. The
//! [`spatial`](super::spatial) search starts from it.
//!
//! Each agent gets at least what any one action would give it, and together they get no more than
//! the cutoff leaves of the surplus. That is a half-space for each way to choose those actions.

use super::polytope::{Cut, Polytope, Workspace};
use super::problem::PricingProblem;
use crate::program::{Agent, LimitRow};
use crate::solve::task::Task;
use papu_lp::vector::{add_scaled_any, argmax};

/// The first simplex is this much larger than it need be, so that no cut falls on its vertices.
const OVERSIZE: f64 = 1.01;

/// The half-spaces in which all agents take the same action. With types, there is also one for each
/// coordinate, in which each takes the action that it pays the most.
pub(super) fn limits(task: &Task, problem: &PricingProblem, cutoff: f64) -> Vec<LimitRow> {
    let (most, instance) = (problem.most_utility(cutoff), task.instance);
    let limit = |action: &dyn Fn(Agent) -> usize| {
        let mut limit = LimitRow { entries: task.space.origin(), at_most: most };
        for (agent, weight) in problem.weighted() {
            let action = action(agent);
            add_scaled_any(&mut limit.entries, weight, task.pay.row(agent.first() + action));
            limit.at_most += weight * agent.costs[action];
        }
        limit
    };
    let best_paid = |w: usize, agent: Agent| {
        argmax((0..agent.costs.len()).map(|a| task.pay.row(agent.first() + a)[w])).unwrap_or(0)
    };
    let coordinates = (0..task.space.dimension()).filter(|_| instance.has_types());
    let alike = (0..instance.actions()).map(|action| limit(&|_| action));
    alike.chain(coordinates.map(|w| limit(&|agent| best_paid(w, agent)))).collect()
}

/// The most that each coordinate can be within those limits. It is 0 for one that pays nobody here,
/// unless a rule may need it.
pub(super) fn extents(task: &Task, limits: &[LimitRow]) -> Vec<f64> {
    let extent = |(w, range): (usize, &papu_lp::Range)| {
        let paying = limits.iter().filter(|limit| limit.entries[w] > 0.0);
        let ends = paying.map(|limit| limit.at_most.max(0.0) / limit.entries[w]);
        let unbounded = if task.space.rows.is_empty() { 0.0 } else { f64::INFINITY };
        ends.reduce(f64::min).unwrap_or(unbounded).min(range.high)
    };
    task.space.ranges.iter().enumerate().map(extent).collect()
}

/// The polytope, unless it is empty. It tracks the `free` coordinates, and the others are 0.
pub(super) fn polytope(task: &Task, limits: &[LimitRow], free: &[usize]) -> Option<Polytope> {
    let extents = extents(task, limits);
    let vertex = |axis: usize| {
        let length = |(place, &w): (usize, &usize)| {
            if place == axis { OVERSIZE * free.len() as f64 * extents[w] } else { 0.0 }
        };
        free.iter().enumerate().map(length).collect()
    };
    let mut shape = Polytope::simplex(&Vec::from_iter((0..=free.len()).map(vertex)));
    let (mut part, mut workspace) = (Polytope::default(), Workspace::default());
    for LimitRow { entries, at_most } in limits.iter().chain(&task.space.all_limits()) {
        let height = |v: usize| {
            free.iter().enumerate().map(|(row, &w)| -entries[w] * shape.row(row)[v]).sum()
        };
        workspace.heights = (0..shape.len()).map(height).collect();
        match shape.cut(&mut workspace, -at_most, &mut part) {
            Cut::Made => shape.copy_from(&part),
            Cut::Empty => return None,
            Cut::Skipped => {}
        }
    }
    Some(shape)
}
