//! Asking for memory before it is needed.

/// Starts to fetch the line at an address, which may be any. Only x86-64 does so.
#[inline(always)]
pub(crate) fn prefetch(_at: *const u8) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    // SAFETY: every x86-64 CPU has it, and it does not fault at any address.
    unsafe {
        use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(_at.cast());
    }
}
