//! Functions of CPython that PyO3 cannot give us, found by name in the running interpreter.
//!
//! The buffer protocol joined the stable ABI in 3.11, as it had been since 3.3. Resizing `bytes` never
//! did, so the package also works without it.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::mem::{forget, transmute};
use std::thread;

use pyo3::exceptions::PySystemError;
use pyo3::ffi::{self, PyObject};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyTuple;

/// `Py_buffer`.
#[repr(C)]
#[derive(Default)]
pub struct RawBuffer {
    pub buf: *mut u8,
    obj: *mut PyObject,
    pub len: isize,
    pub itemsize: isize,
    pub readonly: c_int,
    pub ndim: c_int,
    pub format: *const c_char,
    pub shape: *const isize,
    pub strides: *const isize,
    suboffsets: *const isize,
    internal: *mut c_void,
}

type GetBuffer = unsafe extern "C" fn(*mut PyObject, *mut RawBuffer, c_int) -> c_int;
type ReleaseBuffer = unsafe extern "C" fn(*mut RawBuffer);
type ResizeBytes = unsafe extern "C" fn(*mut *mut PyObject, isize) -> c_int;
type CallObject = unsafe extern "C-unwind" fn(*mut PyObject, *mut PyObject) -> *mut PyObject;

pub struct Functions {
    pub get_buffer: GetBuffer,
    pub release_buffer: ReleaseBuffer,
    pub resize_bytes: Option<ResizeBytes>,
    call_object: CallObject,
}

pub fn functions(py: Python<'_>) -> PyResult<&'static Functions> {
    static FUNCTIONS: PyOnceLock<Functions> = PyOnceLock::new();
    FUNCTIONS.get_or_try_init(py, || {
        type Address = *mut c_void;
        let missing = || PySystemError::new_err("this interpreter hides its functions");
        let (get, release) = (find(py, c"PyObject_GetBuffer")?, find(py, c"PyBuffer_Release")?);
        let (resize, call) = (find(py, c"_PyBytes_Resize")?, find(py, c"PyObject_CallObject")?);
        // SAFETY: these are the signatures that CPython documents, and null becomes `None`.
        unsafe {
            Ok(Functions {
                get_buffer: transmute::<Address, Option<GetBuffer>>(get).ok_or_else(missing)?,
                release_buffer: transmute::<Address, Option<ReleaseBuffer>>(release)
                    .ok_or_else(missing)?,
                resize_bytes: transmute::<Address, Option<ResizeBytes>>(resize),
                call_object: transmute::<Address, Option<CallObject>>(call).ok_or_else(missing)?,
            })
        }
    })
}

/// Calls a function that is written in Python.
///
/// At exit, CPython before 3.14 ends a daemon thread by unwinding it, which aborts the process if
/// that reaches Rust's frames. Here the thread sleeps for good instead, as it does from 3.14 on.
pub fn call<'py>(
    function: &Bound<'py, PyAny>,
    arguments: impl IntoPyObject<'py, Output = Bound<'py, PyTuple>, Error = PyErr>,
) -> PyResult<Bound<'py, PyAny>> {
    struct SleepOnUnwind;

    impl Drop for SleepOnUnwind {
        fn drop(&mut self) {
            sleep_for_good();
        }
    }

    let py = function.py();
    let (call_object, arguments) = (functions(py)?.call_object, arguments.into_pyobject(py)?);
    let guard = SleepOnUnwind;
    // SAFETY: the thread is attached, and both objects outlive the call.
    let result = unsafe { call_object(function.as_ptr(), arguments.as_ptr()) };
    forget(guard);
    // SAFETY: the result is a new reference, or null with an error set.
    unsafe { Bound::from_owned_ptr_or_err(py, result) }
}

fn sleep_for_good() -> ! {
    loop {
        thread::park();
    }
}

/// Takes the interpreter's lock back for a while.
///
/// Unlike `Python::attach`, it works during shutdown, when files that were left open are closed. A
/// daemon thread sleeps for good then, also if the interpreter is gone altogether.
///
/// # Safety
///
/// The thread must be inside `Python::detach`, and not have attached since.
pub unsafe fn reattach<T>(work: impl FnOnce(Python<'_>) -> T) -> T {
    struct DetachOnDrop;

    impl Drop for DetachOnDrop {
        fn drop(&mut self) {
            // SAFETY: it is made just after attaching.
            unsafe { ffi::PyEval_SaveThread() };
        }
    }

    // SAFETY: the first three may be called by a detached thread even after the exit, when the third
    // never returns. `PyGILState_Ensure` would crash then, and so PyO3 comes last.
    unsafe {
        let state = ffi::PyGILState_GetThisThreadState();
        if state.is_null() && ffi::Py_IsInitialized() == 0 {
            sleep_for_good();
        }
        let _guard = (!state.is_null()).then(|| {
            ffi::PyEval_RestoreThread(state);
            DetachOnDrop
        });
        Python::attach_unchecked(work)
    }
}

#[cfg(unix)]
fn find(_: Python<'_>, name: &CStr) -> PyResult<*mut c_void> {
    // SAFETY: the name ends with a zero.
    Ok(unsafe { libc::dlsym(libc::RTLD_DEFAULT, name.as_ptr()) })
}

#[cfg(windows)]
fn find(py: Python<'_>, name: &CStr) -> PyResult<*mut c_void> {
    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn GetProcAddress(module: usize, name: *const c_char) -> *mut c_void;
    }
    let module = py.import("sys")?.getattr("dllhandle")?.extract()?;
    // SAFETY: the module is the interpreter's own, and the name ends with a zero.
    Ok(unsafe { GetProcAddress(module, name.as_ptr()) })
}
