//! Reading and writing bits, in either order.
//!
//! ```
//! use huffkraft::bits::{MsbFirst, Reader, Writer};
//!
//! let mut writer = Writer::<MsbFirst>::new();
//! writer.write(0b101, 3);
//! writer.write(0xff, 8);
//! let bytes = writer.finish();
//! assert_eq!(bytes, [0b1011_1111, 0b1110_0000]);
//!
//! let mut reader = Reader::<MsbFirst>::new(&bytes);
//! assert_eq!(reader.read(3)?, 0b101);
//! assert_eq!(reader.read(8)?, 0xff);
//! assert_eq!(reader.remaining(), 5);
//! # Ok::<(), huffkraft::bits::Error>(())
//! ```

mod order;
mod reader;
mod writer;

use core::fmt;

pub(crate) use order::Queue;
pub use order::{LsbFirst, MsbFirst, Order};
pub use reader::Reader;
pub use writer::Writer;

/// The most bits that one call reads or writes.
pub const MAX_COUNT: u32 = 32;

/// Why bits could not be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// Fewer bits are left than were asked for.
    Truncated,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Truncated => f.write_str("the input ended early"),
        }
    }
}

impl core::error::Error for Error {}

#[inline(always)]
#[track_caller]
fn check_count(count: u32) {
    assert!(count <= MAX_COUNT, "one call takes at most 32 bits");
}

/// Marks the branch that calls it as unlikely.
#[cold]
#[inline]
pub(crate) fn rare() {}
