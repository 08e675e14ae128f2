//! The two functions at the crate's root.

use alloc::{boxed::Box, vec::Vec};

use super::decoder::Decoder;
use super::encoder::Encoder;
use crate::Error;

/// Evaluates `$body` with this thread's coder of a type. Making one takes as long as coding 100 KiB.
macro_rules! with_kept {
    ($type:ty, |$coder:ident| $body:expr) => {{
        #[cfg(feature = "std")]
        std::thread_local!(static KEPT: core::cell::Cell<Option<Box<$type>>> = const { core::cell::Cell::new(None) });
        // A thread that is ending has none, and keeps none.
        #[cfg(feature = "std")]
        let mut $coder = KEPT.try_with(|kept| kept.take()).ok().flatten().unwrap_or_default();
        #[cfg(not(feature = "std"))]
        let mut $coder = Box::<$type>::default();
        let result = $body;
        #[cfg(feature = "std")]
        KEPT.try_with(|kept| kept.set(Some($coder))).ok();
        result
    }};
}

/// Compresses `src` into a checksummed [frame](crate::frame), on the calling thread.
///
/// It detects arrays of numbers by itself. With `std`, each thread keeps the working memory of this
/// function and of [`decompress`], about 1 MiB each, for its next call.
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
    with_kept!(Encoder, |encoder| encoder.encode_to_vec(src))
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
    with_kept!(Decoder, |decoder| decoder.decode_to_vec(src))
}
