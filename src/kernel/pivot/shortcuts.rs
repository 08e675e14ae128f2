//! The parts of a merge that a CPU may do in a way of its own.

use crate::kernel::cpu::{self, NARROW_STEP, Simd};

/// The bytes for the zeros of one step.
#[derive(Clone, Copy)]
pub(super) enum ZerosWindow<'a, const STEP: usize> {
    Listed(&'a [u8; STEP]),
    Constant(u8),
    /// Two bytes, and the bits that choose between them.
    Pair([u8; 2], u64),
}

pub(super) trait Shortcuts<const STEP: usize>: Simd<STEP> {
    /// Whether merging a pair straight from its bitmap beats unpacking it in a pass of its own.
    const MERGES_PAIRS: bool = false;

    /// Merges as many whole steps into the front of `out` as suits this CPU, and returns their length.
    /// `bitmap` has a margin. `next_windows` gives each step's children in turn, and checks no bounds, so it
    /// must be called just once for each step that is merged.
    #[inline(always)]
    fn merge_front<'a>(
        self,
        _bitmap: &[u8],
        _out: &mut [u8],
        _next_windows: &mut impl FnMut() -> (ZerosWindow<'a, STEP>, &'a [u8; STEP]),
    ) -> usize {
        0
    }

    /// The number of ones in `bytes`.
    #[inline(always)]
    fn count_ones(self, bytes: &[u8]) -> usize {
        let (words, rest) = bytes.as_chunks();
        let rest = match bytes.last_chunk() {
            Some(&last) => u64::from_le_bytes(last) >> 8 >> (56 - 8 * rest.len()),
            None => rest.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)),
        };
        self.count_in_words(words) + rest.count_ones() as usize
    }

    #[inline(always)]
    fn count_in_words(self, words: &[[u8; 8]]) -> usize {
        words.iter().map(|&word| u64::from_le_bytes(word).count_ones() as usize).sum()
    }
}

impl Shortcuts<NARROW_STEP> for cpu::Scalar {
    const MERGES_PAIRS: bool = true;
}

impl<L: cpu::Lanes> Shortcuts<NARROW_STEP> for L {}
