//! The compiled half of the Python package. `package/huffkraft/_native.pyi` gives its types.

mod buffer;
mod bytes;
mod element;
mod error;
mod file;
mod interpreter;
mod one_shot;
mod options;
mod pages;
mod reader;
mod signals;
mod strided;
mod writer;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        error::Error,
        one_shot::{compress, decompress, decompress_into},
        reader::{RangeReader, Reader},
        writer::Writer,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
