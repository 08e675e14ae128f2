//! Encodes one block of a frame: chooses its plan, and puts a header and a checksum around its body.

use super::body::Body;
use super::boundaries::MIN_PART_LEN;
use super::planes::PlaneCoder;
use super::record::Digest;
use crate::Error;
use crate::block::Goal;
use crate::frame::buffer::Buffer;
use crate::frame::header::{BlockHeader, CHECKSUM_LEN, HEADER_LEN, checksum, max_size};
use crate::frame::options::Options;
use crate::kernel::numbers::MAX_WIDTH;
use crate::numbers::{DETECTION_LEN, Plan, detect, taken_len};
use crate::version::Checksum;

/// Room past its output, with which the block encoder takes its fastest path.
const CODEC_SLACK: usize = 1024;

/// The room in which a block of `len` bytes is encoded. The result is shorter.
pub(in crate::frame) const fn room_for(len: usize) -> usize {
    let parts = len / MIN_PART_LEN + MAX_WIDTH;
    HEADER_LEN + len + len / 4 + parts * (HEADER_LEN + max_size(0)) + CHECKSUM_LEN + CODEC_SLACK
}

/// Working memory. The options come with each call, so any encoder can take any block.
#[derive(Clone, Debug, Default)]
pub(in crate::frame) struct SingleEncoder {
    coder: PlaneCoder,
    plan: Plan,
    spare: Buffer,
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
        let (frame, len) = (options.frame_header(), src.len());
        let spare = self.spare.room((5 * taken_len(len) + 2048).max(DETECTION_LEN))?;
        let detection = detect(options.request(), src, spare);
        self.plan.reserve()?;
        let (plan, numeric) = (&mut self.plan, detection.numeric);
        let body = &mut dst[HEADER_LEN..room_for(len)];
        let mut body = Body { coder: &mut self.coder, src, spare, dst: body };
        let quick = Options { goal: Goal::Speed, ..*options };
        let (mut best, mut least) = (detection.passes, usize::MAX);
        if detection.rivals.iter().any(Option::is_some) {
            for passes in [best].into_iter().chain(detection.rivals.into_iter().flatten()) {
                passes.write_to(plan);
                let size = body.write(&quick, plan, numeric, None)?.map_or(usize::MAX, |h| h.size);
                if size < least {
                    (best, least) = (passes, size);
                }
            }
        }
        best.write_to(plan);
        let mut digest = Digest::new(options.backend, frame, offset);
        let mut header = body.write(options, plan, numeric, Some(&mut digest))?;
        if header.is_none() {
            digest = Digest::new(options.backend, frame, offset);
            digest.add(src);
        }
        if header.is_some_and(|header| header.size > least) {
            // Estimates can cut a skewed plane into too many parts.
            header = body.write(&quick, plan, numeric, None)?;
        }
        let header = match header.filter(|header| header.size <= max_size(len)) {
            Some(header) => header,
            // The plan and the parts' headers cost more than they saved.
            None => BlockHeader {
                width: 1,
                flag: false,
                len,
                size: body.coder.codec.encode(src, body.dst)?,
            },
        };
        dst[..HEADER_LEN].copy_from_slice(&header.to_bytes());
        if let Some(covering) = frame.checksum() {
            let (coded, rest) = dst.split_at_mut(HEADER_LEN + header.size);
            rest[..CHECKSUM_LEN].copy_from_slice(&match covering {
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
}
