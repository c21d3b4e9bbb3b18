//! `papu._papu`: the library, as the Python package calls it. Arguments arrive as lists, and
//! results leave as JSON. `papu/_papu.pyi` gives the types.

#![forbid(unsafe_code)]

mod costs;
mod documents;
mod errors;
mod keywords;
mod plots;
mod problem;
mod review;
mod runs;
mod stream;
mod tables;
mod view;
mod watch;

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs the `papu` command, and returns its exit status.
#[pyfunction]
fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| papu::cli::run(arguments))
}

#[pymodule]
mod _papu {
    #[pymodule_export]
    use super::command;
    #[pymodule_export]
    use super::costs::CostSet;
    #[pymodule_export]
    use super::documents::{contract_json, read_contract, read_solution, safe, write};
    #[pymodule_export]
    use super::plots::plot;
    #[pymodule_export]
    use super::problem::{Problem, examples};
    #[pymodule_export]
    use super::review::{Outcomes, audit_report, optimal_report, pilot_report, review_report};
    #[pymodule_export]
    use super::runs::Run;
    #[pymodule_export]
    use super::tables::{estimate, load, parse_scaled, parse_spread};
    #[pymodule_export]
    use super::view::View;
    #[pymodule_export]
    use super::watch::Cancel;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// What `build.rs` makes of the sources.
    #[pymodule_export]
    const SOLVER: &str = env!("PAPU_SOLVER");
}
