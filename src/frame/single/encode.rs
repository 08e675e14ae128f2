//! Encodes one block of a frame: splits it into planes, cuts those into parts, and codes each part.

use super::boundaries::{Boundaries, MIN_PART_LEN};
use super::width::{self, Width};
use crate::block::{self, Goal};
use crate::frame::buffer::Buffer;
use crate::frame::header::{CHECKSUM_LEN, HEADER_LEN, Header, checksum, max_size};
use crate::{Backend, Error, kernel};

/// Room past its output, with which the block encoder takes its fastest path.
const CODEC_SLACK: usize = 1024;

/// The room in which a block of `len` bytes is encoded. The result is shorter.
pub(in crate::frame) const fn room_for(len: usize) -> usize {
    let parts = len / MIN_PART_LEN + width::MAX;
    HEADER_LEN + len + parts * (HEADER_LEN + max_size(0)) + CHECKSUM_LEN + CODEC_SLACK
}

#[derive(Clone, Debug)]
pub(in crate::frame) struct Packer {
    pub codec: block::Encoder,
    pub backend: Backend,
    pub goal: Goal,
    pub width: Width,
    pub checksums: bool,
    boundaries: Boundaries,
    planes: Buffer,
}

impl Default for Packer {
    fn default() -> Self {
        Self {
            codec: block::Encoder::new(),
            backend: Backend::default(),
            goal: Goal::default(),
            width: Width::default(),
            checksums: true,
            boundaries: Boundaries::default(),
            planes: Buffer::default(),
        }
    }
}

impl Packer {
    /// Writes the block for `src`, which begins `offset` bytes into its frame, and returns its length.
    /// `dst` has at least the length that [`room_for`] gives.
    pub fn pack(&mut self, src: &[u8], offset: u64, dst: &mut [u8]) -> Result<usize, Error> {
        let mut header = self.encode_body(src, &mut dst[HEADER_LEN..])?;
        if header.size > max_size(src.len()) {
            // The parts' headers cost more than the parts saved.
            let size = self.codec.encode(src, &mut dst[HEADER_LEN..])?;
            header = Header { width: 1, more: false, size, ..header };
        }
        dst[..HEADER_LEN].copy_from_slice(&header.to_bytes());
        if self.checksums {
            let (covered, rest) = dst.split_at_mut(HEADER_LEN + header.size);
            rest[..CHECKSUM_LEN].copy_from_slice(&checksum(covered, offset));
        }
        Ok(header.record_len(self.checksums))
    }

    /// Like [`Self::pack`], at the end of a buffer.
    pub fn append(&mut self, src: &[u8], offset: u64, dst: &mut Buffer) -> Result<(), Error> {
        let len = self.pack(src, offset, dst.room(room_for(src.len()))?)?;
        dst.commit(len);
        Ok(())
    }

    fn encode_body(&mut self, src: &[u8], dst: &mut [u8]) -> Result<Header, Error> {
        let width = self.width.for_block(self.backend, self.goal, src);
        let mut rest = src;
        if width > 1 {
            let planes = self.planes.room(src.len())?;
            kernel::planes::split(self.backend, width, src, planes);
            rest = planes;
        }
        let lens = self.boundaries.part_lens(self.backend, self.goal, rest, width)?;
        let mut size = 0;
        for (i, &len) in lens[..lens.len() - 1].iter().enumerate() {
            let (header, body) = dst[size..].split_at_mut(HEADER_LEN);
            let coded = self.codec.encode(&rest[..len], body)?;
            let part = Header { width: 1, more: i + 2 < lens.len(), len, size: coded };
            header.copy_from_slice(&part.to_bytes());
            size += HEADER_LEN + coded;
            rest = &rest[len..];
        }
        size += self.codec.encode(rest, &mut dst[size..])?;
        Ok(Header { width, more: lens.len() > 1, len: src.len(), size })
    }
}
