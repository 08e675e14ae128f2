//! What a buffer's type and shape say about its numbers.

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyDict, PyType};

/// A longer last dimension is taken for rows, and not for channels.
const MAX_CHANNELS: usize = 64;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Kind {
    #[default]
    Plain,
    Complex,
    /// Pointers to Python's objects, alone or in a record.
    Objects,
}

impl Kind {
    /// `None` for anything but NumPy's own array. Any other object can make up its `dtype`.
    pub fn of_array(array: &Bound<'_, PyAny>) -> PyResult<Option<Self>> {
        let py = array.py();
        if !is_numpy_array(array)? {
            return Ok(None);
        }
        let dtype = array.getattr(intern!(py, "dtype"))?;
        Ok(Some(if dtype.getattr(intern!(py, "hasobject"))?.is_truthy()? {
            Self::Objects
        } else if dtype.getattr(intern!(py, "kind"))?.extract::<&str>()? == "c" {
            Self::Complex
        } else {
            Self::Plain
        }))
    }

    /// From a format in the style of the `struct` module, in which names stand between colons.
    pub fn of_format(format: &[u8]) -> Self {
        let mut codes = format.split(|&byte| byte == b':').step_by(2);
        match format {
            _ if codes.any(|codes| codes.contains(&b'O')) => Self::Objects,
            [.., b'Z', b'e' | b'f' | b'd' | b'g'] | [.., b'F' | b'D'] => Self::Complex,
            _ => Self::Plain,
        }
    }
}

/// Whether `object` is of NumPy's own class of arrays. This does not import NumPy.
pub fn is_numpy_array(object: &Bound<'_, PyAny>) -> PyResult<bool> {
    static MODULES: PyOnceLock<Py<PyDict>> = PyOnceLock::new();
    static ARRAY: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    let py = object.py();
    if ARRAY.get(py).is_none()
        && let Some(numpy) = MODULES.import(py, "sys", "modules")?.get_item("numpy")?
        && let Some(array) = numpy.getattr_opt("ndarray")?
    {
        let array = array.cast_into::<PyType>()?.unbind();
        ARRAY.get_or_init(py, || array);
    }
    Ok(ARRAY.get(py).is_some_and(|array| object.get_type().is(array)))
}

/// A zero leaves that to detection.
#[derive(Clone, Copy, Default)]
pub struct Hint {
    pub width: usize,
    pub channels: usize,
}

impl Hint {
    pub fn new(kind: Kind, item_len: usize, shape: &[isize]) -> Self {
        let parts = if kind == Kind::Complex { 2 } else { 1 };
        let columns = if let [_, .., last] = *shape { last as usize } else { 0 };
        let channels = match columns.saturating_mul(parts) {
            channels @ 1..=MAX_CHANNELS => channels,
            _ if kind == Kind::Complex => parts,
            _ => 0,
        };
        match item_len / parts {
            width @ (2 | 4 | 8) => Self { width, channels },
            // Bytes often hold wider numbers.
            1 => Self { width: 0, channels },
            _ => Self::default(),
        }
    }
}
