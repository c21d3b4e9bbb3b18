//! The library's errors as Python's exceptions.

use papu_model::diagnostic::{self, Voice};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

/// What a reader gave, with keywords for the options in its error.
pub fn in_keywords<T>(read: diagnostic::Result<T>) -> papu::Result<T> {
    read.map_err(|fault| fault.error(Voice::Python))
}

/// Bad input is a `ValueError`, and a failure of papu's own a `RuntimeError`.
pub fn raised(error: papu::Error) -> PyErr {
    let message = papu::io::safe(&error.to_string()).into_owned();
    match error {
        papu::Error::Input(_) => PyValueError::new_err(message),
        _ => PyRuntimeError::new_err(message),
    }
}
