//! Depth-first search on one program, which each branch changes and the search puts back.
//!
//! A tree solves a node and names its children, and [`DepthFirst::branch`] goes through them. A
//! visit returns the least bound of the leaves below its node.

use crate::program::{IncentiveProgram, Snapshot};
use crate::run::Clock;
use papu_lp::{Checkpoint, Lp};

/// Why a node has no children.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Leaf {
    /// It holds no solution below the cutoff.
    Pruned,
    /// Its program could not be solved, or nothing is left to branch on. It has this bound.
    Unresolved(f64),
}

impl Leaf {
    /// Its bound on the solutions that are below the cutoff.
    pub fn bound(self) -> f64 {
        if let Self::Unresolved(bound) = self { bound } else { f64::INFINITY }
    }
}

/// A program that can go back to an earlier state.
pub(crate) trait Backtrack {
    type Snapshot: Default;

    fn save(&self, snapshot: &mut Self::Snapshot);
    fn restore(&mut self, snapshot: &Self::Snapshot);
}

pub(crate) trait DepthFirst: Sized {
    type Program: Backtrack;

    /// The program, and the snapshots whose memory is free to be used again.
    fn program(&mut self)
    -> (&mut Self::Program, &mut Vec<<Self::Program as Backtrack>::Snapshot>);

    fn cutoff(&self) -> f64;

    /// Whether the search has done all the work that it may or need do.
    fn is_spent(&self) -> bool {
        false
    }

    /// Visits in turn the children whose bounds are below the cutoff, while work and time are left.
    /// Each finds the program as it is now, and the last one's changes stay. Returns the least
    /// bound of any leaf, where a child that was not visited is a leaf.
    fn branch<B>(
        &mut self,
        clock: &Clock,
        children: impl IntoIterator<Item = (B, f64)>,
        visit: impl FnMut(&mut Self, B, f64) -> f64,
    ) -> f64 {
        self.branch_or_skip(clock, children, visit, |_, _, bound| bound)
    }

    /// The same, but a child that there is no work or time for goes to `skip`, which returns the
    /// bound to count for it.
    fn branch_or_skip<B>(
        &mut self,
        clock: &Clock,
        children: impl IntoIterator<Item = (B, f64)>,
        mut visit: impl FnMut(&mut Self, B, f64) -> f64,
        mut skip: impl FnMut(&mut Self, B, f64) -> f64,
    ) -> f64 {
        let (mut least, mut saved) = (f64::INFINITY, None);
        for (child, bound) in children {
            least = least.min(if bound >= self.cutoff() {
                bound
            } else if self.is_spent() || clock.expired() {
                skip(self, child, bound)
            } else {
                let (program, spare) = self.program();
                match &saved {
                    Some(snapshot) => program.restore(snapshot),
                    None => program.save(saved.insert(spare.pop().unwrap_or_default())),
                }
                visit(self, child, bound)
            });
        }
        self.program().1.extend(saved);
        least
    }
}

impl Backtrack for Lp {
    type Snapshot = Checkpoint;

    fn save(&self, snapshot: &mut Checkpoint) {
        Lp::save(self, snapshot);
    }

    fn restore(&mut self, snapshot: &Checkpoint) {
        Lp::restore(self, snapshot);
    }
}

impl Backtrack for IncentiveProgram<'_> {
    type Snapshot = Snapshot;

    fn save(&self, snapshot: &mut Snapshot) {
        IncentiveProgram::save(self, snapshot);
    }

    fn restore(&mut self, snapshot: &Snapshot) {
        IncentiveProgram::restore(self, snapshot);
    }
}
