//! Writes a block's body by a plan: the plan itself, the edges, and the parts.

use super::planes::PlaneCoder;
use super::record::Digest;
use crate::Error;
use crate::frame::header::BlockHeader;
use crate::frame::options::Options;
use crate::numbers::{Column, Plan, Unfit, Writer};
use crate::version::Plans;

/// One block, and the memory to code it in.
pub(super) struct Body<'a> {
    pub coder: &'a mut PlaneCoder,
    pub src: &'a [u8],
    pub spare: &'a mut [u8],
    pub dst: &'a mut [u8],
}

impl Body<'_> {
    /// Returns the block's header, or `None` if the plan does not suit the block or makes too much of it. A
    /// `digest` is given the block's bytes, though not all of them in that case.
    pub fn write(
        &mut self,
        options: &Options,
        plan: &mut Plan,
        numeric: bool,
        digest: Option<&mut Digest>,
    ) -> Result<Option<BlockHeader>, Error> {
        let lists_plan = options.compatibility.version().allows().plans != Plans::None;
        let written = match plan.is_plain() {
            true => self.write_plain(options, plan, numeric, lists_plan, digest),
            false => self.write_numbers(options, plan, numeric, lists_plan, digest),
        };
        let (width, len) = (plan.width(), self.src.len());
        match written {
            Ok((size, flag)) => Ok(Some(BlockHeader { width, flag, len, size })),
            Err(Error::BufferTooSmall) => Ok(None),
            Err(error) => Err(error),
        }
    }

    /// Returns the size and the header's flag. One part needs no plan before it.
    fn write_plain(
        &mut self,
        options: &Options,
        plan: &Plan,
        numeric: bool,
        lists_plan: bool,
        digest: Option<&mut Digest>,
    ) -> Result<(usize, bool), Error> {
        digest.into_iter().for_each(|digest| digest.add(self.src));
        let gap = if lists_plan { write_preamble(plan, true, self.src, &mut []) } else { 0 };
        let (size, several) = self.coder.write_plain(options, numeric, self.src, gap, self.dst)?;
        if several && lists_plan {
            write_preamble(plan, true, self.src, self.dst);
        }
        Ok((size, several))
    }

    fn write_numbers(
        &mut self,
        options: &Options,
        plan: &mut Plan,
        numeric: bool,
        lists_plan: bool,
        mut digest: Option<&mut Digest>,
    ) -> Result<(usize, bool), Error> {
        let (src, whole) = (self.src, plan.elements(self.src.len()));
        let (head, tail) = (&src[..whole.start], &src[whole.end..]);
        // The checksum goes with the first loop that reads the block, to share its wait for memory.
        if let Some(digest) = digest.take_if(|_| !plan.only_maps()) {
            digest.add(src);
        }
        digest.iter_mut().for_each(|digest| digest.add(head));

        let gap = if lists_plan { write_preamble(plan, false, src, &mut []) } else { 0 };
        let (preamble, parts) = self.dst.split_at_mut_checked(gap).ok_or(Error::BufferTooSmall)?;
        let mut planes = self.coder.writer(options, numeric, parts);
        let (mut left, mut error) = (plan.split_columns(), Error::BufferTooSmall);
        let input = Column::new(options.backend, plan.width(), &src[whole]);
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

        let (size, several) = planes.finish();
        write_preamble(plan, several, src, preamble);
        Ok((gap + size, lists_plan || several))
    }
}

/// Writes what fits of the plan and the edges of `src`, and returns their length.
fn write_preamble(plan: &Plan, several_parts: bool, src: &[u8], dst: &mut [u8]) -> usize {
    let (mut writer, whole) = (Writer::new(dst), plan.elements(src.len()));
    plan.write(several_parts, &mut writer);
    writer.put_bytes(&src[..whole.start]);
    writer.put_bytes(&src[whole.end..]);
    writer.len
}
