//! The memory that a coder keeps from block to block.

use super::limits::MAX_LEN;
use crate::Error;
use alloc::vec::Vec;

/// A coder that meets no longer blocks keeps only a little scratch space.
pub(super) const SHORT_LEN: usize = 4096;

/// The length of block to take memory for, so that it is taken at most twice.
pub(super) fn reserved_len(len: usize) -> usize {
    if len <= SHORT_LEN { SHORT_LEN } else { MAX_LEN }
}

/// Grows `buffer` to at least `len` items, and returns all of it.
pub(super) fn grown<T: Clone + Default>(buffer: &mut Vec<T>, len: usize) -> &mut [T] {
    if buffer.len() < len {
        buffer.reserve_exact(len - buffer.len());
        buffer.resize(len, T::default());
    }
    buffer
}

/// The bytes that [`aligned`] may skip.
const LINE: usize = 64;

/// At least `needed` bytes of `buffer` that start on a cache line, so that whole steps do not straddle
/// lines. Memory is taken for `reserved` bytes, but only what is needed gets cleared.
#[inline(always)]
pub(super) fn aligned(
    buffer: &mut Vec<u8>,
    reserved: usize,
    needed: usize,
) -> Result<&mut [u8], Error> {
    reserve(buffer, reserved)?;
    let buffer = grown(buffer, needed + LINE);
    let skip = buffer.as_ptr().addr().wrapping_neg() % LINE;
    Ok(&mut buffer[skip..])
}

/// Takes the memory for [`aligned`].
#[inline]
pub(super) fn reserve(buffer: &mut Vec<u8>, len: usize) -> Result<(), Error> {
    buffer
        .try_reserve_exact((len + LINE).saturating_sub(buffer.len()))
        .map_err(|_| Error::OutOfMemory)
}
