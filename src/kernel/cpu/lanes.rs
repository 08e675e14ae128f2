//! What CPUs with 16-byte registers supply: NEON, SSE4 and WebAssembly. Each register is a *lane*,
//! and `pairs.rs` makes a step of two.

use super::shuffles::{ROW_BITS, merge_control};
use super::simd::{ByteSet, Step};
use bytemuck::{Pod, cast};

/// One CPU's instructions, for 16 bytes at a time. A value proves that this CPU runs them.
///
/// A *flag* is a byte of all ones or all zeros. Methods with a default are there to be replaced by a
/// CPU that has a shorter way.
pub(crate) trait Lanes: Copy {
    type Lane: Pod;

    /// As [`Simd::CENTRE`](super::simd::Simd::CENTRE), for [`merged`](Self::merged).
    const MERGE_CENTRE: usize = 0;

    /// The most rows for which [`entries`](Self::entries) beats looking bytes up one by one.
    const MAX_ROWS: usize;

    /// As [`Simd::vectorize`](super::simd::Simd::vectorize).
    fn with_features<R>(self, work: impl FnOnce() -> R) -> R;

    fn repeat(self, byte: u8) -> Self::Lane;

    fn bit_and(self, a: Self::Lane, b: Self::Lane) -> Self::Lane;

    fn bit_or(self, a: Self::Lane, b: Self::Lane) -> Self::Lane;

    fn bit_xor(self, a: Self::Lane, b: Self::Lane) -> Self::Lane;

    /// The sum of each two bytes, wrapping.
    fn add_bytes(self, a: Self::Lane, b: Self::Lane) -> Self::Lane;

    /// The product of each two 16-bit words, wrapping.
    fn multiply_words(self, a: Self::Lane, b: Self::Lane) -> Self::Lane;

    /// The upper byte of each 16-bit word of both lanes.
    fn upper_bytes(self, words: [Self::Lane; 2]) -> Self::Lane;

    /// Shifts each half of a lane left by -63 to 63 places.
    fn shift_halves(self, lane: Self::Lane, left: i32) -> Self::Lane;

    /// Flags the bytes that are equal.
    fn same(self, a: Self::Lane, b: Self::Lane) -> Self::Lane;

    /// Flags the bytes of `a` that exceed those of `b`, with both taken as signed.
    fn exceeds(self, a: Self::Lane, b: Self::Lane) -> Self::Lane;

    /// One bit for each flag.
    fn mask(self, flags: [Self::Lane; 2]) -> u32;

    /// The byte that each of `control` indexes, or zero from 128 up. CPUs differ from 16 to 127.
    fn shuffle(self, bytes: Self::Lane, control: Self::Lane) -> Self::Lane;

    /// Each index's entry among the first `16 * ROWS`.
    fn entries<const ROWS: usize>(self, table: &[u8; 256], indices: Self::Lane) -> Self::Lane;

    /// Shifts each byte left by -7 to 7 places. Bits may cross into a neighbouring byte.
    #[inline(always)]
    fn shift_bytes(self, bytes: Self::Lane, left: i32) -> Self::Lane {
        self.shift_halves(bytes, left)
    }

    /// The bits of `ones` where `mask` has ones, and elsewhere those of `zeros`.
    #[inline(always)]
    fn select(self, mask: Self::Lane, ones: Self::Lane, zeros: Self::Lane) -> Self::Lane {
        self.bit_xor(zeros, self.bit_and(self.bit_xor(zeros, ones), mask))
    }

    /// Flags the bytes that have their `bit`, which is a power of two.
    #[inline(always)]
    fn has_bit(self, bytes: Self::Lane, bit: Self::Lane) -> Self::Lane {
        self.same(self.bit_and(bytes, bit), bit)
    }

    /// Flags the bytes that are in `set`.
    #[inline(always)]
    fn inside(self, bytes: Self::Lane, set: &ByteSet) -> Self::Lane {
        let [low, high]: [Self::Lane; 2] = cast(set.columns);
        let column = self.bit_and(bytes, self.repeat(0x8F));
        let columns = self.bit_or(
            self.shuffle(low, column),
            self.shuffle(high, self.bit_xor(column, self.repeat(0x80))),
        );
        let rows = self.bit_and(self.shift_halves(bytes, -4), self.repeat(15));
        self.has_bit(columns, self.shuffle(cast(ROW_BITS), rows))
    }

    /// One `half` of the result of [`Simd::merge`](super::simd::Simd::merge).
    #[inline(always)]
    fn merged(self, bits: u32, half: usize, zeros: &Step, ones: &Step) -> Self::Lane {
        let (control, ones_before) = merging(self, bits, half);
        let for_zeros = self.bit_xor(control, self.repeat(u8::MAX));
        self.bit_or(
            self.shuffle(lane_at(ones, ones_before), control),
            self.shuffle(lane_at(zeros, 16 * half - ones_before), for_zeros),
        )
    }

    /// As [`merged`](Self::merged), where every byte for a zero is `zero`.
    #[inline(always)]
    fn merged_constant(self, bits: u32, half: usize, zero: u8, ones: &Step) -> Self::Lane {
        let (control, ones_before) = merging(self, bits, half);
        // The shuffle leaves zeros between the ones, and flipping all bytes back makes those `zero`.
        let flipped = self.bit_xor(lane_at(ones, ones_before), self.repeat(zero));
        self.bit_xor(self.shuffle(flipped, control), self.repeat(zero))
    }
}

/// The [`merge_control`] for a `half` of `bits`, and the ones before that half.
#[inline(always)]
fn merging<L: Lanes>(lanes: L, bits: u32, half: usize) -> (L::Lane, usize) {
    let [first, second] = merge_control(bits, half);
    (lanes.add_bytes(cast(*first), cast(*second)), half * (bits & 0xFFFF).count_ones() as usize)
}

/// The 16 bytes from `at`, which is at most 16.
#[inline(always)]
pub(super) fn lane_at<Lane: Pod>(step: &Step, at: usize) -> Lane {
    cast(*step[at..].first_chunk::<16>().expect("the lane lies within the step"))
}
