//! Problems and contracts as the user states them, and their files.
//!
//! Only the names in [`api`] are papu's public interface, through the crate `papu`. What is hidden
//! from these docs serves papu's other crates, and may change in any release.

#![deny(missing_docs)]
// Some of the shared pieces serve only the readers of tables.
#![cfg_attr(not(feature = "tables"), allow(dead_code))]

mod action;
mod agent;
#[doc(hidden)]
pub mod allowed;
#[doc(hidden)]
pub mod basis;
#[doc(hidden)]
pub mod certificate;
mod class;
mod contract;
#[doc(hidden)]
pub mod costs;
mod deal;
#[doc(hidden)]
pub mod decimal;
#[doc(hidden)]
pub mod diagnostic;
mod error;
mod estimate;
#[doc(hidden)]
pub mod family;
#[doc(hidden)]
pub mod history;
#[doc(hidden)]
pub mod io;
#[doc(hidden)]
pub mod judge;
pub mod limits;
#[doc(hidden)]
pub mod loss;
#[doc(hidden)]
pub mod matrix;
mod moments;
mod names;
mod objective;
mod per_outcome;
mod problem;
mod rules;
mod terms;
#[doc(hidden)]
pub mod tolerance;
#[doc(hidden)]
pub mod unit;
mod version;

/// What this crate adds to papu's public interface.
pub mod api {
    pub use crate::action::{Action, Distribution, Outcome};
    pub use crate::agent::AgentModel;
    pub use crate::certificate::Certificate;
    pub use crate::class::Class;
    pub use crate::contract::{Contract, Draw, Lottery};
    pub use crate::costs::{
        BallCosts, BoxCosts, Constraint, CostSet, FiniteCosts, PolytopeCosts, ScaledCosts,
    };
    pub use crate::deal::{Deal, Today};
    pub use crate::error::{Error, Result};
    pub use crate::estimate::{Trials, estimate};
    pub use crate::history::{ActionRates, Day, Explanation, Period, Review, Seen, Stretch};
    pub use crate::judge::{Audit, Confusion, Judge};
    pub use crate::limits;
    pub use crate::objective::Objective;
    pub use crate::per_outcome::PerOutcome;
    pub use crate::problem::Problem;
    pub use crate::rules::Rules;
    pub use crate::terms::Terms;
}

#[doc(no_inline)]
pub use api::*;
#[doc(hidden)]
pub use {
    allowed::Allowed,
    family::Family,
    loss::{LEAST_RATIO, Loss, MOST_PROFIT, NO_RATIO},
    matrix::Matrix,
    version::papu_version,
};
