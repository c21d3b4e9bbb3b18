//! Best-first search in batches of parallel dives.
//!
//! Open nodes wait in order of their bounds. A batch takes the best few, and searches below each
//! for a fixed amount of work: a *dive*. The dives of a batch see nothing of each other, and their
//! results come back in order. So the search does not depend on the number of threads.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use crate::run::{Clock, map_each};

/// A node that waits for its turn.
pub(crate) trait OpenNode: Send {
    fn bound(&self) -> f64;

    /// Of two nodes with the same bound, the deeper one goes first.
    fn depth(&self) -> usize {
        0
    }

    /// What it adds to [`BestFirst::size`].
    fn size(&self) -> usize {
        1
    }
}

pub(crate) struct BestFirst<'a, N> {
    clock: &'a Clock,
    open: BinaryHeap<Ranked<N>>,
    size: usize,
    /// The least bound of the nodes that were given up.
    left: f64,
}

impl<'a, N: OpenNode> BestFirst<'a, N> {
    pub fn new(clock: &'a Clock, root: Option<N>) -> Self {
        let mut search = Self { clock, open: BinaryHeap::new(), size: 0, left: f64::INFINITY };
        search.extend(root);
        search
    }

    /// Whether some open node is below the cutoff, and there is time for it.
    pub fn goes_on(&self, cutoff: f64) -> bool {
        self.open_bound() < cutoff && !self.clock.expired()
    }

    /// One batch: each worker dives from one of the best nodes, which is no longer open. The caller
    /// must [`extend`](Self::extend) the search by what a dive leaves, or [`leave`](Self::leave)
    /// it.
    pub fn dive<W: Send, T: Send>(
        &mut self,
        workers: impl IntoIterator<Item = W>,
        in_parallel: bool,
        dive: impl Fn(W, N) -> T + Send + Sync,
    ) -> Vec<T> {
        let batch = workers.into_iter().zip(std::iter::from_fn(|| self.pop())).collect();
        map_each(batch, in_parallel, |(worker, node)| dive(worker, node))
    }

    pub fn extend(&mut self, nodes: impl IntoIterator<Item = N>) {
        self.open.extend(nodes.into_iter().inspect(|node| self.size += node.size()).map(Ranked));
    }

    pub fn pop(&mut self) -> Option<N> {
        self.open.pop().map(|best| best.0).inspect(|node| self.size -= node.size())
    }

    /// Gives up a part of the problem that has this bound.
    pub fn leave(&mut self, bound: f64) {
        self.left = self.left.min(bound);
    }

    /// Gives up the open nodes that are not below the cutoff.
    pub fn prune(&mut self, cutoff: f64) {
        self.open.retain(|Ranked(node)| {
            if node.bound() >= cutoff {
                (self.left, self.size) = (self.left.min(node.bound()), self.size - node.size());
            }
            node.bound() < cutoff
        });
    }

    /// How many nodes are open.
    pub fn len(&self) -> usize {
        self.open.len()
    }

    /// The total size of the open nodes.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The least bound of any open node.
    pub fn open_bound(&self) -> f64 {
        self.open.peek().map_or(f64::INFINITY, |best| best.0.bound())
    }

    /// The least bound of any node that is open or was given up.
    pub fn bound(&self) -> f64 {
        self.open_bound().min(self.left)
    }
}

/// The greatest is the node to take next.
struct Ranked<N>(N);

impl<N: OpenNode> Ord for Ranked<N> {
    fn cmp(&self, Self(other): &Self) -> Ordering {
        other.bound().total_cmp(&self.0.bound()).then(self.0.depth().cmp(&other.depth()))
    }
}

impl<N: OpenNode> PartialOrd for Ranked<N> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<N: OpenNode> PartialEq for Ranked<N> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<N: OpenNode> Eq for Ranked<N> {}
