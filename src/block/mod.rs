//! One block of bytes in, one out: the entropy stage for a compressor, a column store or a loader.
//!
//! A block carries its own code, but neither of its lengths and no checksum: the caller stores what
//! it needs. Empty, one-symbol and incompressible inputs are ordinary successes, buffers need no
//! padding, and a warm [`Encoder`] or [`Decoder`] allocates nothing.
//!
//! ```
//! use huffkraft::block::{Decoder, Encoder, max_encoded_len};
//!
//! let text = b"abracadabra, ".repeat(100);
//! let mut block = vec![0; max_encoded_len(text.len())];
//! let len = Encoder::new().encode(&text, &mut block)?;
//! assert!(len < text.len() / 2);
//!
//! let mut restored = vec![0; text.len()];
//! Decoder::new().decode(&block[..len], &mut restored)?;
//! assert_eq!(restored, text);
//! # Ok::<(), huffkraft::Error>(())
//! ```

pub(crate) mod byte_code;
mod bytewise;
mod decoder;
mod encoder;
pub(crate) mod estimate;
mod form;
mod header;
mod input;
mod limits;
mod nesting;
mod options;
mod pivot;
mod plain;
pub(crate) mod ranking;
mod read;
mod scratch;
mod streams;
mod survey;
mod trained;
mod tuples;
mod write;

pub use decoder::Decoder;
pub use encoder::Encoder;
pub use limits::{MAX_LEN, max_encoded_len};
pub(crate) use options::Options;
pub use options::{Compatibility, Goal, Layout};
pub(crate) use plain::{only_value, repeat, repeated_byte, store, stored_bytes};
pub use trained::TrainedTable;
