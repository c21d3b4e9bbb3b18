//! A dense simplex kernel for many small linear programs that differ by a row, a bound or the
//! objective. It knows nothing of contracts.
//!
//! Every answer is checked against the original data. One that fails is solved again from a fresh
//! factorization, then from scratch, then by Clarabel; if all fail, the verdict is
//! [`Verdict::Unsolved`] and callers conclude nothing from it.
//!
//! The module is public only for the crate's own tests and benchmarks. It is not part of the API.

mod check;
pub mod conic;
pub(crate) mod exact;
mod face;
pub(crate) mod integer;
pub(crate) mod interior;
mod kernel;
mod program;
mod simplex;
pub(crate) mod sphere;
mod tableau;
mod tally;
mod triangular;
pub(crate) mod vector;
mod verdict;

pub use face::FacePoint;
pub use kernel::{Checkpoint, Lp};
pub use program::{Program, Range};
pub use tally::{Totals, totals};
pub use verdict::{Halt, Verdict};

#[cfg(test)]
pub(crate) use kernel::FORCE_FALLBACK;
