//! Encodes one block of a frame: splits it into planes, cuts those into parts, and codes each part.

use super::boundaries::{Boundaries, MIN_PART_LEN};
use super::width;
use crate::frame::buffer::Buffer;
use crate::frame::header::{BlockHeader, CHECKSUM_LEN, HEADER_LEN, checksum, max_size};
use crate::frame::options::Options;
use crate::{Error, block, kernel};

/// Room past its output, with which the block encoder takes its fastest path.
const CODEC_SLACK: usize = 1024;

/// The room in which a block of `len` bytes is encoded. The result is shorter.
pub(in crate::frame) const fn room_for(len: usize) -> usize {
    let parts = len / MIN_PART_LEN + width::MAX;
    HEADER_LEN + len + parts * (HEADER_LEN + max_size(0)) + CHECKSUM_LEN + CODEC_SLACK
}

/// Working memory. The options come with each call, so any encoder can take any block.
#[derive(Clone, Debug, Default)]
pub(in crate::frame) struct SingleEncoder {
    codec: block::Encoder,
    /// What `codec` is set to.
    codec_options: Option<Options>,
    boundaries: Boundaries,
    planes: Buffer,
}

impl SingleEncoder {
    /// Writes the block for `src`, which begins `offset` bytes into its frame, and returns its length.
    /// `dst` has at least the length that [`room_for`] gives.
    pub fn encode(
        &mut self,
        options: &Options,
        src: &[u8],
        offset: u64,
        dst: &mut [u8],
    ) -> Result<usize, Error> {
        self.set_up_codec(options);
        let frame = options.frame_header();
        let mut header = self.encode_body(options, src, &mut dst[HEADER_LEN..])?;
        if header.size > max_size(src.len()) {
            // The parts' headers cost more than the parts saved.
            let size = self.codec.encode(src, &mut dst[HEADER_LEN..])?;
            header = BlockHeader { width: 1, more: false, size, ..header };
        }
        dst[..HEADER_LEN].copy_from_slice(&header.to_bytes());
        if frame.checksums {
            let (covered, rest) = dst.split_at_mut(HEADER_LEN + header.size);
            rest[..CHECKSUM_LEN].copy_from_slice(&checksum(covered, offset));
        }
        Ok(header.record_len(frame.checksums))
    }

    /// Like [`Self::encode`], at the end of a buffer.
    pub fn append(
        &mut self,
        options: &Options,
        src: &[u8],
        offset: u64,
        dst: &mut Buffer,
    ) -> Result<(), Error> {
        let len = self.encode(options, src, offset, dst.room(room_for(src.len()))?)?;
        dst.commit(len);
        Ok(())
    }

    fn set_up_codec(&mut self, options: &Options) {
        if self.codec_options.replace(*options) != Some(*options) {
            self.codec = core::mem::take(&mut self.codec)
                .with_goal(options.goal)
                .with_layout(options.layout)
                .with_compatibility(options.compatibility)
                .with_backend(options.backend);
        }
    }

    fn encode_body(
        &mut self,
        options: &Options,
        src: &[u8],
        dst: &mut [u8],
    ) -> Result<BlockHeader, Error> {
        let width = width::for_block(options, src);
        let mut rest = src;
        if width > 1 {
            let planes = self.planes.room(src.len())?;
            kernel::planes::split(options.backend, width, src, planes);
            rest = planes;
        }
        let lens = self.boundaries.part_lens(options.backend, options.goal, rest, width)?;
        let mut size = 0;
        for (i, &len) in lens[..lens.len() - 1].iter().enumerate() {
            let (header, body) = dst[size..].split_at_mut(HEADER_LEN);
            let coded = self.codec.encode(&rest[..len], body)?;
            let part = BlockHeader { width: 1, more: i + 2 < lens.len(), len, size: coded };
            header.copy_from_slice(&part.to_bytes());
            size += HEADER_LEN + coded;
            rest = &rest[len..];
        }
        size += self.codec.encode(rest, &mut dst[size..])?;
        Ok(BlockHeader { width, more: lens.len() > 1, len: src.len(), size })
    }
}
