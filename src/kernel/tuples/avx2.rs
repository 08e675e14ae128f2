//! The steps that AVX2 does in a way of its own.

use super::steps::{Steps, Window, escape};
use crate::kernel::cpu::{Avx2, Simd, Step};
use crate::kernel::support::{Each, const_bytes};
use bytemuck::cast;
use core::arch::x86_64::__m256i;
use core::convert::identity as inlined;

/// A small hash table of the common bytes, which takes far fewer shuffles than a table of all 256.
///
/// A byte's column is its low four bits, plus an offset for its high four. Offsets are chosen so that few
/// common bytes share a column, and each *turn* checks one candidate for every column.
struct Columns {
    offsets: [u8; 16],
    /// The candidates, and how their ranks differ from the escape.
    turns: [[[u8; 16]; 2]; 16],
    len: usize,
}

/// Nearly all blocks need no more turns, so their tables stay in registers.
const HELD_TURNS: usize = 2;

impl Columns {
    #[inline(always)]
    fn new(common: &[u8], escape: u8) -> Self {
        let mut table = Self { offsets: [0; _], turns: [[[0; _]; _]; _], len: HELD_TURNS };
        let mut rows = [0u16; 16];
        common.iter().for_each(|&byte| rows[usize::from(byte / 16)] |= 1 << (byte % 16));
        // The columns that have one candidate or more, and two or more.
        let (mut used, mut full) = (0, 0);
        for (offset, row) in table.offsets.iter_mut().zip(rows) {
            *offset =
                (0..16).find(|&offset| row.rotate_left(offset) & full == 0).unwrap_or(0) as u8;
            let columns = row.rotate_left((*offset).into());
            (used, full) = (used | columns, full | used & columns);
        }
        let mut filled = [0; 16];
        for (rank, &byte) in (0..).zip(common) {
            let column = usize::from(byte.wrapping_add(table.offsets[usize::from(byte / 16)]) % 16);
            let [candidates, changes] = &mut table.turns[filled[column]];
            (candidates[column], changes[column]) = (byte, rank ^ escape);
            filled[column] += 1;
            table.len = table.len.max(filled[column]);
        }
        table
    }
}

impl Steps<32> for Avx2 {
    #[inline(always)]
    fn ranker<const BITS: usize>(
        self,
        common: &[u8],
        _: &[u8; 256],
    ) -> impl Fn(__m256i) -> __m256i {
        let (avx2, escape) = (self.0.avx2, escape(BITS));
        let table = Columns::new(if BITS == 4 { common } else { &[] }, escape);
        let (offsets, held) = (table.offsets, [table.turns[0], table.turns[1]]);
        // Three bytes are simply compared. One that is absent changes nothing.
        let three = [0, 1, 2].each(
            #[inline(always)]
            |rank: u8| common.get(usize::from(rank)).map_or([0; 2], |&byte| [byte, rank ^ escape]),
        );
        #[inline(always)]
        move |bytes| {
            let mut found = self.splat(escape);
            let mut check = inlined(
                #[inline(always)]
                |candidates, changes| {
                    let matches = self.pin(avx2._mm256_cmpeq_epi8(candidates, bytes));
                    found = self.xor(found, self.and(changes, matches));
                },
            );
            if BITS != 4 {
                for [byte, change] in three {
                    check(self.splat(byte), self.splat(change));
                }
                return found;
            }
            let rows = self.and(avx2._mm256_srli_epi16::<4>(bytes), self.splat(15));
            let moved = avx2._mm256_add_epi8(bytes, self.shuffle(self.both_lanes(offsets), rows));
            let columns = self.and(moved, self.splat(15));
            let mut take_turn = inlined(
                #[inline(always)]
                |&[candidates, changes]: &[[u8; 16]; 2]| {
                    check(
                        self.shuffle(self.both_lanes(candidates), columns),
                        self.shuffle(self.both_lanes(changes), columns),
                    );
                },
            );
            for turn in &held {
                take_turn(turn);
            }
            if table.len > HELD_TURNS {
                core::hint::cold_path();
                for turn in &table.turns[HELD_TURNS..table.len] {
                    take_turn(turn);
                }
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
