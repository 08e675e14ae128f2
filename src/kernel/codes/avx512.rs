//! Counting bytes with no table, by positional popcount, which is Harold Aptroot's idea.
//!
//! Bytes are sorted into four quarters by their top two bits. The other six bits then name one bit of a
//! word, so counting them is counting how many words have each bit set. Words are added as columns of
//! bits, eight to a register, and only the carries out of that are transposed and counted.

use super::sampling::BATCH_LEN;
use crate::kernel::cpu::{Avx512, Simd};
use crate::kernel::support::{Each, const_bytes, with_scratch};
use bytemuck::cast;
use core::arch::x86_64::__m512i;

const LINE: usize = 64;

/// A line adds at most 8 to a byte of carries, so that holds this many.
const LINES_PER_SUM: usize = 31;

/// A quarter may get all of a batch. Then come a line of padding, and the bytes that shifted loads pass.
const QUARTER_LEN: usize = BATCH_LEN + 2 * LINE;

/// Adds the bytes of `batch`, which has from one to [`BATCH_LEN`] of them, to `counts`.
#[inline(always)]
pub(super) fn count(simd: Avx512, batch: &[u8], counts: &mut [u32; 256]) {
    let (lines, rest) = batch.as_chunks();
    // Sorting takes half of the time, and most kinds of data lie in one quarter or two.
    let (first, mut union) = (batch[0], simd.splat(0));
    for line in lines {
        union = simd.or(union, simd.xor(simd.load(line), simd.splat(first)));
    }
    let quarters = match simd.greater(union, u8::MAX) == u64::MAX {
        true if simd.greater(union, 63) == 0 => 1,
        true => 2,
        false => 4,
    };
    with_scratch::<{ 4 * QUARTER_LEN }, _>(
        #[inline(always)]
        |scratch| {
            let sorted = scratch.as_chunks_mut().0;
            let lens = simd.apart_if_unoptimised(
                #[inline(always)]
                || match quarters {
                    1 => sort::<1>(simd, lines, first, sorted),
                    2 => sort::<2>(simd, lines, first, sorted),
                    _ => sort::<4>(simd, lines, first, sorted),
                },
            );
            for (nth, quarter) in sorted.iter_mut().enumerate().take(quarters) {
                let counts = &mut counts.as_chunks_mut().0[nth ^ usize::from(first / 64)];
                simd.apart_if_unoptimised(
                    #[inline(always)]
                    || count_quarter(simd, quarter, lens[nth], counts),
                );
            }
        },
    );
    rest.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
}

/// Sorts bytes by how their top two bits differ from those of `first`, which is in one of the first `N`
/// ways. Returns how many each quarter has got.
#[inline(always)]
fn sort<const N: usize>(
    simd: Avx512,
    lines: &[[u8; LINE]],
    first: u8,
    quarters: &mut [[u8; QUARTER_LEN]],
) -> [usize; 4] {
    assert!(size_of_val(lines) <= QUARTER_LEN);
    let (quarters, mut lens) = (&mut quarters[..N], [0; 4]);
    for line in lines {
        let bytes = simd.load(line);
        let tops = simd.and(simd.xor(bytes, simd.splat(first)), simd.splat(0xC0));
        for (nth, quarter) in quarters.iter_mut().enumerate() {
            let places = if N == 1 { u64::MAX } else { simd.equal(tops, 64 * nth as u8) };
            debug_assert!(lens[nth] + LINE <= QUARTER_LEN);
            // SAFETY: each earlier line added at most a line, and a quarter has room for all of them.
            unsafe {
                *quarter.as_mut_ptr().add(lens[nth]).cast() =
                    simd.store(simd.compress(places, bytes))
            };
            lens[nth] += places.count_ones() as usize;
        }
    }
    lens
}

/// Adds the low six bits of the first `len` bytes of `quarter` to `counts`.
#[inline(always)]
fn count_quarter(
    simd: Avx512,
    quarter: &mut [u8; QUARTER_LEN],
    len: usize,
    counts: &mut [u32; 64],
) {
    let lines = len.div_ceil(LINE);
    quarter[len..][..LINE].fill(0);
    let (mut sums, mut line): ([__m512i; 4], _) = (cast(*counts), 0);
    let [mut ones, mut twos, mut fours] = [simd.splat(0); 3];
    while line < lines {
        let (end, mut eights) = (lines.min(line + LINES_PER_SUM), simd.splat(0));
        for line in line..end {
            let window: &[u8; LINE + 8] =
                quarter[LINE * line..].first_chunk().expect("it has room");
            let [a, b, c, d, e, f, g, h] = one_bit_each(simd, window);
            let (ab, cd) = (add(simd, &mut ones, a, b), add(simd, &mut ones, c, d));
            let (ef, gh) = (add(simd, &mut ones, e, f), add(simd, &mut ones, g, h));
            let (early, late) = (add(simd, &mut twos, ab, cd), add(simd, &mut twos, ef, gh));
            let carries = add(simd, &mut fours, early, late);
            eights = simd.bw._mm512_add_epi8(eights, column_counts(simd, carries));
        }
        add_widened::<3>(simd, &mut sums, eights);
        line = end;
    }
    let mut rest = column_counts(simd, fours);
    for bits in [twos, ones] {
        let doubled = simd.bw._mm512_add_epi8(rest, rest);
        rest = simd.bw._mm512_add_epi8(doubled, column_counts(simd, bits));
    }
    add_widened::<0>(simd, &mut sums, rest);
    let padding = simd.f._mm512_maskz_set1_epi32(1, (lines * LINE - len) as i32);
    sums[0] = simd.f._mm512_sub_epi32(sums[0], padding);
    *counts = cast(sums);
}

/// A word for each byte of a line, with the one bit that it names.
#[inline(always)]
fn one_bit_each(simd: Avx512, window: &[u8; LINE + 8]) -> [__m512i; 8] {
    // A rotation reads the lowest byte of each word. Loads and shifts share the work of moving bytes there.
    let [a, b, c, d] = [0, 2, 4, 6].each(
        #[inline(always)]
        |skip| simd.load(&window[skip..].as_chunks().0[0]),
    );
    let [e, f, g, h] = [a, b, c, d].each(
        #[inline(always)]
        |words| simd.f._mm512_srli_epi64::<8>(words),
    );
    [a, b, c, d, e, f, g, h].each(
        #[inline(always)]
        |places| simd.f._mm512_rolv_epi64(cast([1u64; 8]), places),
    )
}

/// Adds `a` and `b` to `sum`, each bit alone, and returns the carries.
#[inline(always)]
fn add(simd: Avx512, sum: &mut __m512i, a: __m512i, b: __m512i) -> __m512i {
    const ODD: i32 = 0x96;
    /// Where `a` and `b` agree, their value. Elsewhere, the opposite of the new sum.
    const CARRY: i32 = 0xD4;
    *sum = simd.f._mm512_ternarylogic_epi64::<ODD>(*sum, a, b);
    simd.f._mm512_ternarylogic_epi64::<CARRY>(a, b, *sum)
}

/// For each of the 64 bits of a word, how many of the eight `words` have it.
#[inline(always)]
fn column_counts(simd: Avx512, words: __m512i) -> __m512i {
    const SAME_BYTES: [u8; 64] = const_bytes!(64, |i| i % 8 * 8 + i / 8);
    simd.ones_in_bytes(simd.transpose_bits(simd.permute(cast(SAME_BYTES), words)))
}

/// Adds each of `bytes`, times `2^SHIFT`, to its sum.
#[inline(always)]
fn add_widened<const SHIFT: u32>(simd: Avx512, sums: &mut [__m512i; 4], bytes: __m512i) {
    for (sum, sixteen) in sums.iter_mut().zip(cast::<_, [[u8; 16]; 4]>(bytes)) {
        let wide = simd.f._mm512_slli_epi32::<SHIFT>(simd.f._mm512_cvtepu8_epi32(cast(sixteen)));
        *sum = simd.f._mm512_add_epi32(*sum, wide);
    }
}
