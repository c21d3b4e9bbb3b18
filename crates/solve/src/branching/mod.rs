//! What the searches by branch and bound share: the two orders of search, and the rules for
//! branching on what an agent does.
//!
//! Every search minimizes. A *bound* of a node is a value that no solution in it goes below, and
//! only solutions below the *cutoff* are sought. A search that is cut short still knows the least
//! bound of the nodes that it left, which is a bound on the whole problem.
//!
//! Land and Doig, "An automatic method of solving discrete programming problems", Econometrica 28,
//! 1960.

mod best_first;
mod depth_first;
pub(crate) mod rules;

pub(crate) use best_first::{BestFirst, OpenNode};
pub(crate) use depth_first::{Backtrack, DepthFirst, Leaf};
pub(crate) use rules::Safeguard;
