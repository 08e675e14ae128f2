//! The original bytes of a file, which threads and forked processes read side by side.

use std::fs::File;
use std::ops::Range;
use std::path::PathBuf;

use huffkraft::frame::ReadAt;
use pyo3::prelude::*;

use crate::base::Base;
use crate::buffer::Buffer;
use crate::error::guarded;
use crate::{options, pages};

#[pyclass(module = "huffkraft._native", frozen)]
pub struct SharedFile {
    bytes: Box<dyn ReadAt + Send + Sync>,
    #[pyo3(get)]
    size: u64,
    /// The addresses of the base's memory.
    base: Range<usize>,
}

#[pymethods]
impl SharedFile {
    #[new]
    fn new(
        py: Python<'_>,
        path: PathBuf,
        is_compressed: bool,
        base: Option<&Base>,
    ) -> PyResult<Self> {
        let decoder = options::file_decoder(1, None, base)?;
        let base = base.map_or(0..0, |base| base.extent.clone());
        py.detach(|| {
            guarded(|| {
                let mut bytes: Box<dyn ReadAt + Send + Sync> = Box::new(File::open(path)?);
                if is_compressed {
                    bytes = Box::new(decoder.into_shared_reader(bytes)?);
                }
                Ok(Self { size: bytes.size()?, bytes, base })
            })
        })
    }

    /// Asks for huge pages for `out`, which will be filled.
    #[staticmethod]
    fn prepare(out: &Bound<'_, PyAny>) -> PyResult<()> {
        Buffer::new(out)?.contiguous_mut().map(pages::ask_for_huge)
    }

    /// Fills `out`, which is fresh memory, with the bytes from `position` on.
    fn readinto(&self, position: u64, out: &Bound<'_, PyAny>) -> PyResult<()> {
        let mut buffer = Buffer::new(out)?;
        buffer.check_apart_from_base(&self.base)?;
        let dst = buffer.contiguous_mut()?;
        out.py().detach(|| {
            pages::populate(dst);
            guarded(|| self.bytes.read_exact_at(dst, position))
        })
    }
}
