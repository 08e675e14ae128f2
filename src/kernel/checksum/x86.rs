//! The non-temporal stores and the carry-less multiplications of AVX2 and AVX-512.

use super::shortcuts::{Line, STRIDE_LINES, Shortcuts};
use crate::kernel::cpu::{Avx2, Avx512, Simd, is_amd, multiplies_widely};
use bytemuck::cast;
use core::arch::x86_64::{
    __m128i, __m256i, _MM_HINT_T1, _mm_clmulepi64_si128, _mm256_stream_si256,
    _mm512_clmulepi64_epi128, _mm512_stream_si512,
};
use core::ptr::from_mut;

impl Shortcuts<32> for Avx2 {
    /// This folds one lane at a time, so `crc32fast` is quicker on a CPU that can do several.
    #[inline(always)]
    fn folds(self) -> bool {
        !multiplies_widely()
    }

    #[inline(always)]
    fn fold(self, sum: [u8; 64], next: &[u8; 64]) -> [u8; 64] {
        let (mut lanes, sse2): ([__m128i; 4], _) = (cast(sum), self.0.sse2);
        for (lane, next) in lanes.iter_mut().zip(next.as_chunks::<16>().0) {
            // SAFETY: `detect` found PCLMULQDQ.
            let (first, second) = unsafe {
                (
                    _mm_clmulepi64_si128::<0x00>(*lane, cast(MOVERS)),
                    _mm_clmulepi64_si128::<0x11>(*lane, cast(MOVERS)),
                )
            };
            *lane = sse2._mm_xor_si128(sse2._mm_xor_si128(first, cast(*next)), second);
        }
        cast(lanes)
    }

    /// Only as far as the second-level cache, which is the quicker way on Skylake.
    #[inline(always)]
    fn fetch(self, at: *const u8) {
        self.0.sse._mm_prefetch::<_MM_HINT_T1>(at.cast());
    }

    /// The gain needs about 60 lines in flight at once. Intel's cores are reported to hold 16 at most, and
    /// Skylake loses about 6% by it.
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
        self.0.sse._mm_sfence();
    }
}

/// What moves a word of a message `bits` nearer to its end: x^bits modulo the CRC's polynomial. As in the
/// CRC itself, the highest power comes first, and then a product is one bit short, hence the shift.
const fn mover(bits: usize) -> u64 {
    const POLYNOMIAL: u32 = 0xEDB8_8320;
    let (mut power, mut left) = (1u32 << 31, bits);
    while left > 0 {
        power = power >> 1 ^ (POLYNOMIAL * (power & 1));
        left -= 1;
    }
    (power as u64) << 1
}

/// They move a lane on by a stride. There is one for each of its words, whose products are 64 bits apart.
const MOVERS: [u64; 2] = [mover(512 * STRIDE_LINES + 32), mover(512 * STRIDE_LINES - 32)];

impl Shortcuts<64> for Avx512 {
    #[inline(always)]
    fn folds(self) -> bool {
        true
    }

    #[inline(always)]
    fn fold(self, sum: [u8; 64], next: &[u8; 64]) -> [u8; 64] {
        const XOR_OF_THREE: i32 = 0x96;
        let (sum, movers) = (cast(sum), cast([MOVERS; 4]));
        // SAFETY: `detect` found VPCLMULQDQ.
        let (first, second) = unsafe {
            (
                _mm512_clmulepi64_epi128::<0x00>(sum, movers),
                _mm512_clmulepi64_epi128::<0x11>(sum, movers),
            )
        };
        cast(self.f._mm512_ternarylogic_epi64::<XOR_OF_THREE>(first, second, self.load(next)))
    }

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
