//! Decoding from a file object. `package/huffkraft/_raw.py` makes a file of it.

use std::io::{Read, Seek, SeekFrom};

use huffkraft::frame::{DecodeReader, Decoder, SeekReader};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::buffer::{Buffer, Bytes};
use crate::error::to_exception;
use crate::file::File;
use crate::options::count;

fn decoder(limit: Option<i128>) -> PyResult<Decoder> {
    let limit = limit.map_or(Ok(u64::MAX), |limit| count("limit", limit))?;
    Ok(Decoder::new().with_zero_padding(true).with_limit(limit))
}

/// Reads at most one block, so that the caller sees signals.
fn read_into(src: &mut (impl Read + Send), out: &Bound<'_, PyAny>) -> PyResult<usize> {
    let mut buffer = Buffer::new(out)?;
    let Bytes::Contiguous(dst) = buffer.bytes_mut(None)? else {
        return Err(PyValueError::new_err("the output is not contiguous"));
    };
    out.py().detach(|| src.read(dst)).map_err(to_exception)
}

/// Reads forwards, from where the file is.
#[pyclass(module = "huffkraft._native")]
pub struct Reader(DecodeReader<File>);

#[pymethods]
impl Reader {
    #[new]
    fn new(file: &Bound<'_, PyAny>, threads: i128, limit: Option<i128>) -> PyResult<Self> {
        let decoder = decoder(limit)?.with_threads(count("threads", threads)?);
        Ok(Self(decoder.into_reader(File::new(file, 0))))
    }

    fn readinto(&mut self, out: &Bound<'_, PyAny>) -> PyResult<usize> {
        read_into(&mut self.0, out)
    }
}

/// Reads any range of the frames that fill a file from `start` on.
#[pyclass(module = "huffkraft._native")]
pub struct RangeReader(SeekReader<File>);

#[pymethods]
impl RangeReader {
    #[new]
    fn new(file: &Bound<'_, PyAny>, start: u64, limit: Option<i128>) -> PyResult<Self> {
        decoder(limit)?.into_seek_reader(File::new(file, start)).map(Self).map_err(to_exception)
    }

    #[getter]
    fn size(&self) -> u64 {
        self.0.summary().decoded_len()
    }

    fn readinto(&mut self, position: u64, out: &Bound<'_, PyAny>) -> PyResult<usize> {
        self.0.seek(SeekFrom::Start(position)).map_err(to_exception)?;
        read_into(&mut self.0, out)
    }
}
