//! The sets that hold the agent's costs, one file for each kind.

mod ball;
mod boxed;
mod constraint;
mod finite;
mod grid;
mod kind;
mod polytope;
pub mod region;
mod scaled;
mod set;

pub use ball::BallCosts;
pub use boxed::BoxCosts;
#[cfg(feature = "tables")]
pub(crate) use boxed::check_range;
pub use constraint::Constraint;
pub use finite::FiniteCosts;
pub use kind::{Shape, check_per_action};
pub use polytope::PolytopeCosts;
pub use scaled::ScaledCosts;
pub use set::CostSet;
