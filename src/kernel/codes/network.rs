//! Sorting keys with a bitonic network, in rows that each fill a register.
//!
//! It takes more comparisons than other ways, but none waits for a branch, and each instruction makes a
//! whole row of them.

use crate::kernel::cpu::{Avx2, Avx512};
use bytemuck::cast;

/// A CPU's instructions for rows of `LEN` keys.
pub(super) trait Rows<const LEN: usize>: Copy {
    /// Writes the keys of `counts`, which are those of the values from `first` on, to the front of `keys`.
    /// Returns how many places that takes, and how many of them hold keys and not zeros.
    fn put_keys(self, counts: &[u32; LEN], first: usize, keys: &mut [u32; LEN]) -> [usize; 2];

    /// The greater and the lesser of each two keys.
    fn ordered(self, a: [u32; LEN], b: [u32; LEN]) -> [[u32; LEN]; 2];

    /// Moves each key to its place XOR `flip`.
    fn flipped(self, row: [u32; LEN], flip: usize) -> [u32; LEN];

    /// The keys of `later` in the places that have `bit`, and elsewhere those of `earlier`.
    fn mixed(self, earlier: [u32; LEN], later: [u32; LEN], bit: usize) -> [u32; LEN];
}

/// As [`sort_by_count`](super::sort::sort_by_count).
#[inline(always)]
pub(super) fn sort<const LEN: usize, S: Rows<LEN>>(
    simd: S,
    counts: &[u32; 256],
    keys: &mut [u32; 256],
) -> usize {
    let (mut taken, mut len) = (0, 0);
    for (nth, counts) in counts.as_chunks().0.iter().enumerate() {
        let to =
            keys[taken..].first_chunk_mut().expect("no more places are taken than values seen");
        let [places, found] = simd.put_keys(counts, LEN * nth, to);
        (taken, len) = (taken + places, len + found);
    }
    let rows = &mut keys.as_chunks_mut::<LEN>().0[..taken.div_ceil(LEN)];
    for row in rows.iter_mut() {
        *row = sort_row(simd, *row);
    }
    // Each round merges pairs of sorted groups. Rows past the end would be zeros, which never move.
    let mut group = 1;
    while group < rows.len() {
        for late in group..rows.len() {
            if late & group != 0 {
                let early = late ^ (2 * group - 1);
                let [greater, lesser] =
                    simd.ordered(rows[early], simd.flipped(rows[late], LEN - 1));
                (rows[early], rows[late]) = (greater, simd.flipped(lesser, LEN - 1));
            }
        }
        let mut distance = group / 2;
        while distance != 0 {
            let mut late = distance;
            while late < rows.len() {
                [rows[late - distance], rows[late]] =
                    simd.ordered(rows[late - distance], rows[late]);
                late = (late + 1) | distance;
            }
            distance /= 2;
        }
        for row in rows.iter_mut() {
            *row = finish_row(simd, *row, LEN / 2);
        }
        group *= 2;
    }
    len
}

#[inline(always)]
fn sort_row<const LEN: usize, S: Rows<LEN>>(simd: S, mut row: [u32; LEN]) -> [u32; LEN] {
    row = exchange(simd, row, 1);
    row = finish_row(simd, exchange(simd, row, 3), 1);
    row = finish_row(simd, exchange(simd, row, 7), 2);
    if LEN == 16 { finish_row(simd, exchange(simd, row, 15), 4) } else { row }
}

/// Sorts each bitonic group of `2 * half` keys.
#[inline(always)]
fn finish_row<const LEN: usize, S: Rows<LEN>>(
    simd: S,
    mut row: [u32; LEN],
    half: usize,
) -> [u32; LEN] {
    if half >= 8 {
        row = exchange(simd, row, 8);
    }
    if half >= 4 {
        row = exchange(simd, row, 4);
    }
    if half >= 2 {
        row = exchange(simd, row, 2);
    }
    exchange(simd, row, 1)
}

/// Puts in order each two keys whose places differ by XOR with `flip`.
/// Unoptimised, its many copies would take 50 KiB of stack.
#[cfg_attr(not(debug_assertions), inline(always))]
fn exchange<const LEN: usize, S: Rows<LEN>>(simd: S, row: [u32; LEN], flip: usize) -> [u32; LEN] {
    let [greater, lesser] = simd.ordered(row, simd.flipped(row, flip));
    simd.mixed(greater, lesser, 1 << flip.ilog2())
}

const PLACES: [u32; 16] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];

impl Rows<8> for Avx2 {
    /// Closing a row up would cost more than sorting its zeros, so only empty ones are left out.
    #[inline(always)]
    fn put_keys(self, counts: &[u32; 8], first: usize, keys: &mut [u32; 8]) -> [usize; 2] {
        let (avx, avx2, counts) = (self.0.avx, self.0.avx2, cast(*counts));
        let values = avx2
            ._mm256_sub_epi32(cast([255 - first as u32; 8]), cast(PLACES.as_chunks::<8>().0[0]));
        let seen = avx2._mm256_cmpgt_epi32(counts, cast([0; 8]));
        *keys =
            cast(avx2._mm256_or_si256(avx2._mm256_slli_epi32::<8>(counts), self.and(values, seen)));
        let found = avx._mm256_movemask_ps(cast(seen)).count_ones() as usize;
        [found.next_multiple_of(8), found]
    }

    #[inline(always)]
    fn ordered(self, a: [u32; 8], b: [u32; 8]) -> [[u32; 8]; 2] {
        let (a, b) = (cast(a), cast(b));
        cast([self.0.avx2._mm256_max_epu32(a, b), self.0.avx2._mm256_min_epu32(a, b)])
    }

    #[inline(always)]
    fn flipped(self, row: [u32; 8], flip: usize) -> [u32; 8] {
        let places = self
            .0
            .avx2
            ._mm256_xor_si256(cast(PLACES.as_chunks::<8>().0[0]), cast([flip as u32; 8]));
        cast(self.0.avx2._mm256_permutevar8x32_epi32(cast(row), places))
    }

    #[inline(always)]
    fn mixed(self, earlier: [u32; 8], later: [u32; 8], bit: usize) -> [u32; 8] {
        let (earlier, later) = (cast(earlier), cast(later));
        cast(match bit {
            1 => self.0.avx2._mm256_blend_epi32::<0xAA>(earlier, later),
            2 => self.0.avx2._mm256_blend_epi32::<0xCC>(earlier, later),
            _ => self.0.avx2._mm256_blend_epi32::<0xF0>(earlier, later),
        })
    }
}

impl Rows<16> for Avx512 {
    #[inline(always)]
    fn put_keys(self, counts: &[u32; 16], first: usize, keys: &mut [u32; 16]) -> [usize; 2] {
        let (f, counts) = (self.f, cast(*counts));
        let values = f._mm512_sub_epi32(cast([255 - first as u32; 16]), cast(PLACES));
        let seen = f._mm512_test_epi32_mask(counts, counts);
        let all = f._mm512_or_si512(f._mm512_slli_epi32::<8>(counts), values);
        // The zeros come from a register, since Zen would make a zeroing compress wait for the last.
        *keys = cast(f._mm512_mask_compress_epi32(self.pin(cast([0; 16])), seen, all));
        [seen.count_ones() as usize; 2]
    }

    #[inline(always)]
    fn ordered(self, a: [u32; 16], b: [u32; 16]) -> [[u32; 16]; 2] {
        let (a, b) = (cast(a), cast(b));
        cast([self.f._mm512_max_epu32(a, b), self.f._mm512_min_epu32(a, b)])
    }

    #[inline(always)]
    fn flipped(self, row: [u32; 16], flip: usize) -> [u32; 16] {
        let places = self.f._mm512_xor_si512(cast(PLACES), cast([flip as u32; 16]));
        cast(self.f._mm512_permutexvar_epi32(places, cast(row)))
    }

    #[inline(always)]
    fn mixed(self, earlier: [u32; 16], later: [u32; 16], bit: usize) -> [u32; 16] {
        let places = self.f._mm512_test_epi32_mask(cast(PLACES), cast([bit as u32; 16]));
        cast(self.f._mm512_mask_blend_epi32(places, cast(earlier), cast(later)))
    }
}
