//! Writing tuples: one pass gathers them, and they and their escapes become two inner blocks.

use super::choice::{Choice, Known};
use super::shape::{Gathered, Header};
use crate::kernel::MAX_STEP;
use crate::{Backend, Error};

/// The margins of the tuples and the escapes, at both depths, come to fewer steps than this.
const MARGIN_STEPS: usize = 12;

/// Enough for any tuples of `len` bytes, and to nest them unless most bytes are escapes.
pub(in crate::block) const fn encoding_scratch_len(len: usize) -> usize {
    2 * len + MARGIN_STEPS * MAX_STEP
}

/// Writes `src` as `choice` says, and returns the block's length. `write_inner` gets the bytes of each
/// inner block, what is known of them, its output, and scratch space.
pub(in crate::block) fn encode(
    backend: Backend,
    choice: &Choice,
    src: &[u8],
    dst: &mut [u8],
    scratch: &mut [u8],
    mut write_inner: impl FnMut(&[u8], &Known, &mut [u8], &mut [u8]) -> Result<usize, Error>,
) -> Result<usize, Error> {
    let (shape, [of_tuples, of_escapes]) = (choice.shape, &choice.inner);
    let Gathered { tuples, escapes, scratch } =
        shape.gather(backend, src, scratch).ok_or(Error::BufferTooSmall)?;
    let (header, body) =
        dst.split_at_mut_checked(shape.header_len()).ok_or(Error::BufferTooSmall)?;
    let tuples_size = write_inner(tuples, of_tuples, body, scratch)?;
    let escapes_size = write_inner(escapes, of_escapes, &mut body[tuples_size..], scratch)?;
    Header { shape, escapes: escapes.len(), tuples_size }.write(header);
    Ok(header.len() + tuples_size + escapes_size)
}
