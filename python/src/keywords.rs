//! Python's keywords as the library's options, whose fields have the same names.

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pythonize::Depythonizer;
use serde::de::DeserializeOwned;

/// Reads a dict. An error names its keyword.
pub fn options<T: DeserializeOwned>(keywords: &Bound<'_, PyAny>) -> PyResult<T> {
    serde_path_to_error::deserialize(&mut Depythonizer::from_object(keywords)).map_err(|error| {
        let (py, keyword) = (keywords.py(), error.path().to_string());
        let cause = PyErr::from(error.into_inner());
        let message = papu::io::safe(&format!("{keyword}: {}", cause.value(py))).into_owned();
        match cause.is_instance_of::<PyTypeError>(py) {
            true => PyTypeError::new_err(message),
            false => PyValueError::new_err(message),
        }
    })
}
