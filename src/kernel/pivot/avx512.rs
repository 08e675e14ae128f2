//! The parts of a merge that AVX-512 does in a way of its own.

use super::shortcuts::Shortcuts;
use crate::kernel::cpu::{Avx512, Simd};
use crate::kernel::support::Pin;

impl Shortcuts<64> for Avx512 {
    const MERGES_PAIRS: bool = true;

    #[inline(always)]
    fn count_ones(self, bytes: &[u8]) -> usize {
        let (steps, rest) = bytes.as_chunks();
        let mut sums = self.ones_in_words(self.load_front(rest).0);
        for step in steps {
            // The pin keeps this one loop, whose end is then the only branch to mispredict.
            step.as_ptr().pin();
            sums = self.f._mm512_add_epi64(sums, self.ones_in_words(self.load(step)));
        }
        self.f._mm512_reduce_add_epi64(sums) as usize
    }
}
