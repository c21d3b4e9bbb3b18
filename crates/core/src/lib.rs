//! The library of papu: pay-for-outcome contracts with the least worst-case regret, or the best by
//! another [`Objective`], when the payer does not know what the work costs.
//!
//! The crate `papu` has the same names, with every feature.
//!
//! | feature | adds |
//! | --- | --- |
//! | `tables` | problems from tables and logs, as by `Problem::load`. [`Problem::from_json`] needs no feature |
//! | `report` | `report`, the page in HTML, the shorter pages, `term_sheet`, `Plot` and `ResultTable` |

#![deny(missing_docs)]

mod api;
pub mod io;
#[doc(hidden)]
pub mod present;
mod schema;

pub use api::{
    compare, compare_objectives, deal, evaluate, evaluate_with, optimal, optimal_risk_averse,
    optimal_with, pilot, pilot_in, review, review_in, solve, sweep, sweep_assure, sweep_audit,
    sweep_audit_in, verify, verify_in, verify_with,
};
pub use papu_model::api::*;
pub use papu_solve::api::*;
#[cfg(feature = "report")]
pub use present::{
    Plot, Report, ReportOptions, ResultTable, audit_report, optimal_report, pilot_report, report,
    review_report, term_sheet,
};
