//! The two functions at the crate's root.

use alloc::vec::Vec;

use super::decoder::Decoder;
use super::encoder::Encoder;
use crate::Error;

/// Evaluates `$body` with this thread's coder of a type, or without `std` a new one.
macro_rules! with_warm {
    ($type:ty, |$coder:ident| $body:expr) => {{
        #[cfg(feature = "std")]
        let mut $coder = <$type>::warm();
        #[cfg(not(feature = "std"))]
        let mut $coder = <$type>::new();
        let result = $body;
        #[cfg(feature = "std")]
        $coder.keep();
        result
    }};
}

/// Compresses `src` into a checksummed [frame](crate::frame), on the calling thread.
///
/// It detects arrays of numbers by itself. With `std`, each thread keeps the working memory of this
/// function and of [`decompress`], usually 1 to 2 MiB each, for its next call.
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
    with_warm!(Encoder, |encoder| encoder.encode_to_vec(src))
        .expect("there is memory for the frame")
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
    with_warm!(Decoder, |decoder| decoder.decode_to_vec(src))
}
