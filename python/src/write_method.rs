//! `HuffkraftFile.write`, as a method with no frame of Python's.
//!
//! In such a frame a signal handler could raise after the bytes were taken, and nobody would know that
//! they were.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr;
use std::sync::atomic::Ordering::Relaxed;

use pyo3::exceptions::PyBlockingIOError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBytes, PyCFunction, PyType};
use pyo3::{ffi, intern};

use crate::compressor::{Compressor, MAX_GATHERED_LEN, takes_on_this_thread};
use crate::interpreter::call;

/// The bytes that a `TextIOWrapper` holds back, as it comes.
const TEXT_CHUNK_LEN: usize = 8192;

/// [`write_the_rest`], in the wrapper by which PyO3 notes a call and turns panics into exceptions.
static WRITE_THE_REST: PyOnceLock<Py<PyCFunction>> = PyOnceLock::new();

/// Makes the method for `class`, whose instances have a `_compressor`, a `_write(data)`, and in `_text`
/// either `None` or a weak reference to the `TextIOWrapper` above them.
#[pyfunction]
pub fn write_method<'py>(class: &Bound<'py, PyType>) -> PyResult<Bound<'py, PyAny>> {
    let py = class.py();
    WRITE_THE_REST
        .get_or_try_init(py, || wrap_pyfunction!(write_the_rest, py).map(Bound::unbind))?;
    let definition = Box::leak(Box::new(ffi::PyMethodDef {
        ml_name: c"write".as_ptr(),
        ml_meth: ffi::PyMethodDefPointer { PyCFunction: entry },
        ml_flags: ffi::METH_O,
        ml_doc: c"write($self, data, /)\n--\n\n\
            Write all of `data`, which is anything that `compress` takes, and return its byte count."
            .as_ptr(),
    }));
    // SAFETY: the thread is attached, the definition lasts for good, and its flags suit `entry`.
    unsafe {
        let method = ffi::PyDescr_NewMethod(class.as_type_ptr(), definition);
        Bound::from_owned_ptr_or_err(py, method)
    }
}

unsafe extern "C" fn entry(
    file: *mut ffi::PyObject,
    data: *mut ffi::PyObject,
) -> *mut ffi::PyObject {
    // SAFETY: the interpreter calls a method on an attached thread, and lends it both objects.
    let (py, file, data) = unsafe {
        let py = Python::assume_attached();
        (py, Borrowed::from_ptr(py, file), Borrowed::from_ptr(py, data))
    };
    let gather = || compressor_of(&file).ok()??.get().try_gather(&data, MAX_GATHERED_LEN);
    let gathered = catch_unwind(AssertUnwindSafe(gather)).ok().flatten();
    let rest = WRITE_THE_REST.get(py).expect("it is made before the method").as_ptr();
    let end = ptr::null_mut::<ffi::PyObject>();
    // SAFETY: the thread is attached, and the arguments are objects up to the null that ends them.
    unsafe {
        match gathered {
            Some(len) => ffi::PyLong_FromSize_t(len),
            None => ffi::PyObject_CallFunctionObjArgs(rest, file.as_ptr(), data.as_ptr(), end),
        }
    }
}

fn compressor_of<'py>(file: &Bound<'py, PyAny>) -> PyResult<Option<Bound<'py, Compressor>>> {
    Ok(file.getattr(intern!(file.py(), "_compressor"))?.cast_into().ok())
}

/// Leaves `data` that was not gathered to Python, before a byte of it is taken.
#[pyfunction]
#[pyo3(signature = (file, data, /))]
fn write_the_rest(file: &Bound<'_, PyAny>, data: &Bound<'_, PyAny>) -> PyResult<usize> {
    let py = file.py();
    let Some(compressor) = compressor_of(file)? else { return in_python(file, data) };
    let compressor = compressor.get();
    let text = file.getattr(intern!(py, "_text"))?;
    let text = if text.is_none() { text } else { text.call0()? };
    if !text.is_none() {
        return writing_through(&text, compressor, || write_chunk(file, compressor, data));
    }
    let takes = takes_on_this_thread();
    in_python(file, data).inspect_err(|error| {
        // Only this exception says how many bytes were taken.
        if takes_on_this_thread() != takes && !error.is_instance_of::<PyBlockingIOError>(py) {
            compressor.tear();
        }
    })
}

fn in_python(file: &Bound<'_, PyAny>, data: &Bound<'_, PyAny>) -> PyResult<usize> {
    call(&file.getattr(intern!(file.py(), "_write"))?, (data,))?.extract()
}

/// A text file forgets a `chunk` whose write raises, though it holds lines that were accepted. So the
/// chunk is taken before Python runs, or else nothing may follow the gap.
fn write_chunk(
    file: &Bound<'_, PyAny>,
    compressor: &Compressor,
    chunk: &Bound<'_, PyAny>,
) -> PyResult<usize> {
    match compressor.try_gather(chunk, 2 * MAX_GATHERED_LEN) {
        Some(len) => in_python(file, &PyBytes::new(file.py(), b"")).map(|_| len),
        None => in_python(file, chunk).inspect_err(|_| compressor.tear()),
    }
}

/// Keeps `text` from holding anything back during a `write`. In older Pythons, it would drop what
/// other threads gave it meanwhile.
fn writing_through(
    text: &Bound<'_, PyAny>,
    compressor: &Compressor,
    write: impl FnOnce() -> PyResult<usize>,
) -> PyResult<usize> {
    let chunk_size = intern!(text.py(), "_CHUNK_SIZE");
    // This fails for a wrapper that was detached, and so holds nothing.
    text.setattr(chunk_size, 1).ok();
    compressor.text_writers.fetch_add(1, Relaxed);
    let result = write();
    if compressor.text_writers.fetch_sub(1, Relaxed) == 1 {
        text.setattr(chunk_size, TEXT_CHUNK_LEN).ok();
    }
    result
}
