//! Joining a step of codewords with AVX2.

use super::codewords::GROUP_BITS;
use super::joining::{CodeTables, Joined, Joining};
use crate::kernel::cpu::{Avx2, Simd, Step};
use crate::kernel::support::const_bytes;
use bytemuck::cast;
use core::arch::x86_64::__m256i;

/// A shuffle control that gives zero.
const ZERO: u8 = 0x80;

impl Joining<32> for Avx2 {
    #[inline(always)]
    fn join<const ROWS: usize>(
        self,
        tables: &CodeTables<'_>,
        bytes: __m256i,
    ) -> Option<Joined<__m256i>> {
        let avx2 = self.0.avx2;
        let tails = self.entries::<ROWS>(&self.rows(&tables.tail_rows), bytes);
        let (folded, upper_half) = match ROWS {
            8 => (
                self.entries::<4>(&self.rows(&tables.folded_lengths.0), bytes),
                avx2._mm256_slli_epi16::<1>(bytes),
            ),
            _ => (self.entries::<8>(&self.rows(&tables.folded_lengths.1), bytes), bytes),
        };
        let lengths =
            avx2._mm256_blendv_epi8(folded, avx2._mm256_srli_epi16::<4>(folded), upper_half);
        let lengths = self.and(lengths, self.splat(15));

        // Two codewords at the top of each dword: bytes 0 and 1 in one register, 2 and 3 in another.
        let mut twos = [tails; 2];
        for (twos, byte) in twos.iter_mut().zip([0, 2]) {
            let earlier = avx2._mm256_srlv_epi32(
                self.isolate(tails, 4, byte, 3),
                self.isolate(lengths, 4, byte + 1, 0),
            );
            *twos = self.or(earlier, self.isolate(tails, 4, byte + 1, 3));
        }
        let two_lengths = avx2._mm256_maddubs_epi16(lengths, self.splat(1));
        let high_dwords = cast([u64::MAX << 32; 4]);
        let first = self.join_words(
            avx2._mm256_slli_epi64::<32>(twos[0]),
            avx2._mm256_slli_epi64::<32>(twos[1]),
            self.isolate(two_lengths, 8, 2, 0),
        );
        let second = self.join_words(
            self.and(twos[0], high_dwords),
            self.and(twos[1], high_dwords),
            avx2._mm256_srli_epi64::<48>(two_lengths),
        );
        let both_lengths = avx2._mm256_sad_epu8(lengths, self.splat(0));
        let second_lengths = avx2._mm256_sad_epu8(self.and(lengths, high_dwords), self.splat(0));
        let first_lengths = avx2._mm256_sub_epi64(both_lengths, second_lengths);
        Some(Joined {
            fours: [[first, first_lengths], [second, second_lengths]],
            eights: [self.join_words(first, second, second_lengths), both_lengths],
            eights_fit: self.greater(both_lengths, GROUP_BITS as u8) == 0,
        })
    }
}

impl Avx2 {
    /// Puts `earlier` under `later`, which is `later_length` bits at the top of each qword.
    #[inline(always)]
    fn join_words(self, earlier: __m256i, later: __m256i, later_length: __m256i) -> __m256i {
        self.or(self.0.avx2._mm256_srlv_epi64(earlier, later_length), later)
    }

    /// Moves byte `from` of each `size` bytes to place `to`, and clears the others.
    #[inline(always)]
    fn isolate(self, bytes: __m256i, size: usize, from: usize, to: usize) -> __m256i {
        let control: Step =
            const_bytes!(32, |i| if i % size == to { (i - to + from) as u8 % 16 } else { ZERO });
        self.shuffle(bytes, cast(control))
    }
}
