//! A base as the caller gives it.

use alloc::sync::Arc;
use core::fmt;
use core::panic::AssertUnwindSafe;
use std::io::{self, ErrorKind};

use crate::Error;
use crate::frame::decoder::Decoder;
use crate::frame::encoder::Encoder;
use crate::frame::header::{FrameHeader, HEADER_LEN};
use crate::frame::io::ReadAt;
use crate::frame::single::{BaseBytes, BaseId, SharedBase};

/// An earlier file to code against, such as the model that a fine-tune began from. Clones share it.
///
/// Each block takes the smaller of itself and its difference from the base, and a decoder needs the same base.
/// Bytes are paired by offset. With the `safetensors` feature, two such files are paired by their tensors.
///
/// ```
/// use huffkraft::frame::{Base, Decoder, Encoder};
///
/// let old: Vec<u8> = (0..100_000u32).flat_map(|i| i.wrapping_mul(i).wrapping_mul(2_654_435_761).to_le_bytes()).collect();
/// let mut new = old.clone();
/// new[5000] ^= 1;
///
/// let base = Base::new(old)?;
/// let frame = Encoder::new().with_base(base.clone()).encode_to_vec(&new)?;
/// assert!(frame.len() < 500);
/// assert_eq!(Decoder::new().with_base(base).decode_to_vec(&frame)?, new);
/// assert_eq!(huffkraft::decompress(&frame), Err(huffkraft::Error::MissingBase { block: 1 }));
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Base(SharedBase);

impl Base {
    /// A base of these `bytes`, which must not change. If they are frames, it is of their original bytes.
    ///
    /// # Errors
    ///
    /// Those of `bytes`. For frames also one that holds an [`Error`], such as [`Error::BaseNeedsBase`].
    pub fn new(bytes: impl ReadAt + Send + Sync + 'static) -> io::Result<Self> {
        let mut front = [0; HEADER_LEN];
        if bytes.size()? >= HEADER_LEN as u64 {
            bytes.read_exact_at(&mut front, 0)?;
        }
        if let Err(Error::NotAFrame { .. }) = FrameHeader::parse(&front) {
            return Self::of_original(bytes);
        }
        let frames = Decoder::new().with_zero_padding(true).into_shared_reader(bytes)?;
        if frames.needed_base()?.is_some() {
            Err(Error::BaseNeedsBase.into())
        } else {
            Self::of_original(frames)
        }
    }

    fn of_original(bytes: impl ReadAt + Send + Sync + 'static) -> io::Result<Self> {
        Ok(Self(Arc::new(Source { size: bytes.size()?, bytes: AssertUnwindSafe(bytes) })))
    }

    /// What a frame that needs this base says of it.
    ///
    /// # Errors
    ///
    /// [`Error::UnreadableBase`].
    pub fn id(&self) -> Result<BaseId, Error> {
        BaseId::of(&*self.0)
    }
}

impl Encoder {
    /// Codes each block against `base` where that makes it smaller.
    ///
    /// Encoding then fails with [`Error::BaseNotAllowed`] without checksums, or under the compatibility 0.1 or 0.2.
    #[must_use]
    pub fn with_base(mut self, base: Base) -> Self {
        (self.options.has_base, self.base) = (true, Some(base.0));
        self
    }
}

impl Decoder {
    /// Gives the base that frames were coded against. Frames that need none decode as before.
    #[must_use]
    pub fn with_base(mut self, base: Base) -> Self {
        self.set_base(Some(base.0));
        self
    }
}

struct Source<R> {
    /// A read changes nothing here, so a panic in one leaves nothing broken.
    bytes: AssertUnwindSafe<R>,
    size: u64,
}

impl<R: ReadAt + Send + Sync> BaseBytes for Source<R> {
    fn size(&self) -> u64 {
        self.size
    }

    fn read(&self, dst: &mut [u8], offset: u64) -> Result<(), Error> {
        loop {
            return match self.bytes.read_exact_at(dst, offset) {
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                Err(error) if error.kind() == ErrorKind::OutOfMemory => Err(Error::OutOfMemory),
                result => {
                    result.map_err(|error| Error::UnreadableBase { os_error: error.raw_os_error() })
                }
            };
        }
    }
}

impl<R> fmt::Debug for Source<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} bytes", self.size)
    }
}
