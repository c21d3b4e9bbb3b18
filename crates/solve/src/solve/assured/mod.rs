//! One payment vector that assures a profit `g`: spatial branch and bound.
//!
//! By duality, payments `p` assure `g` exactly when, for some share `α > 0` and some `v`,
//!
//! ```text
//! p[w] ≤ α (r[w] − g) + (1 − α) v   for each outcome w,
//! v ≤ the agent's utility less its margin, in each scenario,
//! ```
//!
//! and, if `g > 0`, no scenario may decline. Under a judge, the first rows are for each pure
//! method, with its expected payment and reward. The [`tree`] branches on the action that a
//! scenario takes, as for any single contract, and on the ranges of `α` and `v`. The [`program`] of
//! a node relaxes their product, and [`narrowing`] rules out actions. [`most`] finds how much can
//! be assured, and [`requirement`] turns a share of that into an amount.

mod greatest;
pub(crate) mod most;
mod narrowing;
mod program;
pub(crate) mod requirement;
mod traded;
mod tree;

use super::task::{Found, Solver, Task};

pub(super) struct AssuredSearch {
    /// How many more nodes it may visit, over all its searches.
    nodes_left: usize,
}

/// The nodes of a brief search, and of one in whole steps, which proves nothing.
const BRIEF_NODES: usize = 3_000;

impl AssuredSearch {
    pub fn new(nodes: usize) -> Self {
        Self { nodes_left: nodes }
    }
}

impl Solver for AssuredSearch {
    fn search(&mut self, task: &Task) -> Found {
        let is_brief = task.brief || !task.space.is_convex();
        let most = self.nodes_left.min(if is_brief { BRIEF_NODES } else { usize::MAX });
        let (found, nodes) = tree::search(task, most);
        self.nodes_left = self.nodes_left.saturating_sub(nodes);
        found
    }

    fn is_spent(&self) -> bool {
        self.nodes_left == 0
    }
}
