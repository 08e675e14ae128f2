//! Counting bytes with no table, after Harold Aptroot's "Histogramming bytes with positional popcount".
//!
//! Bytes are sorted into four quarters by their top two bits. The other six bits then name one bit of a
//! word, so counting them is counting how many words have each bit set. Words are added as columns of
//! bits, eight to a register, and only the carries out of that are transposed and counted.

use crate::kernel::cpu::{Avx512, Simd, Step};
use crate::kernel::support::{Each, const_bytes, with_scratch};
use bytemuck::cast;
use core::arch::x86_64::__m512i;

const LINE: usize = 64;

/// A line adds at most 8 to a byte of carries, so that holds this many.
const LINES_PER_SUM: usize = 31;

/// The lines that are sorted at a time. Four quarters of this size leave most of L1 free.
const ROUND_LINES: usize = 2 * LINES_PER_SUM;

/// A quarter may get all of a round. Then come a line of padding, and the bytes that shifted loads pass.
const QUARTER_LEN: usize = (ROUND_LINES + 2) * LINE;

/// Adds to `counts` the bytes of the steps that `step_at` gives for each index below `len`, less an odd last one.
#[inline(always)]
pub(super) fn count<'a>(
    simd: Avx512,
    len: usize,
    step_at: impl Fn(usize) -> &'a Step,
    counts: &mut [u32; 256],
) {
    with_scratch::<{ 4 * QUARTER_LEN }, _>(
        #[inline(always)]
        |scratch| {
            let quarters = scratch.as_chunks_mut::<QUARTER_LEN>().0;
            let mut first = 0;
            while first < len / 2 {
                let (end, mut lens) = ((len / 2).min(first + ROUND_LINES), [0; 4]);
                for line in first..end {
                    let bytes = cast([*step_at(2 * line), *step_at(2 * line + 1)]);
                    let top = simd.bw._mm512_movepi8_mask(bytes);
                    let second = simd.bw._mm512_movepi8_mask(simd.bw._mm512_add_epi8(bytes, bytes));
                    let places = [!top & !second, !top & second, top & !second, top & second];
                    for nth in 0..4 {
                        // The remainder only shows the compiler that the line fits.
                        let to = &mut quarters[nth][lens[nth] % QUARTER_LEN..][..LINE];
                        to.copy_from_slice(&simd.store(simd.compress(places[nth], bytes)));
                        lens[nth] += places[nth].count_ones() as usize;
                    }
                }
                for (nth, counts) in counts.as_chunks_mut().0.iter_mut().enumerate() {
                    if lens[nth] != 0 {
                        count_quarter(simd, &mut quarters[nth], lens[nth], counts);
                    }
                }
                first = end;
            }
        },
    );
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
