//! A block as its frame stores it: where it is, its checksum, and what lies before its parts.

use crate::Error;
use crate::frame::header::{BlockHeader, CHECKSUM_LEN, FrameHeader, HEADER_LEN, checksum};
use crate::numbers::{Fault, Passes};
use crate::version::{Checksum, Plans};

/// What is known of a block before its contents are read.
#[derive(Clone, Copy, Debug)]
pub(in crate::frame) struct BlockInfo {
    pub header: BlockHeader,
    pub frame: FrameHeader,
    /// Counted from 1, through all the frames of the input.
    pub number: u64,
    /// The number of original bytes before it in its frame.
    pub offset: u64,
}

impl BlockInfo {
    pub fn record_len(&self) -> usize {
        self.header.record_len(self.frame.checksums)
    }

    /// Reads the front of the block's `body`, which may be cut off after its passes and their end.
    pub fn preamble<'a>(&self, mut body: &'a [u8]) -> Result<Preamble<'a>, Error> {
        let BlockHeader { width, more, len, .. } = self.header;
        if self.frame.version.allows().plans == Plans::None || !more {
            return Ok(Preamble {
                passes: Passes::planes(width),
                has_edges: false,
                more,
                rest: body,
            });
        }
        let passes = Passes::read(width, len, &mut body).map_err(|fault| self.error_for(fault))?;
        let (&end, rest) = body.split_first().ok_or(self.error_for(Fault::Invalid))?;
        Ok(Preamble { passes, has_edges: true, more: end == 1, rest })
    }

    pub(super) fn error_for(&self, fault: Fault) -> Error {
        match fault {
            Fault::Unknown(pass) => Error::UnknownPass { block: self.number, pass },
            Fault::Invalid => Error::InvalidPass { block: self.number },
        }
    }
}

/// A block as its frame stores it.
#[derive(Clone, Copy, Debug)]
pub(in crate::frame) struct Record<'a> {
    pub info: BlockInfo,
    /// From the header to the checksum.
    pub bytes: &'a [u8],
}

impl<'a> Record<'a> {
    /// What lies between the header and the checksum.
    pub(super) fn body(self) -> &'a [u8] {
        &self.bytes[HEADER_LEN..][..self.info.header.size]
    }

    /// Checks a checksum of version 1, which covers the coded bytes.
    pub(super) fn check_coded(self) -> Result<(), Error> {
        let (BlockInfo { header, offset, .. }, bytes) = (self.info, self.bytes);
        self.check(Checksum::OfCoded, || checksum(&bytes[..HEADER_LEN + header.size], offset))
    }

    /// Checks a checksum of version 2.
    pub(super) fn check_original(self, digest: Digest) -> Result<(), Error> {
        self.check(Checksum::OfOriginal, || {
            digest.finish(&self.bytes[..HEADER_LEN + self.info.header.size])
        })
    }

    fn check(
        self,
        covering: Checksum,
        expected: impl FnOnce() -> [u8; CHECKSUM_LEN],
    ) -> Result<(), Error> {
        let BlockInfo { frame, number, .. } = self.info;
        if frame.checksum() == Some(covering) && !self.bytes.ends_with(&expected()) {
            return Err(Error::ChecksumMismatch { block: number });
        }
        Ok(())
    }
}

/// What a body says before its parts.
pub(in crate::frame) struct Preamble<'a> {
    pub passes: Passes,
    /// Whether the bytes outside whole elements come next. If not, they follow the planes.
    pub(super) has_edges: bool,
    /// Whether the first part has a header.
    pub(super) more: bool,
    pub(super) rest: &'a [u8],
}

/// The checksum of version 2, taken in pieces while they are in the cache. In other frames it does nothing.
pub(super) struct Digest(Option<crc32fast::Hasher>);

impl Digest {
    /// For a block that begins `offset` bytes into its frame.
    pub(super) fn new(frame: FrameHeader, offset: u64) -> Self {
        let mut digest =
            Self((frame.checksum() == Some(Checksum::OfOriginal)).then(Default::default));
        digest.add(&offset.to_le_bytes());
        digest
    }

    /// For bytes whose checksum is taken later.
    pub(super) fn idle() -> Self {
        Self(None)
    }

    pub(super) fn add(&mut self, bytes: &[u8]) {
        self.0.iter_mut().for_each(|hasher| hasher.update(bytes));
    }

    /// `coded` is the block's header and body.
    pub(super) fn finish(mut self, coded: &[u8]) -> [u8; CHECKSUM_LEN] {
        /// Some fields can change without changing the original, such as the lengths of unused symbols.
        /// Most lie this near the front, which costs next to nothing to cover.
        const COVERED_LEN: usize = 1024;
        self.add(&coded[..coded.len().min(COVERED_LEN)]);
        self.0.map_or(0, crc32fast::Hasher::finalize).to_le_bytes()
    }
}
