//! Memory for tables, and for callers that may not allocate and cannot spare the time to clear any.

use alloc::boxed::Box;
use core::mem::MaybeUninit;

/// A table made directly on the heap, whatever its size.
pub(crate) fn boxed_array<T: Copy, const N: usize>(value: T) -> Box<[T; N]> {
    let Ok(array) = alloc::vec![value; N].try_into() else { unreachable!("the lengths agree") };
    array
}

#[repr(align(64))]
struct Aligned<const LEN: usize>(MaybeUninit<[u8; LEN]>);

/// Lends `work` some stack that starts on a cache line. It holds whatever was there before, so none
/// of it may reach an output.
#[inline(always)]
pub(crate) fn with_scratch<const LEN: usize, R>(work: impl FnOnce(&mut [u8; LEN]) -> R) -> R {
    let mut scratch = Aligned(MaybeUninit::uninit());
    work(settle(&mut scratch.0))
}

#[cfg(all(any(target_arch = "x86_64", target_arch = "aarch64"), not(miri)))]
#[inline(always)]
fn settle<const LEN: usize>(bytes: &mut MaybeUninit<[u8; LEN]>) -> &mut [u8; LEN] {
    // SAFETY: assembly that is given a pointer may write through it, so to the compiler this block
    // has stored some value in every byte. Any value is a valid `u8`.
    unsafe {
        core::arch::asm!("/* {0} */", in(reg) bytes.as_mut_ptr(), options(nostack, preserves_flags));
        bytes.assume_init_mut()
    }
}

#[cfg(not(all(any(target_arch = "x86_64", target_arch = "aarch64"), not(miri))))]
fn settle<const LEN: usize>(bytes: &mut MaybeUninit<[u8; LEN]>) -> &mut [u8; LEN] {
    bytes.write([0; LEN])
}
