//! The library's errors as Python's exceptions.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};

use pyo3::exceptions::{PyException, PyMemoryError};
use pyo3::prelude::*;

pyo3::create_exception!(
    huffkraft,
    Error,
    PyException,
    "The data is damaged, cut short, of another format, or above the limit that was set."
);

/// Does `work` on borrowed buffers. Bytes that change under the library can fail its assertions.
pub fn guarded<T>(work: impl FnOnce() -> io::Result<T>) -> PyResult<T> {
    let changed = |_| Error::new_err("a buffer was changed during the call, or this is a bug");
    catch_unwind(AssertUnwindSafe(work)).map_err(changed)?.map_err(to_exception)
}

/// Takes the library's errors, and gives back as they were the exceptions of Python's own code.
pub fn to_exception(error: impl Into<io::Error>) -> PyErr {
    match error.into().downcast::<huffkraft::Error>() {
        Ok(huffkraft::Error::OutOfMemory) => PyMemoryError::new_err(()),
        Ok(error) => Error::new_err(error.to_string()),
        Err(error) => error.into(),
    }
}
