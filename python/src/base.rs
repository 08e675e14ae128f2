//! A file or a buffer to code against. `package/huffkraft/_base.py` makes one of the keyword `base`.

use std::fs::File;
use std::ops::Range;
use std::path::PathBuf;
use std::{io, slice};

use huffkraft::frame::{self, ReadAt};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyMemoryView;

use crate::buffer::{Buffer, Bytes, Kept};
use crate::error::guarded;

#[pyclass(module = "huffkraft._native", frozen)]
pub struct Base {
    pub inner: frame::Base,
    /// The addresses of its memory, which are none for a file.
    pub extent: Range<usize>,
}

impl Base {
    fn new(
        py: Python<'_>,
        bytes: impl ReadAt + Send + Sync + 'static,
        extent: Range<usize>,
    ) -> PyResult<Self> {
        Ok(Self { inner: py.detach(|| guarded(|| frame::Base::new(bytes)))?, extent })
    }
}

#[pymethods]
impl Base {
    #[staticmethod]
    fn of_path(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        Self::new(py, File::open(path)?, 0..0)
    }

    #[cfg(unix)]
    #[staticmethod]
    fn of_descriptor(py: Python<'_>, descriptor: i32) -> PyResult<Self> {
        if descriptor < 0 {
            return Err(PyValueError::new_err("the base is closed"));
        }
        // SAFETY: it is not negative, and is only duplicated, which fails if it is not open.
        let borrowed = unsafe { std::os::fd::BorrowedFd::borrow_raw(descriptor) };
        Self::new(py, File::from(borrowed.try_clone_to_owned()?), 0..0)
    }

    #[staticmethod]
    fn of_buffer(buffer: &Bound<'_, PyAny>) -> PyResult<Self> {
        // The caller stays free to release a view that it gave.
        let view = PyMemoryView::from(buffer)?;
        let borrowed = Buffer::new(&view)?;
        let Bytes::Contiguous(bytes) = borrowed.bytes() else {
            return Err(PyValueError::new_err("the base is not contiguous"));
        };
        let start = bytes.as_ptr().expose_provenance();
        let extent = start..start + bytes.len();
        let pinned = Pinned { extent: extent.clone(), _buffer: borrowed.keep(buffer.py())? };
        Self::new(buffer.py(), pinned, extent)
    }
}

/// Memory that any thread may read. As for a [`Buffer`], a write to it meanwhile spoils only the result.
struct Pinned {
    extent: Range<usize>,
    _buffer: Py<Kept>,
}

impl ReadAt for Pinned {
    fn size(&self) -> io::Result<u64> {
        Ok(self.extent.len() as u64)
    }

    fn read_exact_at(&self, buf: &mut [u8], offset: u64) -> io::Result<()> {
        let start = std::ptr::with_exposed_provenance::<u8>(self.extent.start);
        // SAFETY: these are the bytes of a slice, which the buffer keeps in place, and are no output.
        unsafe { slice::from_raw_parts(start, self.extent.len()) }.read_exact_at(buf, offset)
    }
}
