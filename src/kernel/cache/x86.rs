//! The non-temporal stores of AVX2 and AVX-512.

use super::stores::{Line, Stores};
use crate::kernel::cpu::{Avx2, Avx512, Simd, is_amd};
use core::arch::x86_64::{__m256i, _mm_sfence, _mm256_stream_si256, _mm512_stream_si512};
use core::ptr::from_mut;

impl Stores<32> for Avx2 {
    /// The gain needs about 60 lines in flight at once. Intel's cores are reported to hold 16 at most.
    #[inline(always)]
    fn bypass_pays(self) -> bool {
        is_amd()
    }

    #[inline(always)]
    unsafe fn store_past_cache(self, bytes: &[u8; 64], to: &mut Line) {
        let to = from_mut(to).cast::<__m256i>();
        for (nth, half) in bytes.as_chunks().0.iter().enumerate() {
            // SAFETY: `detect` found AVX, each half of a line is aligned, and the caller will fence.
            unsafe { _mm256_stream_si256(to.add(nth), self.load(half)) };
        }
    }

    #[inline(always)]
    fn fence(self) {
        // SAFETY: every x86-64 CPU has it.
        unsafe { _mm_sfence() };
    }
}

impl Stores<64> for Avx512 {
    #[inline(always)]
    fn bypass_pays(self) -> bool {
        self.narrow.bypass_pays()
    }

    #[inline(always)]
    unsafe fn store_past_cache(self, bytes: &[u8; 64], to: &mut Line) {
        // SAFETY: `detect` found AVX-512, a line is aligned, and the caller will fence.
        unsafe { _mm512_stream_si512(from_mut(to).cast(), self.load(bytes)) };
    }

    #[inline(always)]
    fn fence(self) {
        self.narrow.fence();
    }
}
