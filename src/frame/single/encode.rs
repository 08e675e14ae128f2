//! Encodes one block of a frame: chooses its plan, and puts a header and a checksum around its body.

use super::body::Body;
use super::boundaries::MIN_PART_LEN;
use super::choice::{write_quickly, write_smallest};
use super::digest::Digest;
use super::lead::Lead;
use super::pairing::Pairing;
use super::planes::PlaneCoder;
use crate::Error;
use crate::block::Goal;
use crate::frame::buffer::Buffer;
use crate::frame::header::{CHECKSUM_LEN, HEADER_LEN, checksum, max_size};
use crate::frame::options::Options;
use crate::kernel::numbers::MAX_WIDTH;
use crate::numbers::{Effort, Look, Original, Plan, search, spare_len};
use crate::version::Checksum;

/// Room past its output, with which the block encoder takes its fastest path.
const CODEC_SLACK: usize = 1024;

/// The room in which a block of `len` bytes is encoded. The result is shorter.
pub(in crate::frame) const fn room_for(len: usize) -> usize {
    let parts = len / MIN_PART_LEN + MAX_WIDTH;
    HEADER_LEN + len + len / 4 + parts * (HEADER_LEN + max_size(0)) + CHECKSUM_LEN + CODEC_SLACK
}

/// Working memory. The options come with each call, so any encoder can take any block.
#[derive(Debug, Default)]
pub(in crate::frame) struct SingleEncoder {
    coder: PlaneCoder,
    plan: Plan,
    rivals: [Plan; 2],
    spare: Buffer,
    /// What a base has for the block.
    paired: Buffer,
}

/// There is nothing but scratch space to copy.
impl Clone for SingleEncoder {
    fn clone(&self) -> Self {
        Self::default()
    }
}

/// A block to encode, and how.
#[derive(Clone, Copy)]
pub(in crate::frame) struct Job<'a> {
    pub options: &'a Options,
    pub src: &'a [u8],
    /// The original bytes before it in its frame.
    pub offset: u64,
    pub pairing: Option<&'a Pairing>,
}

impl<'a> Job<'a> {
    /// Its block, and the block's link to the base.
    fn fetch(self, room: &'a mut Buffer) -> Result<(Original<'a>, &'a [u8]), Error> {
        let Self { src, offset, .. } = self;
        let (link, base) = self
            .pairing
            .map_or(Ok(Default::default()), |pairing| pairing.fetch(offset, src.len(), room))?;
        Ok((Original { bytes: src, offset, base }, link))
    }
}

impl SingleEncoder {
    /// Makes the block of `job` the `lead`, if that gives way to it.
    pub fn update(&mut self, lead: &mut Lead, job: Job<'_>) -> Result<(), Error> {
        let Job { options, src, offset, .. } = job;
        lead.plan.reserve()?;
        if lead.gives_way_to(offset, src.len()) {
            let (block, spare) =
                (job.fetch(&mut self.paired)?.0, self.spare.room(spare_len(src.len()))?);
            lead.found = search(&options.request(&Effort::QUICK), block, &mut lead.plan, spare);
            lead.look = Look::of(options.backend, block, &lead.plan, lead.found);
            lead.offset = Some(offset);
        }
        Ok(())
    }

    /// Writes the block of `job`, and returns its length. `dst` has at least what [`room_for`] gives.
    pub fn encode(&mut self, job: Job<'_>, lead: &Lead, dst: &mut [u8]) -> Result<usize, Error> {
        let Job { options, src, offset, .. } = job;
        let (frame, len) = (options.frame_header(), src.len());
        self.plan.reserve()?;
        let (block, link) = job.fetch(&mut self.paired)?;
        let mut body = Body {
            coder: &mut self.coder,
            plan: &mut self.plan,
            block,
            link,
            digest: Digest::new(options.backend, frame, offset),
            is_digested: false,
            spare: self.spare.room(spare_len(len))?,
            dst: &mut dst[HEADER_LEN..room_for(len)],
        };
        let header = match options.goal {
            Goal::Speed => write_quickly(&mut body, options, lead),
            Goal::Size => write_smallest(&mut body, options, lead, &mut self.rivals),
        }?;
        let header = match header.filter(|header| header.size <= max_size(len)) {
            Some(header) => header,
            // The plan and the parts' headers cost more than they saved.
            None => body.write_one_part()?,
        };
        let digest = body.digest;
        dst[..HEADER_LEN].copy_from_slice(&header.to_bytes());
        if let Some(covering) = frame.checksum() {
            let (coded, rest) = dst.split_at_mut(HEADER_LEN + header.size);
            rest[..CHECKSUM_LEN].copy_from_slice(&match covering {
                Checksum::OfCoded => checksum(coded, offset),
                Checksum::OfOriginal => digest.finish(coded),
            });
        }
        Ok(header.framed_len(frame.checksums))
    }

    /// Like [`Self::encode`], at the end of a buffer.
    pub fn append(&mut self, job: Job<'_>, lead: &Lead, dst: &mut Buffer) -> Result<(), Error> {
        let len = self.encode(job, lead, dst.room(room_for(job.src.len()))?)?;
        dst.commit(len);
        Ok(())
    }
}
