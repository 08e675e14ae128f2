//! Reading tuples: both inner blocks go to scratch space, and one pass joins them.

use super::shape::{Header, Nesting};
use crate::block::bytewise;
use crate::block::form::Form;
use crate::block::input::check_padding;
use crate::block::scratch::{aligned, reserve, reserved_len};
use crate::kernel::MAX_STEP;
use crate::kernel::tuples::{ESCAPES_LEAD, spread};
use crate::{Backend, Error};
use alloc::vec::Vec;

/// Pairs and an escape for every byte, then the same for half as many bytes, and their margins.
const fn scratch_len(len: usize) -> usize {
    len * 9 / 4 + 18 * MAX_STEP
}

#[derive(Clone, Default)]
pub(in crate::block) struct Decoder {
    bytewise: bytewise::Decoder,
    scratch: Vec<u8>,
}

impl Decoder {
    #[inline]
    pub(in crate::block) fn decode(
        &mut self,
        backend: Backend,
        src: &[u8],
        dst: &mut [u8],
    ) -> Result<(), Error> {
        match Form::of(src)? {
            Form::Tuples => {
                let [reserved, needed] = [reserved_len(dst.len()), dst.len()].map(scratch_len);
                let scratch = aligned(&mut self.scratch, reserved, needed)?;
                let mut walk = Walk { backend, bytewise: &mut self.bytewise };
                walk.read_tuples(Nesting::OUTERMOST, src, dst, scratch)
            }
            form => {
                if form == Form::Pivot {
                    // The same writer's next block may be tuples, and by then this is a warm decoder.
                    reserve(&mut self.scratch, scratch_len(reserved_len(dst.len())))?;
                }
                self.bytewise.decode(backend, form, src, dst)
            }
        }
    }
}

struct Walk<'a> {
    backend: Backend,
    bytewise: &'a mut bytewise::Decoder,
}

impl Walk<'_> {
    fn read(
        &mut self,
        nesting: Nesting,
        src: &[u8],
        dst: &mut [u8],
        scratch: &mut [u8],
    ) -> Result<(), Error> {
        match Form::of(src)? {
            Form::Tuples if !nesting.allows_tuples(dst.len()) => Err(Error::NestedTooDeep),
            Form::Tuples => self.read_tuples(nesting, src, dst, scratch),
            form => self.bytewise.decode(self.backend, form, src, dst),
        }
    }

    fn read_tuples(
        &mut self,
        nesting: Nesting,
        src: &[u8],
        dst: &mut [u8],
        scratch: &mut [u8],
    ) -> Result<(), Error> {
        let (Header { shape, escapes: count, tuples_size }, len) = (Header::read(src)?, dst.len());
        let inner = src[shape.header_len()..].split_at_checked(tuples_size);
        let (coded_tuples, coded_escapes) = inner.ok_or(Error::Truncated)?;
        if count > len {
            return Err(Error::WrongEscapeCount);
        }
        let (tuples, escapes) = scratch.split_at_mut(shape.tuples_room(len));
        let (used, unused) = escapes[ESCAPES_LEAD..].split_at_mut(count.next_multiple_of(MAX_STEP));
        self.read(nesting.inside(len), coded_escapes, &mut used[..count], unused)?;
        let (whole, padding) = tuples.split_at_mut(shape.tuples_len(len));
        self.read(nesting.inside(len), coded_tuples, whole, unused)?;
        check_padding(whole, len * shape.bits)?;
        padding.fill(0);
        if spread(self.backend, shape.common(), tuples, escapes, count, dst) != count {
            // It may have taken bytes of an earlier block, which the caller must not see.
            dst.fill(0);
            return Err(Error::WrongEscapeCount);
        }
        Ok(())
    }
}
