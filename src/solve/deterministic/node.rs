//! An open node of the branch and bound.

use std::cmp::Ordering;
use std::sync::Arc;

/// Scenarios with their actions. The greatest node has the least bound, and then the longest path.
#[derive(Debug, Clone)]
pub(super) struct Node {
    /// No payments that buy all these actions have less loss.
    pub bound: f64,
    pub path: Vec<(u32, u32)>,
    /// The most that each action can be paid here.
    pub ceilings: Arc<[f64]>,
}

impl Node {
    pub fn root(bound: f64, ceilings: Vec<f64>) -> Self {
        Self { bound, path: Vec::new(), ceilings: ceilings.into() }
    }
}

impl Ord for Node {
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.total_cmp(&self.bound).then(self.path.len().cmp(&other.path.len()))
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Node {}
