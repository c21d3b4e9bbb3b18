//! Everything that searches, and so can take long.

use papu::io::to_json;
use papu::{ReportOptions, Settings};
use papu_model::diagnostic::Voice;
use pyo3::prelude::*;

use crate::documents::{Menu, contract, parsed};
use crate::errors::raised;
use crate::keywords::options;
use crate::plots::{Drawn, drawn};
use crate::problem::Problem;
use crate::watch::{Cancel, Ended, watch};

/// Checked settings, and the callback for progress.
#[pyclass(frozen, module = "papu._papu")]
pub struct Run(Settings, Option<Py<PyAny>>);

impl Run {
    fn go<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Settings) -> papu::Result<T> + Send,
    ) -> Ended<T> {
        watch(py, &self.0, self.1.as_ref(), work)
    }
}

#[pymethods]
impl Run {
    #[new]
    fn new(
        keywords: Bound<'_, PyAny>,
        progress: Option<Py<PyAny>>,
        cancel: Option<&Cancel>,
    ) -> PyResult<Self> {
        let cancel = cancel.map(|cancel| cancel.0.clone()).unwrap_or_default();
        let settings: Settings = options(&keywords)?;
        settings.check().map_err(raised)?;
        Ok(Self(settings.with_cancel(cancel), progress))
    }

    fn gap_at(&self, problem: &Problem, value: f64) -> f64 {
        self.0.gap_at(&problem.0, value)
    }

    fn solve(&self, py: Python<'_>, problem: &Problem) -> Ended<String> {
        self.go(py, |run| Ok(papu::solve(&problem.0, run)?.to_json()))
    }

    fn evaluate(&self, py: Python<'_>, problem: &Problem, menu: Menu) -> Ended<String> {
        self.go(py, |run| to_json(&papu::evaluate_with(&problem.0, &contract(menu), run)?))
    }

    fn deal(&self, py: Python<'_>, problem: &Problem, menu: Menu) -> Ended<String> {
        self.go(py, |run| to_json(&papu::deal(&problem.0, &contract(menu), run)?))
    }

    fn verify(&self, py: Python<'_>, problem: &Problem, result: &str) -> Ended<String> {
        let result = parsed(result)?;
        self.go(py, |run| to_json(&papu::verify_in(Voice::Python, &problem.0, &result, run)?))
    }

    fn respond(
        &self,
        py: Python<'_>,
        problem: &Problem,
        menu: Menu,
        costs: Vec<f64>,
    ) -> Ended<String> {
        self.go(py, |_| to_json(&papu::respond(&problem.0, &contract(menu), &[costs])?))
    }

    fn optimal(
        &self,
        py: Python<'_>,
        problem: &Problem,
        costs: Option<Vec<f64>>,
        utility: Option<&str>,
    ) -> Ended<String> {
        let (problem, costs) = (&problem.0, costs.as_deref());
        self.go(py, |run| {
            to_json(&match utility.map(str::parse).transpose()? {
                Some(utility) => papu::optimal_risk_averse(problem, costs, utility, run)?,
                None => papu::optimal_with(problem, costs, run)?,
            })
        })
    }

    fn compare(&self, py: Python<'_>, problem: &Problem) -> Ended<String> {
        self.go(py, |run| to_json(&papu::compare(&problem.0, run)?))
    }

    fn compare_objectives(&self, py: Python<'_>, problem: &Problem) -> Ended<String> {
        self.go(py, |run| to_json(&papu::compare_objectives(&problem.0, run)?))
    }

    fn sweep(
        &self,
        py: Python<'_>,
        problem: &Problem,
        steps: i64,
        center: Option<Vec<f64>>,
    ) -> Ended<String> {
        let steps = steps.try_into().unwrap_or(0);
        self.go(py, |run| to_json(&papu::sweep(&problem.0, run, steps, center.as_deref())?))
    }

    fn sweep_assure(&self, py: Python<'_>, problem: &Problem, steps: i64) -> Ended<String> {
        let steps = steps.try_into().unwrap_or(0);
        self.go(py, |run| to_json(&papu::sweep_assure(&problem.0, run, steps)?))
    }

    fn sweep_audit(&self, py: Python<'_>, problem: &Problem, steps: Option<i64>) -> Ended<String> {
        let steps = steps.map(|steps| steps.try_into().unwrap_or(0));
        self.go(py, |run| to_json(&papu::sweep_audit_in(Voice::Python, &problem.0, run, steps)?))
    }

    fn pilot(&self, py: Python<'_>, problem: &Problem, trials: u64) -> Ended<String> {
        self.go(py, |run| to_json(&papu::pilot_in(Voice::Python, &problem.0, run, trials)?))
    }

    fn report(
        &self,
        py: Python<'_>,
        problem: &Problem,
        title: Option<String>,
        unit: Option<String>,
        full: bool,
    ) -> Ended<(String, String, String, Vec<Drawn>)> {
        let mut options = ReportOptions::default();
        (options.title, options.unit, options.full) = (title, unit, full);
        self.go(py, |run| {
            let report = papu::report(&problem.0, run, &options)?;
            let plots = report.plots.into_iter().map(drawn).collect();
            Ok((report.html, report.solution.to_json(), report.terms, plots))
        })
    }
}
