//! Writing and reading symbols with any prefix code, in either bit order.
//!
//! [`Encoder`] and [`Decoder`] take a symbol or a slice at a time, through the writer and the reader
//! of [`bits`](crate::bits), so codewords mix freely with raw bits and with other codes. In both orders
//! a codeword goes out first bit first, as DEFLATE and JPEG have it. For slices that are stored with
//! a code of their own, see [`wide`].
//!
//! ```
//! use huffkraft::bits::{MsbFirst, Reader, Writer};
//! use huffkraft::code::Codebook;
//! use huffkraft::symbols::{Decoder, Encoder};
//!
//! const END: u32 = 3;
//! let codebook = Codebook::from_lengths(&[1, 2, 3, 3])?;
//!
//! let encoder = Encoder::new(&codebook)?;
//! let mut writer = Writer::<MsbFirst>::new();
//! for symbol in [1, 0, 2, END] {
//!     encoder.encode(symbol, &mut writer)?;
//! }
//! writer.write(0b1001, 4);
//! let bytes = writer.finish();
//! assert_eq!(bytes, [0b10_0_110_11, 0b1_1001_000]);
//!
//! let decoder = Decoder::new(&codebook)?;
//! let mut reader = Reader::<MsbFirst>::new(&bytes);
//! let mut symbols = Vec::new();
//! loop {
//!     match decoder.decode(&mut reader)? {
//!         END => break,
//!         symbol => symbols.push(symbol),
//!     }
//! }
//! assert_eq!(symbols, [1, 0, 2]);
//! assert_eq!((reader.read(4)?, reader.remaining()), (0b1001, 3));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod check;
mod decoder;
mod encoder;
mod error;
mod limits;
mod table;
pub mod wide;

pub use decoder::Decoder;
pub use encoder::Encoder;
pub use error::Error;
pub use limits::{MAX_LENGTH, MAX_SYMBOLS};
