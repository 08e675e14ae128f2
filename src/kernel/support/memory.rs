//! Memory for tables, and for callers that may not allocate and cannot spare the time to clear any.

use super::unwritten::lend;
use alloc::{boxed::Box, vec::Vec};
use core::mem::MaybeUninit;

/// A table made directly on the heap, whatever its size.
pub(crate) fn boxed_array<T: Copy, const N: usize>(value: T) -> Box<[T; N]> {
    let Ok(array) = alloc::vec![value; N].try_into() else { unreachable!("the lengths agree") };
    array
}

/// `len` bytes of the heap, or `None` if they cannot be had. They hold whatever was there before, so
/// each must be overwritten, and [checked](super::check_written), before anyone sees it.
pub(crate) fn uncleared_vec(len: usize) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(len).ok()?;
    lend(&mut bytes.spare_capacity_mut()[..len]);
    // SAFETY: there is room for `len` bytes, and `lend` has given each a value.
    unsafe { bytes.set_len(len) };
    Some(bytes)
}

#[repr(align(64))]
struct Aligned<const LEN: usize>([MaybeUninit<u8>; LEN]);

/// Lends `work` some stack that starts on a cache line. It holds whatever was there before, so none
/// of it may reach an output.
#[inline(always)]
pub(crate) fn with_scratch<const LEN: usize, R>(work: impl FnOnce(&mut [u8; LEN]) -> R) -> R {
    // Built at run time, it would take twice the stack in an unoptimised build.
    let mut scratch = const { Aligned([MaybeUninit::uninit(); LEN]) };
    work(lend(&mut scratch.0).first_chunk_mut().expect("it has that length"))
}
