//! The review of a period, and the pages of a review, a pilot and a sweep of the audit rate.

use papu::io::{PeriodOptions, to_json};
use papu::{ReportOptions, Seen};
use papu_model::diagnostic::Voice;
use papu_model::io::read;
use pyo3::prelude::*;

use crate::documents::{Menu, contract, parsed};
use crate::errors::raised;
use crate::keywords::options;
use crate::problem::Problem;
use crate::tables::{Source, read_log, table_options};

/// What was seen in a period.
#[pyclass(frozen, module = "papu._papu")]
pub struct Outcomes(Seen);

#[pymethods]
impl Outcomes {
    /// With no counts, the agent declined.
    #[new]
    fn new(counts: Option<Vec<f64>>) -> Self {
        Self(counts.map_or_else(Seen::declined, Seen::counts))
    }

    #[staticmethod]
    fn count(
        source: Bound<'_, PyAny>,
        problem: &Problem,
        table: (Bound<'_, PyAny>, Option<Source>),
        keywords: Bound<'_, PyAny>,
        advance: Py<PyAny>,
    ) -> PyResult<Self> {
        let mut all: PeriodOptions = options(&keywords)?;
        all.table = table_options(&table.0, table.1)?;
        read_log(source, advance, |input| read::period(input, &problem.0, &all)).map(Self)
    }

    fn warnings(&self) -> Vec<String> {
        self.0.diagnostics().iter().map(|warning| warning.worded(Voice::Python)).collect()
    }

    fn review(
        &self,
        py: Python<'_>,
        problem: &Problem,
        menu: Menu,
        applied: (Option<Vec<f64>>, Option<usize>, Option<usize>),
    ) -> PyResult<(String, String)> {
        let mut seen = self.0.clone();
        (seen.payments, seen.item, seen.draw) = applied;
        let found =
            py.detach(|| papu::review_in(Voice::Python, &problem.0, &contract(menu), &seen));
        found.and_then(|found| Ok((to_json(&found)?, to_json(&found.period())?))).map_err(raised)
    }
}

#[pyfunction]
pub fn review_report(problem: &Problem, json: &str) -> PyResult<String> {
    papu::review_report(&problem.0, &parsed(json)?, &ReportOptions::default()).map_err(raised)
}

#[pyfunction]
pub fn pilot_report(problem: &Problem, json: &str) -> PyResult<String> {
    papu::pilot_report(&problem.0, &parsed(json)?, &ReportOptions::default()).map_err(raised)
}

#[pyfunction]
pub fn audit_report(problem: &Problem, json: &str) -> PyResult<String> {
    papu::audit_report(&problem.0, &parsed(json)?, &ReportOptions::default()).map_err(raised)
}

#[pyfunction]
pub fn optimal_report(problem: &Problem, costs: Option<Vec<f64>>, json: &str) -> PyResult<String> {
    papu::optimal_report(&problem.0, costs.as_deref(), &parsed(json)?, &ReportOptions::default())
        .map_err(raised)
}
