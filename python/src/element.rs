//! What a buffer's type and shape say about its numbers.

use pyo3::intern;
use pyo3::prelude::*;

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
    /// Fails for anything but a NumPy array or its like.
    pub fn of_array(array: &Bound<'_, PyAny>) -> PyResult<Self> {
        let py = array.py();
        let dtype = array.getattr(intern!(py, "dtype"))?;
        Ok(if dtype.getattr(intern!(py, "hasobject"))?.is_truthy()? {
            Self::Objects
        } else if dtype.getattr(intern!(py, "kind"))?.extract::<&str>()? == "c" {
            Self::Complex
        } else {
            Self::Plain
        })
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
