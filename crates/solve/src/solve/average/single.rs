//! One payment vector: the [`pricing`] problem under the scenarios' own weights.

use crate::program::PaymentSpace;
use crate::run::map_each;
use crate::solve::menu;
use crate::solve::pricing::{self, Corner, LocalSearch, PricingProblem};
use crate::solve::task::{Found, Solver, Task};
use crate::{Class, Contract};
use papu_lp::vector::rising;

/// The local search starts from these shares of each reward too.
const SHARES: [f64; 4] = [0.15, 0.3, 0.5, 0.7];
/// With more scenarios times actions than this, it runs in parallel.
const WORTH_THREADS: usize = 1_000;
/// A node of the exact search counts as this much work.
const NODE_WORK: usize = 2_000;
/// Nodes in a brief search.
const BRIEF_NODES: usize = 200_000;

pub(in crate::solve) struct BestContract {
    nodes: usize,
    starts: Vec<Vec<f64>>,
}

impl BestContract {
    /// A search that may do so much work.
    pub fn new(work: usize) -> Self {
        Self { nodes: work / NODE_WORK, starts: Vec::new() }
    }
}

impl Solver for BestContract {
    fn suggest(&mut self, space: &PaymentSpace, contract: &Contract) {
        self.starts.extend(menu::points(space, contract));
    }

    fn search(&mut self, task: &Task) -> Found {
        let (problem, space) =
            (&PricingProblem::new(task, task.scenarios.likely().collect()), task.space);
        let share = |share: f64| {
            let payments =
                task.instance.problem.face_values().into_iter().map(|reward| share * reward);
            space.point(&space.payments(&space.point(&space.nearest_allowed(payments.collect()))))
        };
        self.starts.extend([space.origin()].into_iter().chain(SHARES.map(share)));
        let mut best = improved(task, problem, std::mem::take(&mut self.starts));
        let (cutoff, mut lower) = ((best.1 - task.gap).min(task.cutoff), task.lower);
        if lower < cutoff {
            let nodes = self.nodes.min(if task.brief { BRIEF_NODES } else { usize::MAX });
            let priced = pricing::exactly(task, problem, cutoff, nodes);
            let latest = priced.points.into_iter().chain([best.0]);
            (best, lower) = (improved(task, problem, latest.collect()), priced.lower);
        }
        self.starts.push(best.0.clone());
        // The bound on single contracts holds for lotteries over them too.
        let class = match space.basis.class {
            Class::Deterministic => Class::Randomized,
            class => class,
        };
        Found {
            best: Some((Contract::deterministic(space.payments(&best.0)), best.1)),
            proofs: vec![(class.into(), task.average_proof(lower.min(best.1)))],
        }
    }
}

/// The best point that a local search reaches from the best few `starts`, and its loss. There must
/// be a start.
fn improved(task: &Task, problem: &PricingProblem, starts: Vec<Vec<f64>>) -> (Vec<f64>, f64) {
    let with_loss = |point: Vec<f64>| {
        let loss = problem.shortfall(&task.pay.pays(&point), &mut Vec::new());
        (point, loss)
    };
    let mut all = Vec::from_iter(starts.into_iter().map(with_loss));
    all.sort_by_cached_key(|one| rising(one.1));
    all.truncate(SHARES.len());
    let improve = |(point, loss): (Vec<f64>, f64)| {
        if task.clock.expired() {
            return (point, loss);
        }
        let (corner, better) =
            LocalSearch::new(task, problem).improve(Corner::at(task, point.clone()));
        if better < loss { (corner.point, better) } else { (point, loss) }
    };
    let large = task.scenarios.len() * task.instance.actions() > WORTH_THREADS;
    let found = map_each(all, large, improve).into_iter();
    found.reduce(|one, other| if other.1 < one.1 { other } else { one }).unwrap_or_default()
}
