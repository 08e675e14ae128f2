//! Encoding into a file object. `package/huffkraft/_raw.py` makes a file of it.

use std::io::Write;

use huffkraft::frame::{EncodeWriter, Encoder};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::buffer::{Buffer, Bytes};
use crate::element::Hint;
use crate::error::to_exception;
use crate::file::File;
use crate::options::Options;

/// Writes one frame.
#[pyclass(module = "huffkraft._native")]
pub struct Writer(Option<EncodeWriter<File>>);

fn finished() -> PyErr {
    PyValueError::new_err("I/O operation on closed file")
}

#[pymethods]
impl Writer {
    #[new]
    #[pyo3(signature = (file, **options))]
    fn new(file: &Bound<'_, PyAny>, options: Option<&Bound<'_, PyDict>>) -> PyResult<Self> {
        let encoder = Options::new(options)?.apply(Encoder::new(), Hint::default());
        Ok(Self(Some(encoder.into_writer(File::new(file, 0)))))
    }

    /// Takes at most one block, so that the caller sees signals.
    fn write(&mut self, data: &Bound<'_, PyAny>) -> PyResult<usize> {
        let (writer, buffer) = (self.0.as_mut().ok_or_else(finished)?, Buffer::new(data)?);
        let Bytes::Contiguous(src) = buffer.bytes() else {
            return Err(PyValueError::new_err("the data is not contiguous"));
        };
        data.py().detach(|| writer.write(src)).map_err(to_exception)
    }

    fn flush(&mut self, py: Python<'_>) -> PyResult<()> {
        let writer = self.0.as_mut().ok_or_else(finished)?;
        py.detach(|| writer.flush()).map_err(to_exception)
    }

    fn finish(&mut self, py: Python<'_>) -> PyResult<()> {
        let writer = self.0.take().ok_or_else(finished)?;
        py.detach(|| writer.finish()).map(drop).map_err(to_exception)
    }
}
