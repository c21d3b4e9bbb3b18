//! A polytope that holds every payment vector whose average loss is below a cutoff. The
//! [`spatial`](super::spatial) search starts from it.

use super::polytope::{Cut, Polytope, Workspace};
use super::pricing::PricingProblem;
use crate::solve::task::Task;

/// The first simplex is this much larger than it need be, so that no cut falls on its vertices.
const OVERSIZE: f64 = 1.01;

/// The most that each coordinate can be at a point below the cutoff.
pub(super) fn extents(task: &Task, problem: &PricingProblem, cutoff: f64) -> Vec<f64> {
    let ceilings = problem.ceilings(cutoff);
    let extent = |(w, range): (usize, &crate::lp::Range)| {
        let paying = (0..ceilings.len()).filter(|&a| task.pay.row(a)[w] > 0.0);
        paying.map(|a| ceilings[a].max(0.0) / task.pay.row(a)[w]).fold(range.high, f64::min)
    };
    task.space.ranges.iter().enumerate().map(extent).collect()
}

/// The polytope, which tracks each action's pay, unless it is empty.
pub(super) fn polytope(task: &Task, problem: &PricingProblem, cutoff: f64) -> Option<Polytope> {
    let (space, actions, extents) =
        (task.space, task.instance.actions(), extents(task, problem, cutoff));
    let free: Vec<usize> = (0..extents.len()).filter(|&w| extents[w] > 0.0).collect();
    let vertex = |axis: Option<usize>| {
        let mut point = vec![0.0; extents.len()];
        axis.into_iter().for_each(|w| point[w] = OVERSIZE * free.len() as f64 * extents[w]);
        [task.pay.pays(&point), point].concat()
    };
    let vertices: Vec<Vec<f64>> =
        free.iter().copied().map(Some).chain([None]).map(vertex).collect();
    let (mut shape, mut part, mut workspace) =
        (Polytope::simplex(&vertices), Polytope::default(), Workspace::default());
    let mut limits: Vec<(Vec<(usize, f64)>, f64)> = problem
        .ceilings(cutoff)
        .into_iter()
        .enumerate()
        .map(|(a, most)| (vec![(a, 1.0)], most))
        .collect();
    limits.extend(free.iter().map(|&w| (vec![(actions + w, 1.0)], space.ranges[w].high)));
    limits.extend(
        space.rows.iter().map(|row| ((actions..).zip(row.entries.clone()).collect(), row.at_most)),
    );
    for (terms, most) in limits.into_iter().filter(|limit| limit.1.is_finite()) {
        let height =
            |v: usize| terms.iter().map(|&(row, factor)| -factor * shape.row(row)[v]).sum();
        workspace.heights = (0..shape.len()).map(height).collect();
        match shape.cut(&mut workspace, -most, &mut part) {
            Cut::Made => shape.copy_from(&part),
            Cut::Empty => return None,
            Cut::Skipped => {}
        }
    }
    shape.keep_rows(actions);
    Some(shape)
}
