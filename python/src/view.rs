//! Objects as text, as HTML and as rows for a data frame. A result arrives as the JSON that it
//! keeps, which its pickle holds too.

use papu::present::{Value, python};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::documents::{Menu, contract, parsed};
use crate::errors::raised;
use crate::problem::Problem;

#[pyclass(frozen, module = "papu._papu")]
pub struct View(python::View);

type Rows = Vec<Vec<Py<PyAny>>>;

#[pymethods]
impl View {
    #[staticmethod]
    fn problem(problem: &Problem) -> Self {
        Self(python::View::problem(&problem.0))
    }

    #[staticmethod]
    fn reading(problem: &Problem) -> Self {
        Self(python::View::reading(&problem.0))
    }

    #[staticmethod]
    fn contract(menu: Menu, outcomes: Vec<String>) -> Self {
        Self(python::View::contract(&contract(menu), &outcomes))
    }

    #[staticmethod]
    fn solution(json: &str, outcomes: Vec<String>) -> PyResult<Self> {
        Ok(Self(python::View::solution(&parsed(json)?, &outcomes)))
    }

    #[staticmethod]
    fn report(json: &str, outcomes: Vec<String>) -> PyResult<Self> {
        Ok(Self(python::View::report(&parsed(json)?, &outcomes)))
    }

    #[staticmethod]
    fn evaluation(json: &str, actions: Vec<String>) -> PyResult<Self> {
        Ok(Self(python::View::evaluation(&parsed(json)?, &actions)))
    }

    #[staticmethod]
    fn verification(json: &str) -> PyResult<Self> {
        Ok(Self(python::View::verification(&parsed(json)?)))
    }

    #[staticmethod]
    fn optimum(json: &str) -> PyResult<Self> {
        Ok(Self(python::View::optimum(&parsed(json)?)))
    }

    #[staticmethod]
    fn comparison(json: &str) -> PyResult<Self> {
        Ok(Self(python::View::comparison(&parsed(json)?)))
    }

    #[staticmethod]
    fn objectives(json: &str, outcomes: Vec<String>) -> PyResult<Self> {
        Ok(Self(python::View::objectives(&parsed(json)?, &outcomes)))
    }

    #[staticmethod]
    fn sweep(json: &str) -> PyResult<Self> {
        Ok(Self(python::View::sweep(&parsed(json)?)))
    }

    #[staticmethod]
    fn assured_sweep(json: &str) -> PyResult<Self> {
        Ok(Self(python::View::assured_sweep(&parsed(json)?)))
    }

    #[staticmethod]
    fn audit_sweep(json: &str) -> PyResult<Self> {
        Ok(Self(python::View::audit_sweep(&parsed(json)?)))
    }

    #[staticmethod]
    fn review(json: &str, outcomes: Vec<String>) -> PyResult<Self> {
        Ok(Self(python::View::review(&parsed(json)?, &outcomes)))
    }

    #[staticmethod]
    fn pilot(json: &str, outcomes: Vec<String>) -> PyResult<Self> {
        Ok(Self(python::View::pilot(&parsed(json)?, &outcomes)))
    }

    fn text(&self) -> String {
        self.0.text()
    }

    fn html(&self) -> PyResult<String> {
        self.0.html().map_err(raised)
    }

    fn frame(&self, py: Python<'_>) -> PyResult<(Vec<&str>, Rows)> {
        let object = |value| match value {
            Value::Missing => Ok(py.None()),
            Value::Ordinal(place) => place.into_py_any(py),
            Value::Number(number) => number.into_py_any(py),
            Value::Text(text) => text.into_py_any(py),
        };
        let (names, rows) = self.0.frame();
        let rows = rows.into_iter().map(|row| row.into_iter().map(object).collect());
        Ok((names, rows.collect::<PyResult<_>>()?))
    }
}
