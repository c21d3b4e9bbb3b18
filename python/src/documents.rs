//! Contracts and results as text and as files.

use std::path::PathBuf;

use papu::{Contract, Draw, Lottery, Solution};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use serde::de::DeserializeOwned;

use crate::errors::raised;

/// For each item, its draws: a probability and payments.
pub type Menu = Vec<Vec<(f64, Vec<f64>)>>;

pub fn contract(menu: Menu) -> Contract {
    let draw = |(probability, payments)| Draw::new(probability, payments);
    let item = |draws: Vec<_>| Lottery::new(draws.into_iter().map(draw).collect());
    Contract::new(menu.into_iter().map(item).collect())
}

/// A result from the JSON that its Python object keeps. papu wrote that, so no limits apply.
pub fn parsed<T: DeserializeOwned>(json: &str) -> PyResult<T> {
    serde_json::from_str(json)
        .map_err(|error| PyValueError::new_err(format!("this result cannot be read: {error}")))
}

#[derive(FromPyObject)]
pub enum Document<'py> {
    Bytes(Bound<'py, pyo3::types::PyBytes>),
    File(PathBuf),
}

#[pyfunction]
pub fn contract_json(menu: Menu) -> String {
    contract(menu).to_json()
}

#[pyfunction]
pub fn read_contract(source: Document<'_>) -> PyResult<String> {
    let read = match source {
        Document::Bytes(bytes) => Contract::from_bytes(bytes.as_bytes()),
        Document::File(path) => Contract::load(path),
    };
    Ok(read.map_err(raised)?.to_json())
}

#[pyfunction]
pub fn read_solution(source: Document<'_>) -> PyResult<String> {
    let read = match source {
        Document::Bytes(bytes) => Solution::from_bytes(bytes.as_bytes()),
        Document::File(path) => Solution::load(path),
    };
    Ok(read.map_err(raised)?.to_json())
}

/// Writes a file whole or not at all.
#[pyfunction]
pub fn write(py: Python<'_>, path: PathBuf, text: &str) -> PyResult<()> {
    py.detach(|| papu::io::write_atomic(path, text))
        .map_err(|error| pyo3::exceptions::PyOSError::new_err(error.to_string()))
}

/// The text with its control characters spelled out.
#[pyfunction]
pub fn safe(text: &str) -> String {
    papu::io::safe(text).into_owned()
}
