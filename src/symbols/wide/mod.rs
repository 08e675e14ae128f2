//! Whole slices of `u16` or `u32`, coded with their own table.
//!
//! The bytes describe themselves: they hold the width, the number of values and the code. Any values
//! will do, however large or far apart, and encoding adds at most 18 bytes. There is no checksum.
//!
//! ```
//! use huffkraft::symbols::wide::{Decoder, Encoder};
//!
//! let ids: Vec<u32> = (0..1000).map(|i| if i % 10 == 0 { 4_000_000_000 } else { i % 3 }).collect();
//! let bytes = Encoder::new().encode_to_vec(&ids);
//! assert!(bytes.len() < 300);
//! assert_eq!(Decoder::new().with_limit(1 << 20).decode_to_vec::<u32>(&bytes)?, ids);
//! # Ok::<(), huffkraft::symbols::wide::Error>(())
//! ```

mod alphabet;
mod decode;
mod element;
mod encode;
mod error;
mod format;
mod lookup;
mod number;
mod table;

pub use decode::Decoder;
pub use element::Element;
pub use encode::Encoder;
pub use error::Error;
