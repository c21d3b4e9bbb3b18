//! Problems and contracts, as the user states them.

mod action;
mod class;
mod contract;
pub mod costs;
pub(crate) mod decimal;
pub mod limits;
mod problem;
mod rules;

pub use action::{Action, Distribution, Outcome};
pub use class::Class;
pub use contract::{Contract, Draw, Lottery};
pub use costs::CostSet;
pub use problem::Problem;
pub use rules::Rules;
