//! The two functions at the crate's root.

use alloc::vec::Vec;

use super::decoder::Decoder;
use super::encoder::Encoder;
use crate::Error;

/// Compresses `src` into a checksummed [frame](crate::frame), on the calling thread.
///
/// It takes `src` as plain bytes. For an array of numbers, set a [`Width`](super::Width).
///
/// ```
/// let frame = huffkraft::compress(&[7; 100_000]);
/// assert!(frame.len() < 30);
/// ```
///
/// # Panics
///
/// If memory runs out. [`Encoder::encode_to_vec`] returns that as an error.
pub fn compress(src: &[u8]) -> Vec<u8> {
    Encoder::new().encode_to_vec(src).expect("there is memory for the frame")
}

/// Restores the bytes of one [frame](crate::frame), or of several in a row.
///
/// A frame can hold 11,000 times its own size. For input that you do not trust, cap the output
/// with [`Decoder::with_limit`].
///
/// ```
/// use huffkraft::{Error, compress, decompress};
///
/// let frame = compress(b"abracadabra");
/// assert_eq!(decompress(&frame)?, b"abracadabra");
/// assert_eq!(decompress(&frame[..12]), Err(Error::TruncatedFrame { block: Some(1) }));
/// # Ok::<(), Error>(())
/// ```
///
/// # Errors
///
/// A fault in `src`, or [`Error::OutOfMemory`].
pub fn decompress(src: &[u8]) -> Result<Vec<u8>, Error> {
    Decoder::new().decode_to_vec(src)
}
