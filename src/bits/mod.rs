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

mod error;
mod hint;
mod limits;
mod order;
mod reader;
mod writer;

pub use error::Error;
pub(crate) use hint::rare;
pub use limits::MAX_COUNT;
pub(crate) use order::Queue;
pub use order::{LsbFirst, MsbFirst, Order};
pub(crate) use reader::REFILLED_BITS;
pub use reader::Reader;
pub use writer::Writer;
