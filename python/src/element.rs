//! What a buffer's type and shape say about its numbers.

use huffkraft::frame::Hint;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyDict, PyTuple, PyType};

/// Twice what the most fields that a hint can hold need. A longer record is taken as one item.
const MAX_EDGES: usize = 512;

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

/// The hint for one item of `item_len` bytes. `kind` is what a buffer's format said.
pub fn item_hint(object: &Bound<'_, PyAny>, kind: Kind, item_len: usize) -> PyResult<Hint> {
    if kind == Kind::Complex {
        return Ok(Hint::record([item_len / 2; 2]));
    } else if item_len > 1 && is_numpy_array(object)? {
        let dtype = object.getattr(intern!(object.py(), "dtype"))?;
        if !dtype.getattr(intern!(object.py(), "names"))?.is_none() {
            // Whatever lies between two of these is a number, padding or text.
            let mut edges = vec![0, item_len];
            add_edges(&dtype, 0, &mut edges)?;
            let is_whole = edges.len() <= MAX_EDGES;
            edges.sort_unstable();
            edges.dedup();
            if is_whole {
                return Ok(Hint::record(edges.windows(2).map(|pair| pair[1] - pair[0])));
            }
        }
    }
    Ok(Hint::item(item_len))
}

/// Adds where each number begins and ends in a `dtype` that lies at `start`.
fn add_edges(dtype: &Bound<'_, PyAny>, start: usize, edges: &mut Vec<usize>) -> PyResult<()> {
    let len: usize = dtype.getattr("itemsize")?.extract()?;
    if edges.len() > MAX_EDGES {
        return Ok(());
    } else if let Ok(names) = dtype.getattr("names")?.cast_into::<PyTuple>() {
        for name in names {
            let field = dtype.getattr("fields")?.get_item(name)?;
            add_edges(&field.get_item(0)?, start + field.get_item(1)?.extract::<usize>()?, edges)?;
        }
    } else if !dtype.getattr("subdtype")?.is_none() {
        let element = dtype.getattr("base")?;
        let step = element.getattr("itemsize")?.extract::<usize>()?.max(1);
        for at in (0..len).step_by(step).take(MAX_EDGES) {
            add_edges(&element, start + at, edges)?;
        }
    } else {
        let is_complex = dtype.getattr("kind")?.eq("c")?;
        edges.extend([start, start + len].into_iter().chain(is_complex.then_some(start + len / 2)));
    }
    Ok(())
}
