//! The steps that AVX-512 does in a way of its own.

use super::steps::{Steps, Window, escape};
use crate::kernel::cpu::{Avx512, Simd};
use crate::kernel::support::const_bytes;
use bytemuck::cast;
use core::arch::x86_64::__m512i;

impl Steps<64> for Avx512 {
    /// Loads only the bytes that it needs, so that no load straddles two cache lines.
    #[inline(always)]
    fn widen<const BITS: usize>(self, tuples: &[u8; 64]) -> __m512i {
        let words = match BITS {
            4 => self.f._mm512_cvtepu32_epi64(cast(tuples.as_chunks::<32>().0[0])),
            _ => self.f._mm512_cvtepu16_epi64(cast(tuples.as_chunks::<16>().0[0])),
        };
        let starts: [u8; 64] = const { const_bytes!(64, |i| i % 8 * BITS) };
        self.and(self.fields_at(cast(starts), words), self.splat((1 << BITS) - 1))
    }

    #[inline(always)]
    fn narrow<const BITS: usize>(self, ranks: __m512i, tuples: &mut [u8; 64]) {
        let pairs = self.bw._mm512_maddubs_epi16(ranks, cast([1u16 | 256 << BITS; 32]));
        if BITS == 4 {
            tuples.as_chunks_mut::<32>().0[0] = cast(self.bw._mm512_cvtepi16_epi8(pairs));
        } else {
            let fours = self.bw._mm512_madd_epi16(pairs, cast([0x10_0001u32; 16]));
            tuples.as_chunks_mut::<16>().0[0] = cast(self.f._mm512_cvtepi32_epi8(fours));
        }
    }

    #[inline(always)]
    fn fill_escapes<const BITS: usize>(
        self,
        ranks: __m512i,
        _: u64,
        found: __m512i,
        escapes: &Window<64>,
    ) -> __m512i {
        // Comparing again is quicker than fetching the places back from an ordinary register.
        self.expand(found, self.equal(ranks, escape(BITS)), self.load(&escapes[1]))
    }
}
