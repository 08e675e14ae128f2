//! Turns frames into bytes, and holds those until `package/huffkraft/_reader.py` hands them out.
//!
//! Python may raise between any two calls. So each call does all its counting before it returns.

use std::io::{self, ErrorKind, Read};
use std::ops::Range;

use huffkraft::frame::Decoder;
use memchr::{memchr, memrchr};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyInt};
use pyo3::{PyTraverseError, PyVisit};

use crate::base::Base;
use crate::buffer::Buffer;
use crate::error::{guarded, to_exception};
use crate::options;
use crate::origin::{Fed, Fetched, Origin};

/// The most that one call decodes, so that signals do not wait long.
const MAX_MOVED_LEN: usize = 1 << 20;

#[pyclass(module = "huffkraft._native")]
pub struct Decompressor {
    blank: Decoder,
    /// The addresses of the base's memory.
    base: Range<usize>,
    origin: Origin,
    /// Original bytes from `start` on, of which the first `used` are behind the position.
    window: Vec<u8>,
    start: u64,
    used: usize,
    is_paused: bool,
}

type Quick<'py> = Option<Bound<'py, PyBytes>>;

impl Decompressor {
    fn ahead(&self) -> &[u8] {
        &self.window[self.used..]
    }

    fn front(&self, size: usize) -> &[u8] {
        self.ahead().get(..size).unwrap_or(self.ahead())
    }

    fn fed(&mut self) -> PyResult<&mut Fed> {
        match &mut self.origin {
            Origin::Stream { reader, .. } => Ok(reader.get_mut()),
            Origin::Index(_) => Err(PyValueError::new_err("the index is in use")),
        }
    }

    /// `None` while another call is under way.
    fn idle<'py>(this: &Bound<'py, Self>) -> Option<PyRefMut<'py, Self>> {
        this.try_borrow_mut().ok().filter(|this| !this.is_paused)
    }

    /// Takes as many bytes as `len` finds, if it finds any.
    fn quick<'py>(this: &Bound<'py, Self>, len: impl Fn(&Self) -> Option<usize>) -> Quick<'py> {
        let mut borrowed = Self::idle(this)?;
        len(&borrowed).map(|len| borrowed.take(this.py(), len))
    }
}

/// The most bytes that a `size` allows, if it is a plain integer. A negative one allows all.
fn most(size: &Bound<'_, PyAny>) -> Option<usize> {
    let size: isize = size.cast_exact::<PyInt>().ok()?.extract().ok()?;
    Some(size.try_into().unwrap_or(usize::MAX))
}

/// Decodes, and gives `None` if the stream must be fed first.
fn decode(
    py: Python<'_>,
    work: impl FnOnce() -> io::Result<usize> + Send,
) -> PyResult<Option<usize>> {
    py.detach(|| {
        guarded(|| match work() {
            Err(error) if error.kind() == ErrorKind::WouldBlock => Ok(None),
            result => result.map(Some),
        })
    })
}

#[pymethods]
impl Decompressor {
    #[new]
    fn new(threads: i128, limit: Option<i128>, base: Option<&Base>) -> PyResult<Self> {
        let blank = options::file_decoder(threads, limit, base)?;
        let origin = Origin::stream(blank.clone());
        let base = base.map_or(0..0, |base| base.extent.clone());
        Ok(Self { blank, base, origin, window: Vec::new(), start: 0, used: 0, is_paused: false })
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        match &self.origin {
            Origin::Index(reader) => visit.call(&reader.get_ref().fetch),
            Origin::Stream { .. } => Ok(()),
        }
    }

    /// While paused, the quick calls give `None`.
    fn pause(&mut self, is_paused: bool) {
        self.is_paused = is_paused;
    }

    /// Exactly `size` bytes.
    #[pyo3(signature = (size, /))]
    fn quick_read<'py>(this: &Bound<'py, Self>, size: &Bound<'py, PyAny>) -> Quick<'py> {
        let size = most(size)?;
        Self::quick(this, |this| (size <= this.held()).then_some(size))
    }

    /// One whole line.
    fn quick_line<'py>(this: &Bound<'py, Self>) -> Quick<'py> {
        Self::quick(this, |this| this.line_len(0))
    }

    /// One whole line, if `size` allows it.
    #[pyo3(signature = (size, /))]
    fn quick_line_within<'py>(this: &Bound<'py, Self>, size: &Bound<'py, PyAny>) -> Quick<'py> {
        let size = most(size)?;
        Self::quick(this, |this| memchr(b'\n', this.front(size)).map(|at| at + 1))
    }

    /// The whole lines among the next `size` bytes.
    #[pyo3(signature = (size, /))]
    fn quick_lines<'py>(this: &Bound<'py, Self>, size: &Bound<'py, PyAny>) -> Quick<'py> {
        let size = most(size)?;
        Self::quick(this, |this| this.lines_len(size))
    }

    /// Fills all of `out`.
    #[pyo3(signature = (out, /))]
    fn quick_readinto(this: &Bound<'_, Self>, out: &Bound<'_, PyAny>) -> Option<usize> {
        let mut buffer = Buffer::new(out).ok()?;
        let mut this = Self::idle(this)?;
        buffer.check_apart_from_base(&this.base).ok()?;
        let dst = buffer.contiguous_mut().ok()?;
        dst.copy_from_slice(this.ahead().get(..dst.len())?);
        this.used += dst.len();
        Some(dst.len())
    }

    #[pyo3(signature = (size, /))]
    fn quick_peek<'py>(this: &Bound<'py, Self>, size: usize) -> Quick<'py> {
        Some(Self::idle(this)?.peek(this.py(), size))
    }

    fn quick_position(this: &Bound<'_, Self>) -> Option<u64> {
        Some(Self::idle(this)?.position())
    }

    #[getter]
    fn position(&self) -> u64 {
        self.start + self.used as u64
    }

    /// The number of bytes from the position on that are decoded.
    #[getter]
    fn held(&self) -> usize {
        self.ahead().len()
    }

    /// The length of the next line, if it is held. The first `searched` bytes do not end it.
    fn line_len(&self, searched: usize) -> Option<usize> {
        memchr(b'\n', self.ahead().get(searched..)?).map(|at| searched + at + 1)
    }

    fn lines_len(&self, size: usize) -> Option<usize> {
        memrchr(b'\n', self.front(size)).map(|at| at + 1)
    }

    fn peek<'py>(&self, py: Python<'py>, size: usize) -> Bound<'py, PyBytes> {
        PyBytes::new(py, self.front(size))
    }

    fn take<'py>(&mut self, py: Python<'py>, size: usize) -> Bound<'py, PyBytes> {
        let bytes = self.peek(py, size);
        self.used += size.min(self.held());
        bytes
    }

    /// Holds up to a block more, and returns how many bytes that is, or `None` to be fed.
    fn fill(&mut self, py: Python<'_>) -> PyResult<Option<usize>> {
        let Self { origin, window, start, used, .. } = self;
        decode(py, || {
            let mut room = Ok(());
            let len = origin.offer(*start + window.len() as u64, |block| {
                room = window.try_reserve(block.len());
                if room.is_err() || block.is_empty() {
                    return 0;
                }
                window.drain(..*used);
                window.extend_from_slice(block);
                (*start, *used) = (*start + *used as u64, 0);
                block.len()
            })?;
            Ok(room.map(|()| len)?)
        })
    }

    /// Moves some blocks to `out`, from `at` on, and returns as `fill` does.
    fn readinto(&mut self, out: &Bound<'_, PyAny>, at: usize) -> PyResult<Option<usize>> {
        let mut buffer = Buffer::new(out)?;
        buffer.check_apart_from_base(&self.base)?;
        let dst = buffer.contiguous_mut()?.get_mut(at..).unwrap_or_default();
        if self.held() > 0 {
            return Ok(Some(self.ahead().read(dst).inspect(|len| self.used += len)?));
        }
        let (start, mut done) = (self.position(), 0);
        let result = decode(out.py(), || {
            while done < dst.len().min(MAX_MOVED_LEN) {
                let copy = |mut block: &[u8]| block.read(&mut dst[done..]).unwrap_or(0);
                match self.origin.offer(start + done as u64, copy)? {
                    0 => break,
                    len => done += len,
                }
            }
            Ok(done)
        });
        self.jump(start + done as u64);
        result
    }

    /// Takes back the `bytes` that were handed out last.
    fn unread(&mut self, bytes: &[u8]) {
        self.start = self.position() - bytes.len() as u64;
        self.window.splice(..self.used, bytes.iter().copied());
        self.used = 0;
    }

    /// Whether `position` can be reached with no decoding.
    fn holds(&self, position: u64) -> bool {
        (self.start..=self.start + self.window.len() as u64).contains(&position)
    }

    fn jump(&mut self, position: u64) {
        if !self.holds(position) {
            self.window.clear();
            self.start = position;
        }
        self.used = (position - self.start) as usize;
    }

    /// Takes what a file's `read` gave, and tells whether that was more than `None`.
    fn feed(&mut self, piece: &Bound<'_, PyAny>) -> PyResult<bool> {
        if piece.is_none() {
            return Ok(false);
        }
        let piece = match piece.cast::<PyBytes>() {
            Ok(bytes) => bytes.clone(),
            Err(_) => PyBytes::new(piece.py(), &Buffer::new(piece)?.contiguous()?),
        };
        self.fed()?.push(piece.into());
        Ok(true)
    }

    /// How many coded bytes the stream was fed, and how many more it is sure to need.
    #[getter]
    fn appetite(&mut self) -> PyResult<(u64, usize)> {
        self.fed().map(|fed| (fed.total, fed.needed))
    }

    /// The number of original bytes that the stream has passed, or that the index lists.
    #[getter]
    fn extent(&self) -> u64 {
        match &self.origin {
            Origin::Stream { passed, .. } => *passed,
            Origin::Index(reader) => reader.summary().decoded_len(),
        }
    }

    #[getter]
    fn has_index(&self) -> bool {
        matches!(self.origin, Origin::Index(_))
    }

    /// Reads the index of `len` coded bytes, and from now on gets those from `fetch(position, size)`.
    fn use_index(&mut self, py: Python<'_>, fetch: Py<PyAny>, len: u64) -> PyResult<()> {
        let (decoder, source) = (self.blank.clone(), Fetched { fetch, len, position: 0 });
        let reader = py.detach(|| decoder.into_seek_reader(source)).map_err(to_exception)?;
        self.origin = Origin::Index(Box::new(reader));
        Ok(())
    }

    /// Lets go of the memory, the source and the base.
    fn close(&mut self) {
        (self.blank, self.base, self.window, self.used) = Default::default();
        self.restart(0);
    }

    /// Goes to `position` by a new stream, which must be fed from the first byte on.
    fn restart(&mut self, position: u64) {
        self.origin = Origin::stream(self.blank.clone());
        self.jump(position);
    }
}
