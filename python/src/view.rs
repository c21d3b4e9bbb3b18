//! Objects as text, as HTML and as rows for a data frame. A result arrives as the JSON that it
//! keeps, which its pickle holds too.

use papu::present::{Value, python};
use papu::{ResultTable, Solution};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::documents::{Menu, contract, parsed};
use crate::errors::raised;
use crate::problem::Problem;

#[pyclass(frozen, module = "papu._papu")]
pub struct View(python::View);

type Rows = Vec<Vec<Py<PyAny>>>;

impl View {
    fn table(&self, decimals: Option<u32>) -> PyResult<ResultTable> {
        let table = self.0.table();
        decimals.into_iter().try_fold(table, ResultTable::with_decimals).map_err(raised)
    }
}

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
    fn optimum(json: &str, outcomes: Vec<String>) -> PyResult<Self> {
        Ok(Self(python::View::optimum(&parsed(json)?, &outcomes)))
    }

    /// Each answer is whether it is a solution, and then its JSON or the message of its error.
    #[staticmethod]
    fn batch(labels: Vec<(String, Vec<String>)>, answers: Vec<(bool, String)>) -> PyResult<Self> {
        let solution =
            |(is_solved, text): &(bool, String)| is_solved.then(|| parsed(text)).transpose();
        let solutions: Vec<Option<Solution>> =
            answers.iter().map(solution).collect::<PyResult<_>>()?;
        let both = solutions.iter().zip(&answers);
        let answers = Vec::from_iter(both.map(|(found, answer)| found.as_ref().ok_or(&*answer.1)));
        Ok(Self(python::View::batch(labels, &answers)))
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

    fn latex(&self, decimals: Option<u32>) -> PyResult<String> {
        Ok(self.table(decimals)?.to_latex())
    }

    fn markdown(&self, decimals: Option<u32>) -> PyResult<String> {
        Ok(self.table(decimals)?.to_markdown())
    }

    fn frame(&self, py: Python<'_>, decimals: Option<u32>) -> PyResult<(Vec<String>, Rows)> {
        let object = |value| match value {
            Value::Missing => Ok(py.None()),
            Value::Ordinal(place) => place.into_py_any(py),
            Value::Number(number) => number.into_py_any(py),
            Value::Text(text) => text.into_py_any(py),
        };
        let table = self.table(decimals)?;
        let (names, rows) = table.frame();
        let rows = rows.into_iter().map(|row| row.into_iter().map(object).collect());
        Ok((names.into_iter().map(String::from).collect(), rows.collect::<PyResult<_>>()?))
    }
}
