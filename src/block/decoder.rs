//! Reading a block's form and header, and handing it to its layout.

use super::byte_code::ByteCode;
use super::form::Form;
use super::input::{check_end, check_len};
use super::{header, pivot, streams};
use crate::{Backend, Error};
use core::fmt;

/// Decodes blocks of every layout. It owns its scratch space, under 512 KiB, so keep one for many.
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
    streams: streams::Decoder,
    pivot: pivot::Coder,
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
    pub fn decode(&mut self, src: &[u8], dst: &mut [u8]) -> Result<(), Error> {
        check_len(dst.len())?;
        let (&first_byte, body) = src.split_first().ok_or(Error::Truncated)?;
        match Form::of(first_byte)? {
            Form::Stored => check_end(body, 8 * dst.len()).map(|()| dst.copy_from_slice(body)),
            Form::Repeated => check_end(body, 8).map(|()| dst.fill(body[0])),
            form => {
                let mut code = ByteCode::new();
                let position = header::read(self.backend, src, &mut code)?;
                match form {
                    Form::Pivot => self.pivot.decode(self.backend, &code, src, position, dst),
                    _ => self.streams.decode(self.backend, &code, src, position, dst),
                }
            }
        }
    }
}

impl fmt::Debug for Decoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").field("backend", &self.backend).finish_non_exhaustive()
    }
}
