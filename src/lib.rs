//! Fast canonical Huffman coding.

#![no_std]
#![deny(unsafe_code)]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

pub mod bits;
pub mod block;
pub mod code;
pub mod deflate;
mod error;
pub mod frame;
pub mod jpeg;
#[allow(unsafe_code)]
mod kernel;
pub mod symbols;

pub use error::Error;
pub use kernel::Backend;
