//! The steps that AVX2 does in a way of its own.

use super::steps::{Steps, Window, escape};
use crate::kernel::cpu::{Avx2, Simd, Step};
use crate::kernel::support::const_bytes;
use bytemuck::cast;
use core::arch::x86_64::__m256i;
use core::convert::identity as inlined;

/// Most blocks need this many turns of the ranker, so their tables stay in registers.
const HELD_TURNS: usize = 2;

impl Steps<32> for Avx2 {
    /// A table of 256 takes 16 shuffles. But few common bytes share their low four bits, so a round
    /// that checks one candidate for each of those needs only two or three turns.
    #[inline(always)]
    fn ranker(self, common: &[u8], ranks: &[u8; 256]) -> impl Fn(__m256i) -> __m256i {
        let escape = ranks.iter().copied().max().unwrap_or(0);
        // A candidate in the wrong column matches nothing.
        let nothing: [u8; 16] = core::array::from_fn(|column| !column as u8);
        let (mut rounds, mut filled) = ([[nothing, [0; 16]]; 16], [0; 16]);
        for (rank, &byte) in (0..).zip(common) {
            let column = usize::from(byte % 16);
            let [candidates, changes] = &mut rounds[filled[column]];
            (candidates[column], changes[column]) = (byte, rank ^ escape);
            filled[column] += 1;
        }
        let turns = filled.into_iter().max().unwrap_or(0).max(HELD_TURNS);
        let held: [_; HELD_TURNS] = [rounds[0], rounds[1]];
        #[inline(always)]
        move |bytes| {
            let (columns, mut found) = (self.and(bytes, self.splat(15)), self.splat(escape));
            let mut turn = inlined(
                #[inline(always)]
                |&[candidates, changes]: &[[u8; 16]; 2]| {
                    let candidates = self.shuffle(self.both_lanes(candidates), columns);
                    let matches = self.pin(self.0.avx2._mm256_cmpeq_epi8(candidates, bytes));
                    let changes = self.shuffle(self.both_lanes(changes), columns);
                    found = self.xor(found, self.and(changes, matches));
                },
            );
            for round in &held {
                turn(round);
            }
            for round in &rounds[HELD_TURNS..turns.min(rounds.len())] {
                turn(round);
            }
            found
        }
    }

    #[inline(always)]
    fn widen<const BITS: usize>(self, tuples: &Step) -> __m256i {
        let (avx2, front) = (self.0.avx2, cast(tuples.as_chunks::<16>().0[0]));
        let ranks = if BITS == 4 {
            let pairs = avx2._mm256_cvtepu8_epi16(front);
            self.or(pairs, avx2._mm256_slli_epi16::<4>(pairs))
        } else {
            let fours = avx2._mm256_cvtepu8_epi32(front);
            let pairs = self.or(fours, avx2._mm256_slli_epi32::<12>(fours));
            self.or(pairs, avx2._mm256_slli_epi16::<6>(pairs))
        };
        self.and(ranks, self.splat((1 << BITS) - 1))
    }

    #[inline(always)]
    fn narrow<const BITS: usize>(self, ranks: __m256i, tuples: &mut Step) {
        const LOW_BYTES: [Step; 2] =
            [const_bytes!(32, |i| i % 8 * 2), const_bytes!(32, |i| i % 4 * 4)];
        let avx2 = self.0.avx2;
        let mut joined = avx2._mm256_maddubs_epi16(ranks, cast([1u16 | 256 << BITS; 16]));
        if BITS == 2 {
            joined = avx2._mm256_madd_epi16(joined, cast([0x10_0001u32; 8]));
        }
        let closed = self.shuffle(joined, cast(LOW_BYTES[usize::from(BITS == 2)]));
        let order: [u32; 8] =
            if BITS == 4 { [0, 1, 4, 5, 0, 0, 0, 0] } else { [0, 4, 0, 0, 0, 0, 0, 0] };
        let closed = self.store(avx2._mm256_permutevar8x32_epi32(closed, cast(order)));
        tuples[..4 * BITS].copy_from_slice(&closed[..4 * BITS]);
    }

    /// The escapes are marked in a register already, so a running sum of the marks indexes them.
    #[inline(always)]
    fn fill_escapes<const BITS: usize>(
        self,
        ranks: __m256i,
        places: u64,
        found: __m256i,
        escapes: &Window<32>,
    ) -> __m256i {
        /// Times marks of 255, this gives each byte of a dword the number of marks up to its own.
        const RUNNING_SUM: u32 = 0xFBFC_FDFF;
        const _: () = assert!(RUNNING_SUM.wrapping_mul(255) == 0x0101_0101);
        /// Fetches the total of the dword, and then of the qword, before.
        const CARRIES: [Step; 2] = [
            const_bytes!(32, |i| [0x80, 3, 0x80, 11][i / 4 % 4]),
            const_bytes!(32, |i| [0x80, 7][i / 8 % 2]),
        ];
        let avx2 = self.0.avx2;
        let marks = avx2._mm256_cmpeq_epi8(ranks, self.splat(escape(BITS)));
        let mut sums = avx2._mm256_mullo_epi32(marks, cast([RUNNING_SUM; 8]));
        for carry in CARRIES {
            sums = avx2._mm256_add_epi8(sums, self.shuffle(sums, cast(carry)));
        }
        let lane = |at: usize| escapes[1][at..].as_chunks::<16>().0[0];
        let lanes = cast([lane(0), lane((places as u16).count_ones() as usize)]);
        let escaped = self.shuffle(lanes, avx2._mm256_add_epi8(sums, marks));
        avx2._mm256_blendv_epi8(found, escaped, marks)
    }
}
