//! Encodes one block of a frame: runs its passes, cuts what they make into parts, and codes each part.

use super::boundaries::{Boundaries, MIN_PART_LEN};
use super::parts;
use super::record::Digest;
use crate::Error;
use crate::block::{self, Goal};
use crate::frame::buffer::Buffer;
use crate::frame::header::{BlockHeader, CHECKSUM_LEN, HEADER_LEN, checksum, max_size};
use crate::frame::options::Options;
use crate::kernel::numbers::MAX_WIDTH;
use crate::numbers::{DETECTION_LEN, MAX_PASSES_LEN, Passes, Streams, detect, room_len, transform};
use crate::version::{Checksum, Plans};

/// Room past its output, with which the block encoder takes its fastest path.
const CODEC_SLACK: usize = 1024;

/// The room in which a block of `len` bytes is encoded. The result is shorter.
pub(in crate::frame) const fn room_for(len: usize) -> usize {
    let streams_len = len + len.div_ceil(8);
    let parts = streams_len / MIN_PART_LEN + MAX_WIDTH + 1;
    let body = MAX_PASSES_LEN + 1 + streams_len + parts * (HEADER_LEN + max_size(0));
    HEADER_LEN + body + CHECKSUM_LEN + CODEC_SLACK
}

/// Working memory. The options come with each call, so any encoder can take any block.
#[derive(Clone, Debug, Default)]
pub(in crate::frame) struct SingleEncoder {
    codec: block::Encoder,
    boundaries: Boundaries,
    /// The streams, and then room for detection and the passes.
    work: Buffer,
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
        let (frame, body) = (options.frame_header(), &mut dst[HEADER_LEN..]);
        // This comes first, as it fetches the block faster than a sample's scattered loads would.
        let mut digest = Digest::new(frame, offset);
        digest.add(src);
        let detection = detect(options.request(), src, self.work.room(work_len(src.len()))?);
        let plan = Plan { options: *options, passes: detection.passes, numeric: detection.numeric };
        let mut header = match detection.rivals.iter().any(Option::is_some) {
            true => self.encode_smallest(plan, detection.rivals.into_iter().flatten(), src, body),
            false => self.encode_body(plan, src, body),
        }?;
        if header.size > max_size(src.len()) {
            // The passes and the parts' headers cost more than they saved.
            let size = self.codec.encode(src, body)?;
            header = BlockHeader { width: 1, more: false, size, ..header };
        }
        dst[..HEADER_LEN].copy_from_slice(&header.to_bytes());
        if frame.checksums {
            let (coded, rest) = dst.split_at_mut(HEADER_LEN + header.size);
            rest[..CHECKSUM_LEN].copy_from_slice(&match frame.version.allows().checksum {
                Checksum::OfCoded => checksum(coded, offset),
                Checksum::OfOriginal => digest.finish(coded),
            });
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

    /// Encodes with the passes of `plan` or of one of its `rivals`, whichever a quick try finds smallest.
    fn encode_smallest(
        &mut self,
        plan: Plan,
        rivals: impl Iterator<Item = Passes>,
        src: &[u8],
        dst: &mut [u8],
    ) -> Result<BlockHeader, Error> {
        let options = Options { goal: Goal::Speed, ..plan.options };
        let (mut quick, mut least) = (Plan { options, ..plan }, usize::MAX);
        for passes in [plan.passes].into_iter().chain(rivals) {
            let size = self.encode_body(Plan { passes, ..quick }, src, dst)?.size;
            if size < least {
                (quick.passes, least) = (passes, size);
            }
        }
        let header = self.encode_body(Plan { passes: quick.passes, ..plan }, src, dst)?;
        // Estimates can cut a skewed plane into too many parts.
        if header.size <= least { Ok(header) } else { self.encode_body(quick, src, dst) }
    }

    fn encode_body(
        &mut self,
        Plan { options, mut passes, numeric }: Plan,
        src: &[u8],
        dst: &mut [u8],
    ) -> Result<BlockHeader, Error> {
        let Options { backend, goal, layout, compatibility, .. } = options;
        self.codec.set(block::Options { backend, layout, goal, compatibility, thrifty: numeric });
        let (len, whole) = (src.len(), passes.elements(src.len()));
        let (head, tail) = (&src[..whole.start], &src[whole.end..]);
        let lists_passes = compatibility.version().allows().plans != Plans::None;
        let (mut bytes, mut streams) = (src, Streams::of(&passes, len));
        if !passes.is_plain() {
            let (room, work) = self.work.room(work_len(len))?.split_at_mut(room_len(len));
            transform(backend, &mut passes, &src[whole.clone()], work, room);
            streams = Streams::of(&passes, whole.len());
            room[streams.len()..][..tail.len()].copy_from_slice(tail);
            bytes = &room[..streams.len() + if lists_passes { 0 } else { tail.len() }];
        }
        let stretches = self.boundaries.find(&options, numeric, streams, bytes)?;
        let (mut more, mut size) = (stretches.len() > 1, 0);
        if lists_passes && (more || !passes.is_plain()) {
            size = passes.write(dst);
            for field in [&[u8::from(more)], head, tail] {
                dst[size..][..field.len()].copy_from_slice(field);
                size += field.len();
            }
            more = true;
        }
        size += parts::write(&mut self.codec, stretches, bytes, &mut dst[size..])?;
        Ok(BlockHeader { width: passes.width(), more, len, size })
    }
}

/// How one block is to be coded.
#[derive(Clone, Copy)]
struct Plan {
    options: Options,
    passes: Passes,
    /// Whether its bytes are numbers, for which size counts for more than it does for other bytes.
    numeric: bool,
}

fn work_len(len: usize) -> usize {
    (2 * room_len(len)).max(DETECTION_LEN)
}
