//! Parts that the solvers of several classes use.

mod cell;
mod crowd;
pub(super) mod lattice;

pub(super) use cell::{Cell, Mark, Outcome};
pub(super) use crowd::{BLOCK, Block, Crowd};
