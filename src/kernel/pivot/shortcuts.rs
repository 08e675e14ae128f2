//! The parts of a merge that a CPU may do in a way of its own.

use crate::kernel::cpu::{self, NARROW_STEP, Simd};

pub(super) trait Shortcuts<const STEP: usize>: Simd<STEP> {
    /// Whether [`merge_pair`](Self::merge_pair) beats unpacking the pair in a pass of its own.
    const MERGES_PAIRS: bool = false;

    /// As [`merge`](Simd::merge), where the bytes for zeros are [`either`](Simd::either) of `pair`.
    #[inline(always)]
    fn merge_pair(
        self,
        bits: u64,
        choices: u64,
        pair: [u8; 2],
        ones: &[u8; STEP],
        out: &mut [u8; STEP],
    ) {
        self.merge(bits, &self.store(self.either(choices, pair)), ones, out);
    }

    /// The number of ones in `bytes`.
    #[inline(always)]
    fn count_ones(self, bytes: &[u8]) -> usize {
        let (words, rest) = bytes.as_chunks();
        let rest = match bytes.last_chunk() {
            Some(&last) => u64::from_le_bytes(last) >> 8 >> (56 - 8 * rest.len()),
            None => rest.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)),
        };
        let ones = |word: u64| word.count_ones() as usize;
        words.iter().map(|&word| ones(u64::from_le_bytes(word))).sum::<usize>() + ones(rest)
    }
}

impl Shortcuts<NARROW_STEP> for cpu::Scalar {
    const MERGES_PAIRS: bool = true;
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
impl Shortcuts<NARROW_STEP> for cpu::Avx2 {}

impl<L: cpu::Lanes> Shortcuts<NARROW_STEP> for L {}
