//! A dense simplex kernel for many small linear programs that differ by a row, a bound or the
//! objective. It knows nothing of contracts.
//!
//! Every answer is checked against the original data. One that fails is solved again from a fresh
//! factorization, then from scratch, then by Clarabel; if all fail, the verdict is
//! [`Verdict::Unsolved`] and callers conclude nothing from it.

mod check;
pub mod conic;
pub mod exact;
mod face;
pub mod integer;
pub mod interior;
mod kernel;
pub mod mehrotra;
mod program;
mod simplex;
pub mod sphere;
mod tableau;
mod tally;
pub mod tolerance;
mod triangular;
pub mod vector;
mod verdict;

pub use face::FacePoint;
pub use kernel::{Checkpoint, FORCE_FALLBACK, Lp};
pub use program::{Program, Range};
pub use tally::{Totals, totals};
pub use verdict::{Halt, Verdict};
