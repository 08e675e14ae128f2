//! Data of any size, in a checked and seekable container.
//!
//! A frame cuts its input into blocks of 128 KiB, gives each a checksum, and lists them in an index.
//! Frames that follow one another decode as one. `docs/format-frame.md` specifies the bytes.
//!
//! An [`Encoder`] or a [`Decoder`] holds the options and the working memory. It codes slices itself,
//! and with the `std` feature it turns into an I/O adapter:
//!
//! | | Compress | Decompress |
//! | --- | --- | --- |
//! | Slice to slice | [`Encoder::encode`] | [`Decoder::decode`] |
//! | Slice to `Vec` | [`Encoder::encode_to_vec`] | [`Decoder::decode_to_vec`] |
//! | Into a `Write` | [`Encoder::into_writer`] | [`Decoder::into_writer`] |
//! | From a `Read` | [`Encoder::into_reader`] | [`Decoder::into_reader`] |
//! | From a `Read + Seek` | | [`Decoder::into_seek_reader`] |
//! | From a [`ReadAt`], for many threads | | [`Decoder::into_shared_reader`] |
//!
//! # Errors in adapters
//!
//! An error of the source or the sink, `WouldBlock` or any other, loses and repeats no byte: make the
//! call again. `Interrupted` is retried for you. A fault in the data, a lack of memory and a panic are
//! final, and every later call fails. `docs/io.md` has the details.
//!
//! # Threads
//!
//! With the `rayon` feature, `with_threads` is a limit that counts the calling thread. That thread can
//! always finish alone, and runs nobody else's task while it waits. So a call is safe inside a rayon task,
//! under a lock, beside a pool that is blocked, and after a `fork`.
//!
//! # Example
//!
//! ```
//! use huffkraft::frame::{Decoder, Encoder, Width};
//!
//! let readings: Vec<u8> = (0..50_000u32).flat_map(|i| (1000 + i % 7).to_le_bytes()).collect();
//! let frame = Encoder::new().with_width(Width::Four).encode_to_vec(&readings)?;
//! assert!(frame.len() < readings.len() / 10);
//! assert_eq!(Decoder::new().with_limit(1 << 20).decode_to_vec(&frame)?, readings);
//! # Ok::<(), huffkraft::Error>(())
//! ```

mod base;
mod buffer;
mod cancel;
mod decoder;
mod encoder;
mod header;
mod index;
#[cfg(feature = "std")]
pub(crate) mod io;
pub(crate) mod one_shot;
mod options;
mod output;
#[cfg(feature = "rayon")]
mod parallel;
mod parser;
mod setters;
mod single;
mod tasks;
#[cfg(feature = "rayon")]
mod threads;
#[cfg(feature = "std")]
mod warm;

pub use crate::numbers::{Hint, Passes};
#[cfg(feature = "std")]
pub use base::Base;
pub use decoder::{Decoder, decoded_len};
pub use encoder::{Encoder, max_encoded_len};
#[cfg(feature = "std")]
pub use io::{
    DecodeReader, DecodeWriter, EncodeReader, EncodeWriter, FinishOnDrop, ReadAt, SeekReader,
    SharedReader, Summary,
};
pub use options::Width;
pub use parser::Lengths;
#[cfg(feature = "std")]
pub use single::BaseId;
