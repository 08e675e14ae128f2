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
mod encode;
mod error;
mod lookup;
mod number;
mod table;

pub use decode::Decoder;
pub use encode::Encoder;
pub use error::Error;

const VERSION: u32 = 1;

const STORED: u32 = 0;
const CONSTANT: u32 = 1;
const CODED: u32 = 2;

/// The constant form repeats its value once for this many, so that no size is merely claimed.
const CONSTANT_RUN: usize = 1 << 15;

/// The Exp-Golomb order of a stream's size.
const SIZE_ORDER: u32 = 8;

/// A type whose slices can be coded: `u16` or `u32`.
#[expect(private_bounds, reason = "seals the trait, and keeps its operations out of the API")]
pub trait Element: Value + Copy + Ord + Into<u32> {}

impl Element for u16 {}
impl Element for u32 {}

trait Value: Copy + Ord + Default + Into<u32> {
    const BYTES: usize = size_of::<Self>();
    const MAX: u32 = u32::MAX >> (32 - 8 * Self::BYTES);

    fn truncate(value: u32) -> Self;
}

impl Value for u16 {
    fn truncate(value: u32) -> Self {
        value as Self
    }
}

impl Value for u32 {
    fn truncate(value: u32) -> Self {
        value
    }
}
