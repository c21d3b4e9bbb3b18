//! The solvers, and the evaluation of a given contract. They return facts, which
//! `papu-core` puts into words.
//!
//! Only the names in [`api`] are papu's public interface, through the crate `papu`. What is hidden
//! from these docs serves papu's other crates, and may change in any release.

#![deny(missing_docs)]

mod branching;
#[doc(hidden)]
pub mod evaluate;
#[doc(hidden)]
pub mod program;
#[doc(hidden)]
pub mod run;
#[doc(hidden)]
pub mod solve;
#[doc(hidden)]
pub mod study;

/// What this crate adds to papu's public interface.
pub mod api {
    pub use crate::evaluate::{
        ActionPrice, Evaluation, FirstBest, Optimum, Purchase, Regret, Response, Sampling, Utility,
        Value, Witness, WorstCase, respond,
    };
    pub use crate::run::{Assure, Cancel, Method, Progress, Settings, Stage, Status};
    pub use crate::solve::{Solution, cover, linearize};
    pub use crate::study::assurance::{AssuredPoint, AssuredSweep};
    pub use crate::study::audit::{AuditPoint, AuditSweep};
    pub use crate::study::deal::{DealFigures, TodayFigures};
    pub use crate::study::judge::{JudgeFigures, Overrated};
    pub use crate::study::objectives::{Judgement, ObjectiveComparison, ObjectiveRow};
    pub use crate::study::pilot::{Branch, Pilot};
    pub use crate::study::{
        Comparison, ComparisonRow, SizeRow, Sweep, SweepPoint, Verification, examples, shrink,
    };
}

use api::*;
use papu_model::api::*;
