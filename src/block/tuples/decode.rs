//! Reading tuples: both inner blocks go to scratch space, and one pass joins them.

use super::shape::Header;
use crate::block::input::check_padding;
use crate::kernel::MAX_STEP;
use crate::kernel::tuples::{ESCAPES_LEAD, spread};
use crate::{Backend, Error};

/// The margins of the tuples and the escapes, at both depths, come to fewer steps than this.
const MARGIN_STEPS: usize = 18;

/// At worst `len` bytes are pairs, which take half as many, and every one is an escape. An inner block
/// of at most half the length may then be the same again.
pub(in crate::block) const fn decoding_scratch_len(len: usize) -> usize {
    len * 9 / 4 + MARGIN_STEPS * MAX_STEP
}

/// Decodes the tuples block `src`. `read_inner` gets each inner block, its output, and scratch space.
pub(in crate::block) fn decode(
    backend: Backend,
    src: &[u8],
    dst: &mut [u8],
    scratch: &mut [u8],
    mut read_inner: impl FnMut(&[u8], &mut [u8], &mut [u8]) -> Result<(), Error>,
) -> Result<(), Error> {
    let (Header { shape, escapes: count, tuples_size }, len) = (Header::read(src)?, dst.len());
    let inner = src[shape.header_len()..].split_at_checked(tuples_size);
    let (coded_tuples, coded_escapes) = inner.ok_or(Error::Truncated)?;
    if count > len {
        return Err(Error::WrongEscapeCount);
    }
    let (tuples, escapes) = scratch.split_at_mut(shape.tuples_room(len));
    let (used, unused) = escapes[ESCAPES_LEAD..].split_at_mut(count.next_multiple_of(MAX_STEP));
    read_inner(coded_escapes, &mut used[..count], unused)?;
    let (whole, padding) = tuples.split_at_mut(shape.tuples_len(len));
    read_inner(coded_tuples, whole, unused)?;
    check_padding(whole, len * shape.bits)?;
    padding.fill(0);
    if spread(backend, shape.common(), tuples, escapes, count, dst) != count {
        // It may have taken bytes of an earlier block, which the caller must not see.
        dst.fill(0);
        return Err(Error::WrongEscapeCount);
    }
    Ok(())
}
