//! The non-temporal stores of AVX2 and AVX-512, and the carry-less multiplication of AVX-512.

use super::shortcuts::{Line, STRIDE_LINES, Shortcuts};
use crate::kernel::cpu::{Avx2, Avx512, Simd, is_amd};
use bytemuck::cast;
use core::arch::x86_64::{
    __m256i, _mm256_stream_si256, _mm512_clmulepi64_epi128, _mm512_stream_si512,
};
use core::ptr::from_mut;

impl Shortcuts<32> for Avx2 {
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

impl Shortcuts<64> for Avx512 {
    const FOLDS: bool = true;

    #[inline(always)]
    fn fold(self, sum: [u8; 64], next: &[u8; 64]) -> [u8; 64] {
        const BITS: usize = 512 * STRIDE_LINES;
        // One for each word of a lane, whose products are 64 bits apart.
        const MOVERS: [[u64; 2]; 4] = [[mover(BITS + 32), mover(BITS - 32)]; 4];
        const XOR_OF_THREE: i32 = 0x96;
        let (sum, movers) = (cast(sum), cast(MOVERS));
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
