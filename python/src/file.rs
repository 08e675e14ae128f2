//! A Python file object as a Rust one.

use std::io::{self, Read, Seek, SeekFrom, Write};

use pyo3::exceptions::{PyBlockingIOError, PyOSError};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::buffer::{Buffer, Bytes};
use crate::interpreter::reattach;

/// Its methods take the interpreter's lock, and pass exceptions on inside their errors. The file
/// gets copies, since it could keep a view of our memory for longer than that lives.
pub struct File {
    object: Py<PyAny>,
    /// The place in the object that counts as position 0.
    start: u64,
}

impl File {
    pub fn new(object: &Bound<'_, PyAny>, start: u64) -> Self {
        Self { object: object.clone().unbind(), start }
    }

    fn with<T>(&self, call: impl FnOnce(&Bound<'_, PyAny>) -> PyResult<T>) -> io::Result<T> {
        reattach(|py| call(self.object.bind(py))).map_err(io::Error::other)
    }
}

fn would_block() -> PyErr {
    PyBlockingIOError::new_err("the file is not ready")
}

impl Read for File {
    fn read(&mut self, dst: &mut [u8]) -> io::Result<usize> {
        self.with(|file| {
            let piece = file.call_method1(intern!(file.py(), "read"), (dst.len(),))?;
            if piece.is_none() {
                return Err(would_block());
            }
            let piece = Buffer::new(&piece)?;
            if piece.len() > dst.len() {
                return Err(PyOSError::new_err("read() returned more than it was asked for"));
            }
            Ok(match piece.bytes() {
                Bytes::Contiguous(mut bytes) => bytes.read(dst)?,
                Bytes::Strided(mut cursor) => cursor.read(dst)?,
            })
        })
    }
}

impl Write for File {
    fn write(&mut self, src: &[u8]) -> io::Result<usize> {
        self.with(|file| {
            let py = file.py();
            let written = file.call_method1(intern!(py, "write"), (PyBytes::new(py, src),))?;
            match written.extract::<Option<usize>>()? {
                Some(len) => Ok(len.min(src.len())),
                None if file.is_instance(&py.import("io")?.getattr("RawIOBase")?)? => {
                    Err(would_block())
                }
                // Simple sinks take everything, and return nothing.
                None => Ok(src.len()),
            }
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        self.with(|file| {
            file.getattr_opt("flush")?.map(|flush| flush.call0()).transpose().map(drop)
        })
    }
}

impl Seek for File {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let (offset, whence) = match target {
            SeekFrom::Start(position) => (i128::from(self.start) + i128::from(position), 0),
            SeekFrom::Current(distance) => (distance.into(), 1),
            SeekFrom::End(distance) => (distance.into(), 2),
        };
        self.with(|file| {
            file.call_method1(intern!(file.py(), "seek"), (offset, whence))?;
            let position: u64 = file.call_method0(intern!(file.py(), "tell"))?.extract()?;
            Ok(position.saturating_sub(self.start))
        })
    }
}
