//! The library's errors as Python's exceptions.

use std::io;

use pyo3::exceptions::{PyException, PyMemoryError};
use pyo3::prelude::*;

pyo3::create_exception!(
    huffkraft,
    Error,
    PyException,
    "The data is damaged, cut short, of another format, or above the limit that was set."
);

/// Takes the library's errors, and gives back as they were the exceptions of Python's own code.
pub fn to_exception(error: impl Into<io::Error>) -> PyErr {
    match error.into().downcast::<huffkraft::Error>() {
        Ok(huffkraft::Error::OutOfMemory) => PyMemoryError::new_err(()),
        Ok(error) => Error::new_err(error.to_string()),
        Err(error) => error.into(),
    }
}
