//! A block as its frame stores it: where it is, its checksum, and what lies before its parts.

use super::digest::Digest;
use super::link::Link;
use crate::Error;
use crate::frame::header::{BlockHeader, CHECKSUM_LEN, FrameHeader, HEADER_LEN, checksum};
use crate::numbers::{Fault, Plan};
use crate::version::{Checksum, Plans};

/// The most bytes that [`BlockInfo::preamble`] reads.
#[cfg(feature = "std")]
pub(in crate::frame) const MAX_PREAMBLE_LEN: usize =
    crate::numbers::MAX_STORED_LEN + super::link::MAX_LINK_LEN;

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
    pub fn framed_len(&self) -> usize {
        self.header.framed_len(self.frame.checksums)
    }

    /// Reads the front of the block's `body`, which may be cut off after that, into `plan`.
    pub fn preamble<'a>(&self, mut body: &'a [u8], plan: &mut Plan) -> Result<Preamble<'a>, Error> {
        let (BlockHeader { width, flag, len, .. }, version) = (self.header, self.frame.version);
        let lists_plan = flag && version.allows().plans != Plans::None;
        plan.reserve()?;
        let first_has_header = if lists_plan {
            plan.read(version, width, len, &mut body).map_err(|fault| self.error_for(fault))?
        } else {
            plan.set_planes(width, len);
            flag
        };
        let link = match (plan.needs_base(), self.frame.base) {
            (false, _) => Ok(None),
            (true, true) => Link::read(&mut body, len).map(Some),
            (true, false) => Err(Fault::Invalid),
        };
        Ok(Preamble {
            lists_plan,
            first_has_header,
            link: link.map_err(|fault| self.error_for(fault))?,
            rest: body,
        })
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
pub(in crate::frame) struct Framed<'a> {
    pub info: BlockInfo,
    /// From the header to the checksum.
    pub bytes: &'a [u8],
}

impl<'a> Framed<'a> {
    /// What lies between the header and the checksum.
    pub(super) fn body(self) -> &'a [u8] {
        &self.bytes[HEADER_LEN..][..self.info.header.size]
    }

    /// Checks a checksum that covers the coded bytes.
    pub(super) fn check_coded(self) -> Result<(), Error> {
        let (BlockInfo { header, offset, .. }, bytes) = (self.info, self.bytes);
        self.check(Checksum::OfCoded, || checksum(&bytes[..HEADER_LEN + header.size], offset))
    }

    /// Checks a checksum that covers the original bytes.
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
    /// If it does, the bytes outside whole elements come next. If not, they follow the planes.
    pub(super) lists_plan: bool,
    pub(super) first_has_header: bool,
    pub link: Option<Link<'a>>,
    pub(super) rest: &'a [u8],
}
