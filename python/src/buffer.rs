//! Borrowing the memory of any buffer or array.

use std::borrow::Cow;
use std::ffi::{CStr, c_int};
use std::io::Read;
use std::ops::{Deref, Range};
use std::{mem, slice};

use huffkraft::frame::Hint;
use pyo3::exceptions::{PyBufferError, PyTypeError, PyValueError};
use pyo3::prelude::*;

use crate::element::{Kind, item_hint};
use crate::error::to_exception;
use crate::interpreter::{Functions, RawBuffer, functions};
use crate::strided::{Axis, Cursor};

const WITH_FORMAT: c_int = 0x4;
const WITH_STRIDES: c_int = 0x18;

/// Keeps an object's memory in place until it is dropped.
///
/// Python has no way to keep other threads from writing there, which to Rust is a data race. The
/// library checks its bounds against the worst that any bytes could do, so it spoils only the result.
/// That may then hold bytes that an earlier call on this thread left in its coder.
pub struct Buffer<'py> {
    raw: Unmoving,
    kind: Kind,
    functions: &'static Functions,
    _attached: Python<'py>,
}

/// Exporters point from one field to another, and moving a `Box` would invalidate such pointers.
struct Unmoving(*mut RawBuffer);

impl Deref for Unmoving {
    type Target = RawBuffer;

    fn deref(&self) -> &RawBuffer {
        // SAFETY: it comes from `Box::into_raw`, and is written only while nothing borrows it.
        unsafe { &*self.0 }
    }
}

impl Drop for Unmoving {
    fn drop(&mut self) {
        // SAFETY: it comes from `Box::into_raw`, and is freed only here.
        drop(unsafe { Box::from_raw(self.0) });
    }
}

/// A [`Buffer`] that outlasts its call. No code in Python can find it, even through the collector.
#[pyclass(module = "huffkraft._native", frozen)]
pub struct Kept {
    _buffer: Buffer<'static>,
}

// SAFETY: it is only ever dropped, which Python does on an attached thread, and any may release a buffer.
unsafe impl Send for Kept {}
// SAFETY: a reference gives access to nothing.
unsafe impl Sync for Kept {}

/// The bytes of a buffer, in the order of `tobytes`.
pub enum Bytes<'a, S> {
    Contiguous(S),
    Strided(Cursor<'a>),
}

impl Bytes<'_, &[u8]> {
    /// Leaves out the first `len`, or all.
    pub fn skip(mut self, len: usize) -> Self {
        match &mut self {
            Self::Contiguous(bytes) => *bytes = bytes.get(len..).unwrap_or_default(),
            Self::Strided(cursor) => cursor.skip(len),
        }
        self
    }
}

impl<'py> Buffer<'py> {
    pub fn new(object: &Bound<'py, PyAny>) -> PyResult<Self> {
        let mut buffer = Self::request(object, WITH_STRIDES)?;
        // Narrower items hold neither a pointer nor two floats.
        if buffer.raw.itemsize as usize >= size_of::<usize>() {
            // NumPy has no format for dates, or for types that other packages define.
            match Kind::of_array(object)? {
                Some(kind) => buffer.kind = kind,
                None => buffer = Self::request(object, WITH_STRIDES | WITH_FORMAT)?,
            }
        }
        if buffer.kind == Kind::Objects {
            return Err(PyTypeError::new_err("an array of objects holds pointers, and not data"));
        }
        Ok(buffer)
    }

    fn request(object: &Bound<'py, PyAny>, flags: c_int) -> PyResult<Self> {
        let (functions, raw) = (functions(object.py())?, Unmoving(Box::into_raw(Box::default())));
        // SAFETY: the thread is attached, and both pointers are valid.
        if unsafe { (functions.get_buffer)(object.as_ptr(), raw.0, flags) } != 0 {
            return Err(PyErr::fetch(object.py()));
        }
        // SAFETY: a format ends with a zero, and lasts until the buffer is released.
        let format = (!raw.format.is_null()).then(|| unsafe { CStr::from_ptr(raw.format) });
        let kind = format.map_or(Kind::Plain, |format| Kind::of_format(format.to_bytes()));
        let buffer = Self { raw, kind, functions, _attached: object.py() };
        if !buffer.is_consistent() {
            return Err(PyBufferError::new_err("the buffer's shape disagrees with its length"));
        }
        Ok(buffer)
    }

    /// Whether the strides, if there are any, lead to just as many bytes as the length says.
    fn is_consistent(&self) -> bool {
        let mut shape = self.per_axis(self.raw.shape).iter();
        self.raw.len == 0
            || self.raw.strides.is_null()
            || shape.try_fold(self.raw.itemsize, |len, &n| len.checked_mul(n)) == Some(self.raw.len)
    }

    pub fn keep(self, py: Python<'py>) -> PyResult<Py<Kept>> {
        // SAFETY: the lifetime only shows that the thread is attached, as it is when `Kept` is dropped.
        Py::new(py, Kept { _buffer: unsafe { mem::transmute::<Self, Buffer<'static>>(self) } })
    }

    pub fn len(&self) -> usize {
        self.raw.len as usize
    }

    /// What the type and the shape of `object`, whose buffer this is, say about its numbers.
    pub fn hint(&self, object: &Bound<'_, PyAny>) -> PyResult<Hint> {
        let shape = self.per_axis(self.raw.shape).iter().map(|&len| len as usize);
        Ok(item_hint(object, self.kind, self.raw.itemsize as usize)?.with_shape(shape))
    }

    pub fn bytes(&self) -> Bytes<'_, &[u8]> {
        match self.cursor() {
            Some(cursor) => Bytes::Strided(cursor),
            None if self.len() == 0 => Bytes::Contiguous(&[]),
            // SAFETY: the exporter keeps this many bytes in place while `self` lives.
            None => Bytes::Contiguous(unsafe { slice::from_raw_parts(self.raw.buf, self.len()) }),
        }
    }

    /// The bytes, or a copy of them if they are not side by side.
    pub fn contiguous(&self) -> PyResult<Cow<'_, [u8]>> {
        match self.bytes() {
            Bytes::Contiguous(bytes) => Ok(bytes.into()),
            Bytes::Strided(mut cursor) => {
                let mut bytes = Vec::new();
                bytes.try_reserve_exact(self.len()).map_err(to_exception)?;
                cursor.read_to_end(&mut bytes)?;
                Ok(bytes.into())
            }
        }
    }

    /// The bytes of an output that must be side by side.
    pub fn contiguous_mut(&mut self) -> PyResult<&mut [u8]> {
        match self.bytes_mut(None)? {
            Bytes::Contiguous(bytes) => Ok(bytes),
            Bytes::Strided(_) => Err(PyValueError::new_err("the output is not contiguous")),
        }
    }

    /// The bytes as the output of a call that reads `input`, if it reads a buffer.
    pub fn bytes_mut(&mut self, input: Option<&Self>) -> PyResult<Bytes<'_, &mut [u8]>> {
        if self.raw.readonly != 0 {
            return Err(PyTypeError::new_err("the output is read-only"));
        }
        if input.is_some_and(|input| self.overlaps(&input.extent())) {
            return Err(PyValueError::new_err("the output overlaps the input"));
        }
        Ok(match self.cursor() {
            Some(cursor) => Bytes::Strided(cursor),
            None if self.len() == 0 => Bytes::Contiguous(&mut []),
            None => {
                // SAFETY: as in `bytes`, and they are writable and apart from the input.
                Bytes::Contiguous(unsafe { slice::from_raw_parts_mut(self.raw.buf, self.len()) })
            }
        })
    }

    /// Refuses an output that lies among the `addresses` of a base.
    pub fn check_apart_from_base(&self, addresses: &Range<usize>) -> PyResult<()> {
        if self.overlaps(addresses) {
            return Err(PyValueError::new_err("the output overlaps the base"));
        }
        Ok(())
    }

    fn overlaps(&self, addresses: &Range<usize>) -> bool {
        let own = self.extent();
        own.start.max(addresses.start) < own.end.min(addresses.end)
    }

    fn per_axis(&self, values: *const isize) -> &[isize] {
        if values.is_null() {
            return &[];
        }
        // SAFETY: the shape and the strides have a value for each dimension.
        unsafe { slice::from_raw_parts(values, self.raw.ndim as usize) }
    }

    /// From the innermost outwards. A buffer without strides is contiguous, and gives none.
    fn axes(&self) -> impl Iterator<Item = Axis> {
        let pairs = self.per_axis(self.raw.shape).iter().zip(self.per_axis(self.raw.strides));
        let axes = pairs.rev().map(|(&len, &stride)| Axis { len: len as usize, stride });
        axes.filter(|axis| axis.len > 1 && self.len() > 0)
    }

    /// None if the bytes are contiguous.
    fn cursor(&self) -> Option<Cursor<'_>> {
        let (mut axes, mut run_len) = (self.axes().peekable(), self.raw.itemsize as usize);
        while let Some(axis) = axes.next_if(|axis| axis.stride == run_len as isize) {
            run_len *= axis.len;
        }
        axes.peek()?;
        // SAFETY: the exporter keeps every item in place while `self` lives.
        Some(unsafe { Cursor::new(self.raw.buf, run_len, axes.collect(), self.raw.readonly == 0) })
    }

    /// The addresses from the lowest byte to the highest.
    fn extent(&self) -> Range<usize> {
        let start = self.raw.buf.addr();
        if self.axes().next().is_none() {
            return start..start + self.len();
        }
        self.axes().fold(start..start + self.raw.itemsize as usize, |Range { start, end }, axis| {
            let reach = axis.stride * (axis.len - 1) as isize;
            start.wrapping_add_signed(reach.min(0))..end.wrapping_add_signed(reach.max(0))
        })
    }
}

impl Drop for Buffer<'_> {
    fn drop(&mut self) {
        // SAFETY: the thread is attached, and the buffer was filled and is released only here.
        unsafe { (self.functions.release_buffer)(self.raw.0) }
    }
}
