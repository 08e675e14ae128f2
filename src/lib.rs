//! Fast canonical Huffman coding.

#![no_std]
#![deny(unsafe_code)]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

pub mod block;
mod error;
#[allow(unsafe_code)]
mod kernel;

pub use error::Error;
pub use kernel::Backend;
