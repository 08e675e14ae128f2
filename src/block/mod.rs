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
mod decoder;
mod encoder;
mod header;
mod pivot;
pub(crate) mod ranking;
mod streams;
mod trained;

pub use decoder::Decoder;
pub use encoder::Encoder;
pub use trained::TrainedTable;

use crate::Error;

/// The most bytes that one block holds.
pub const MAX_LEN: usize = 128 * 1024;

/// The most bytes that a block of `len` bytes takes once encoded.
///
/// ```
/// assert_eq!(huffkraft::block::max_encoded_len(4096), 4097);
/// ```
pub const fn max_encoded_len(len: usize) -> usize {
    len.saturating_add(1)
}

/// How a block's coded bits are arranged. A [`Decoder`] reads every layout.
///
/// ```
/// use huffkraft::block::{Encoder, Layout};
///
/// let for_old_cpus = Encoder::new().with_layout(Layout::Streams);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// Chosen for each block from its length and counts, never from the CPU.
    #[default]
    Auto,
    /// Independent bit streams, decoded in lockstep by table. The fastest for short blocks, and on
    /// CPUs without byte shuffles.
    Streams,
    /// One bitmap for each node of the code's tree, decoded by byte shuffles. The fastest elsewhere.
    Pivot,
}

/// What an encoder favours when it chooses a code.
///
/// ```
/// use huffkraft::block::{Encoder, Goal};
///
/// let thrifty = Encoder::new().with_goal(Goal::Size);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Goal {
    /// Speed in both directions, for about half a percent in size.
    #[default]
    Speed,
    /// The smallest output: exact counts, and the optimal lengths that the layout allows.
    /// [`Layout::Auto`] then chooses by size too.
    Size,
}

/// What a block holds: the low four bits of its first byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Form {
    Stored = 0,
    Repeated = 1,
    Streams = 2,
    Pivot = 3,
}

impl Form {
    fn of(first_byte: u8) -> Result<Self, Error> {
        match (first_byte >> 4, first_byte & 15) {
            (0, 0) => Ok(Self::Stored),
            (0, 1) => Ok(Self::Repeated),
            (_, 2) => Ok(Self::Streams),
            (_, 3) => Ok(Self::Pivot),
            _ => Err(Error::UnknownBlockForm { form: first_byte }),
        }
    }
}

fn check_len(len: usize) -> Result<(), Error> {
    if len > MAX_LEN { Err(Error::BlockTooLong { len }) } else { Ok(()) }
}

/// Grows `buffer` to at least `len` items, and returns all of it.
fn grown<T: Clone + Default>(buffer: &mut alloc::vec::Vec<T>, len: usize) -> &mut [T] {
    if buffer.len() < len {
        buffer.reserve_exact(len - buffer.len());
        buffer.resize(len, T::default());
    }
    buffer
}

/// At least 57 bits of `src` from bit `position` on, with zeros past its end.
#[inline(always)]
fn peek(src: &[u8], position: usize) -> u64 {
    let rest = src.get(position / 8..).unwrap_or_default();
    let word = match (rest.first_chunk(), src.last_chunk()) {
        (Some(&word), _) => u64::from_le_bytes(word),
        (None, Some(&last)) => u64::from_le_bytes(last) >> 8 >> (56 - 8 * rest.len()),
        (None, None) => rest.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte)),
    };
    word >> (position % 8)
}

/// Checks that the bits from `position` to the end of its byte are zero.
#[inline(always)]
fn check_padding(src: &[u8], position: usize) -> Result<(), Error> {
    match src.get(position.wrapping_sub(1) / 8) {
        Some(&last) if u32::from(last) >> ((position - 1) % 8) > 1 => Err(Error::CorruptBlock),
        _ => Ok(()),
    }
}

/// Checks that `src` ends with the byte that holds the last of its first `bits` bits.
#[inline(always)]
fn check_end(src: &[u8], bits: usize) -> Result<(), Error> {
    match bits.div_ceil(8).cmp(&src.len()) {
        core::cmp::Ordering::Greater => Err(Error::Truncated),
        core::cmp::Ordering::Less => Err(Error::TrailingBytes),
        core::cmp::Ordering::Equal => check_padding(src, bits),
    }
}
