//! Writes a block's body by a plan: the plan itself, the edges, and the parts.

use super::digest::Digest;
use super::planes::PlaneCoder;
use crate::Error;
use crate::frame::header::BlockHeader;
use crate::frame::options::Options;
use crate::numbers::{Original, Plan, Unfit, Writer};
use crate::version::Plans;

/// One block, and the memory to code it in. It may be written several times, by one plan after another.
pub(super) struct Body<'a> {
    pub coder: &'a mut PlaneCoder,
    pub plan: &'a mut Plan,
    pub block: Original<'a>,
    /// To the base that the block's bytes are paired with, if any are.
    pub link: &'a [u8],
    /// Has the block's bytes once it `is_digested`, which it is after any write.
    pub digest: Digest,
    pub is_digested: bool,
    pub spare: &'a mut [u8],
    pub dst: &'a mut [u8],
}

impl Body<'_> {
    /// Returns the block's header, or `None` if the plan does not suit the block or makes too much of it.
    pub fn write(
        &mut self,
        options: &Options,
        numeric: bool,
    ) -> Result<Option<BlockHeader>, Error> {
        let lists_plan = options.compatibility.version().allows().plans != Plans::None;
        // The checksum goes with the first loop that reads the block, to share its wait for memory.
        let sweeps = !self.is_digested && !self.plan.is_plain() && self.plan.only_maps();
        if !self.is_digested && !sweeps {
            self.digest.add(self.block.bytes);
        }
        self.is_digested = true;
        let written = match self.plan.is_plain() {
            true => self.write_plain(options, numeric, lists_plan),
            false => self.write_numbers(options, numeric, lists_plan, sweeps),
        };
        let (width, len) = (self.plan.header_width(), self.block.bytes.len());
        match written {
            Ok((size, flag)) => Ok(Some(BlockHeader { width, flag, len, size })
                .filter(|_| self.plan.is_in_proportion(len))),
            Err(Error::BufferTooSmall) if sweeps => {
                self.digest =
                    Digest::new(options.backend, options.frame_header(), self.block.offset);
                self.digest.add(self.block.bytes);
                Ok(None)
            }
            Err(Error::BufferTooSmall) => Ok(None),
            Err(error) => Err(error),
        }
    }

    /// Writes the block as it is, after a write that came out too long. This never does.
    pub fn write_one_part(&mut self) -> Result<BlockHeader, Error> {
        let size = self.coder.codec.encode(self.block.bytes, self.dst)?;
        Ok(BlockHeader { width: 1, flag: false, len: self.block.bytes.len(), size })
    }

    /// Returns the size and the header's flag. One part needs no plan before it.
    fn write_plain(
        &mut self,
        options: &Options,
        numeric: bool,
        lists_plan: bool,
    ) -> Result<(usize, bool), Error> {
        let src = self.block.bytes;
        self.plan.set_planes(1, src.len());
        let gap =
            if lists_plan { write_preamble(self.plan, true, self.link, src, &mut []) } else { 0 };
        let (size, several) = self.coder.write_plain(options, numeric, src, gap, self.dst)?;
        if several && lists_plan {
            write_preamble(self.plan, true, self.link, src, self.dst);
        }
        Ok((size, several))
    }

    /// If it `sweeps`, the split into planes takes the checksum.
    fn write_numbers(
        &mut self,
        options: &Options,
        numeric: bool,
        lists_plan: bool,
        sweeps: bool,
    ) -> Result<(usize, bool), Error> {
        let (plan, src) = (&mut *self.plan, self.block.bytes);
        let whole = plan.elements(src.len());
        let (head, tail) = (&src[..whole.start], &src[whole.end..]);
        let mut digest = sweeps.then_some(&mut self.digest);
        digest.iter_mut().for_each(|digest| digest.add(head));

        let gap = if lists_plan { write_preamble(plan, false, self.link, src, &mut []) } else { 0 };
        let (preamble, parts) = self.dst.split_at_mut_checked(gap).ok_or(Error::BufferTooSmall)?;
        let mut planes = self.coder.writer(options, numeric, parts);
        let (mut left, mut error) = (plan.split_columns(), Error::BufferTooSmall);
        let input = self.block.column(options.backend, plan.width(), whole.start);
        let after_planes = if lists_plan { &[] } else { tail };
        plan.forward(input, self.spare, &mut |column, spare| {
            left -= 1;
            let result =
                planes.column(column, after_planes, left == 0, digest.as_deref_mut(), spare);
            result.map_err(|cause| {
                error = cause;
                Unfit
            })
        })
        .map_err(|Unfit| error)?;
        digest.into_iter().for_each(|digest| digest.add(tail));

        let (size, several) = planes.finish()?;
        write_preamble(plan, several, self.link, src, preamble);
        Ok((gap + size, lists_plan || several))
    }
}

/// Writes what fits of the plan, its link and the edges of `src`, and returns their length.
fn write_preamble(
    plan: &Plan,
    several_parts: bool,
    link: &[u8],
    src: &[u8],
    dst: &mut [u8],
) -> usize {
    let (mut writer, whole) = (Writer::new(dst), plan.elements(src.len()));
    plan.write(several_parts, &mut writer);
    writer.put_bytes(if plan.needs_base() { link } else { &[] });
    writer.put_bytes(&src[..whole.start]);
    writer.put_bytes(&src[whole.end..]);
    writer.len
}
