//! The lanes of x86-64 without AVX2.
//!
//! It asks for the level x86-64-v2, which virtual machines offer as a whole: SSSE3 for shuffles,
//! SSE4.1 for blends, and POPCNT, on which every step of a merge waits.

use super::lanes::Lanes;
use bytemuck::cast;
use core::arch::x86_64::__m128i;
use pulp::x86::V2;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Sse4(V2);

impl Sse4 {
    pub(crate) fn detect() -> Option<Self> {
        V2::try_new().map(Self)
    }
}

impl Lanes for Sse4 {
    type Lane = __m128i;
    const MAX_ROWS: usize = 8;

    #[inline(always)]
    fn with_features<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "ssse3,sse4.1,sse4.2,popcnt")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: a `V2` proves all of these features.
        unsafe { enabled(work) }
    }

    #[inline(always)]
    fn repeat(self, byte: u8) -> __m128i {
        self.0.sse2._mm_set1_epi8(byte as i8)
    }

    #[inline(always)]
    fn bit_and(self, a: __m128i, b: __m128i) -> __m128i {
        self.0.sse2._mm_and_si128(a, b)
    }

    #[inline(always)]
    fn bit_or(self, a: __m128i, b: __m128i) -> __m128i {
        self.0.sse2._mm_or_si128(a, b)
    }

    #[inline(always)]
    fn bit_xor(self, a: __m128i, b: __m128i) -> __m128i {
        self.0.sse2._mm_xor_si128(a, b)
    }

    #[inline(always)]
    fn add_bytes(self, a: __m128i, b: __m128i) -> __m128i {
        self.0.sse2._mm_add_epi8(a, b)
    }

    #[inline(always)]
    fn multiply_words(self, a: __m128i, b: __m128i) -> __m128i {
        self.0.sse2._mm_mullo_epi16(a, b)
    }

    #[inline(always)]
    fn upper_bytes(self, [low, high]: [__m128i; 2]) -> __m128i {
        let sse2 = self.0.sse2;
        sse2._mm_packus_epi16(sse2._mm_srli_epi16::<8>(low), sse2._mm_srli_epi16::<8>(high))
    }

    #[inline(always)]
    fn shift_halves(self, lane: __m128i, left: i32) -> __m128i {
        let (sse2, places) = (self.0.sse2, cast([u64::from(left.unsigned_abs()), 0]));
        if left < 0 { sse2._mm_srl_epi64(lane, places) } else { sse2._mm_sll_epi64(lane, places) }
    }

    #[inline(always)]
    fn same(self, a: __m128i, b: __m128i) -> __m128i {
        self.0.sse2._mm_cmpeq_epi8(a, b)
    }

    #[inline(always)]
    fn exceeds(self, a: __m128i, b: __m128i) -> __m128i {
        self.0.sse2._mm_cmpgt_epi8(a, b)
    }

    #[inline(always)]
    fn mask(self, [low, high]: [__m128i; 2]) -> u32 {
        let sse2 = self.0.sse2;
        (sse2._mm_movemask_epi8(low) | sse2._mm_movemask_epi8(high) << 16) as u32
    }

    #[inline(always)]
    fn shuffle(self, bytes: __m128i, control: __m128i) -> __m128i {
        self.0.ssse3._mm_shuffle_epi8(bytes, control)
    }

    #[inline(always)]
    fn entries<const ROWS: usize>(self, table: &[u8; 256], indices: __m128i) -> __m128i {
        // Every row is looked up, and each bit from 4 up then drops half of what is left.
        let mut found = [indices; ROWS];
        for (found, row) in found.iter_mut().zip(table.as_chunks::<16>().0) {
            *found = self.shuffle(cast(*row), indices);
        }
        for round in 0..ROWS.ilog2() {
            let decider = self.shift_halves(indices, 3 - round as i32);
            for pair in 0..ROWS >> (round + 1) {
                found[pair] =
                    self.0.sse4_1._mm_blendv_epi8(found[2 * pair], found[2 * pair + 1], decider);
            }
        }
        found[0]
    }
}
