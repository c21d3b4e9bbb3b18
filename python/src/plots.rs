//! The plots of the studies.

use papu::Plot;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::documents::parsed;
use crate::errors::raised;

/// A plot's name, its title and its file.
pub type Drawn = (String, String, String);

pub fn drawn(plot: Plot) -> Drawn {
    (plot.name, plot.title, plot.svg)
}

/// The plot of this name, from the JSON of the study that has it.
#[pyfunction]
pub fn plot(name: &str, json: &str, unit: Option<&str>) -> PyResult<Drawn> {
    let found = match name {
        "classes" => Plot::of_comparison(&parsed(json)?, unit),
        "sweep" => Plot::of_sweep(&parsed(json)?, unit),
        "assurance" => Plot::of_assured_sweep(&parsed(json)?, unit),
        "audits" => Plot::of_audit_sweep(&parsed(json)?, unit),
        _ => return Err(PyValueError::new_err(format!("no study has the plot {name}"))),
    };
    found.map(drawn).map_err(raised)
}
