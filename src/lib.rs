//! Pay-for-outcome contracts with the least worst-case regret, or the best by another
//! [`Objective`], when the payer does not know what the work costs.

#![forbid(unsafe_code)]
#![deny(missing_docs)]

mod api;
mod certify;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod error;
mod evaluate;
pub mod io;
#[doc(hidden)]
pub mod lp;
mod model;
#[doc(hidden)]
pub mod present;
mod program;
mod run;
mod solve;
mod study;
mod tolerance;
mod verify;

pub use api::{compare, compare_objectives, evaluate, evaluate_with, optimal, optimal_with, solve};
pub use api::{verify, verify_with};
pub use error::{Error, Result};
pub use evaluate::respond;
pub use evaluate::{
    ActionPrice, Evaluation, Optimum, Purchase, Regret, Response, Sampling, Value, WorstCase,
};
pub use model::Certificate;
pub use model::costs::{BallCosts, BoxCosts, Constraint, FiniteCosts, PolytopeCosts, ScaledCosts};
pub use model::{
    Action, AgentModel, Class, Contract, CostSet, Distribution, Draw, Lottery, Objective, Outcome,
    PerOutcome, Problem, Rules, Terms, limits,
};
pub use present::{Report, ReportOptions, report};
pub use run::{Cancel, Method, Progress, Settings, Status};
pub use solve::{Solution, Witness, cover, linearize};
pub use study::objectives::{Judgement, ObjectiveComparison, ObjectiveRow};
pub use study::{Comparison, ComparisonRow, SizeRow, Sweep, SweepPoint};
pub use study::{Trials, Verification, estimate, examples};
pub use study::{shrink, sweep};

/// The README's example, as a test.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
