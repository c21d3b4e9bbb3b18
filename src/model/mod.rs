//! Problems and contracts, as the user states them.

mod action;
mod agent;
mod class;
mod contract;
pub mod costs;
pub(crate) mod decimal;
pub mod limits;
mod names;
mod objective;
pub(crate) mod payments;
mod problem;
mod rules;
pub(crate) mod unit;

pub use action::{Action, Distribution, Outcome};
pub use agent::AgentModel;
pub use class::Class;
pub use contract::{Contract, Draw, Lottery};
pub use costs::CostSet;
pub(crate) use objective::{Loss, MOST_PROFIT, Objective};
pub use problem::Problem;
pub use rules::Rules;
