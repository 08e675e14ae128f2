//! The compiled half of the Python package. `package/huffkraft/_native.pyi` gives its types.

mod base;
mod buffer;
mod bytes;
mod compressor;
mod decompressor;
mod element;
mod error;
mod interpreter;
mod one_shot;
mod options;
mod origin;
mod pages;
mod shared;
mod signals;
mod strided;
mod write_method;

// Short reads and writes rest on the interpreter's lock.
#[pyo3::pymodule(gil_used = true)]
mod _native {
    #[pymodule_export]
    use crate::{
        base::Base,
        compressor::Compressor,
        decompressor::Decompressor,
        error::Error,
        one_shot::{compress, decompress, decompress_into},
        shared::SharedFile,
        write_method::write_method,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
