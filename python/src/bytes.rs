//! A `bytes` object that is written in place.

use std::{ptr, slice};

use pyo3::exceptions::PyMemoryError;
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::interpreter::functions;

/// Bytes of which `fill` writes the front, within `capacity`, and returns how many.
pub fn filled<'py>(
    py: Python<'py>,
    capacity: usize,
    fill: impl FnOnce(&mut [u8]) -> PyResult<usize>,
) -> PyResult<Bound<'py, PyBytes>> {
    let size = isize::try_from(capacity).map_err(|_| PyMemoryError::new_err(()))?;
    // SAFETY: the thread is attached. With no contents given, the object is new unless it is
    // empty, so nothing else can see its `capacity` bytes.
    let (object, room) = unsafe {
        let object = ffi::PyBytes_FromStringAndSize(ptr::null(), size);
        let object = Bound::from_owned_ptr_or_err(py, object)?;
        let start = ffi::PyBytes_AsString(object.as_ptr());
        (object, slice::from_raw_parts_mut(start.cast(), capacity))
    };
    // SAFETY: every `fill` in this crate reads none of the room itself, and counts only what one of
    // huffkraft's coders has written.
    let contents = unsafe { huffkraft::__fill_unwritten(room, fill) }?;
    let len = contents.len();
    let Some(resize) = functions(py)?.resize_bytes else { return Ok(PyBytes::new(py, contents)) };
    let mut object = object.into_ptr();
    // SAFETY: ours is the only reference. Afterwards it is to `bytes`, or null with an error set.
    unsafe {
        resize(&mut object, len as isize);
        Ok(Bound::from_owned_ptr_or_err(py, object)?.cast_into_unchecked())
    }
}
