//! Problems and contracts, as the user states them.

mod action;
mod agent;
mod allowed;
pub(crate) mod basis;
pub(crate) mod certificate;
mod class;
mod contract;
pub mod costs;
pub(crate) mod decimal;
mod family;
pub mod limits;
mod loss;
mod matrix;
mod names;
mod objective;
mod per_outcome;
mod problem;
mod rules;
mod terms;
pub(crate) mod unit;

pub use action::{Action, Distribution, Outcome};
pub use agent::AgentModel;
pub(crate) use allowed::Allowed;
pub use certificate::Certificate;
pub use class::Class;
pub use contract::{Contract, Draw, Lottery};
pub use costs::CostSet;
pub(crate) use family::Family;
pub(crate) use loss::{LEAST_RATIO, Loss, MOST_PROFIT, NO_RATIO};
pub(crate) use matrix::Matrix;
pub use objective::Objective;
pub use per_outcome::PerOutcome;
pub use problem::Problem;
pub use rules::Rules;
pub use terms::Terms;
