//! The public decoder.

use super::input::check_len;
use super::read::Reader;
use crate::{Backend, Error};
use core::fmt;

/// Decodes blocks of every layout. It owns its scratch space, under 768 KiB, so keep one for many.
///
/// ```
/// use huffkraft::block::Decoder;
///
/// let mut bytes = [0; 3];
/// Decoder::new().decode(&[1, b'a'], &mut bytes)?;
/// assert_eq!(&bytes, b"aaa");
/// # Ok::<(), huffkraft::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Decoder {
    backend: Backend,
    reader: Reader,
}

impl Decoder {
    /// A decoder on the fastest backend.
    pub fn new() -> Self {
        Self::default()
    }

    /// Forces a backend. The results stay the same, errors included.
    #[must_use]
    pub fn with_backend(self, backend: Backend) -> Self {
        Self { backend, ..self }
    }

    /// Decodes `src`, which is exactly one block, into `dst`, which has exactly the original length.
    ///
    /// # Errors
    ///
    /// [`Error::BlockTooLong`] if `dst` is longer than [`MAX_LEN`](super::MAX_LEN), or an error that
    /// names how `src` breaks the format; `dst` then holds unspecified bytes. A block has no
    /// checksum, so damage that leaves it well formed gives other bytes rather than an error.
    /// [`Error::OutOfMemory`] if the decoder is not yet warm, and cannot get its scratch space.
    pub fn decode(&mut self, src: &[u8], dst: &mut [u8]) -> Result<(), Error> {
        check_len(dst.len())?;
        self.reader.read(self.backend, src, dst)
    }
}

impl fmt::Debug for Decoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").field("backend", &self.backend).finish_non_exhaustive()
    }
}
