//! Fast canonical Huffman coding, for skewed bytes and for arrays of numbers.
//!
//! ```
//! let text = "so much depends upon a red wheel barrow ".repeat(100);
//! let packed = huffkraft::compress(text.as_bytes());
//! assert!(packed.len() < text.len() * 6 / 10);
//! assert_eq!(huffkraft::decompress(&packed)?, text.as_bytes());
//! # Ok::<(), huffkraft::Error>(())
//! ```
//!
//! # Where to start
//!
//! | You have | Use |
//! | --- | --- |
//! | A buffer, a file or a stream of any size | [`compress`] and [`decompress`], or [`frame`] for options, I/O, threads and seeking |
//! | Model weights or sensor data | The same, which detect the numbers' width and channels |
//! | Your own container, which needs an entropy stage | [`block`] |
//! | Many small records that resemble each other | [`block::TrainedTable`] |
//! | Symbols wider than a byte, or codewords mixed with raw bits | [`symbols`] and [`bits`] |
//! | Counts or lengths, and need the code itself | [`code`] |
//! | The code tables of another format | [`deflate`] and [`jpeg`] |
//!
//! # Features
//!
//! | Feature | Adds |
//! | --- | --- |
//! | `std` (default) | `Read`, `Write` and `Seek` adapters. Without it the crate needs only `alloc` |
//! | `rayon` | Threads for frames |
//! | `safetensors` | Pairs such a file with its [base](frame::Base) by their tensors |
//! | `cli` | The `huffkraft` command |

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
mod numbers;
pub mod symbols;
mod version;

pub use error::Error;
pub use frame::one_shot::{compress, decompress};
pub use kernel::Backend;
#[doc(hidden)]
pub use kernel::fill_unwritten as __fill_unwritten;
