//! The sum of gaps with AVX2, which the compiler does not find by itself.

use super::shortcuts::{GAP_LIMITS, RUN_LEN, Shortcuts};
use crate::kernel::cpu::{Avx2, Simd};
use bytemuck::cast;

impl Shortcuts<32> for Avx2 {
    #[inline(always)]
    fn unlikeness(self, own: &[[u8; RUN_LEN]; 4], others: [&[u8; RUN_LEN]; 4]) -> u32 {
        let (avx2, zero) = (self.0.avx2, self.splat(0));
        let mut sums = zero;
        for half in 0..2 {
            let [mut near, mut far] = [zero; 2];
            for (own, other) in own.iter().zip(others) {
                let (own, other) = (&own.as_chunks().0[half], &other.as_chunks().0[half]);
                let gaps =
                    avx2._mm256_abs_epi8(avx2._mm256_sub_epi8(self.load(own), self.load(other)));
                near = avx2
                    ._mm256_add_epi8(near, avx2._mm256_min_epu8(gaps, self.splat(GAP_LIMITS[0])));
                far = avx2
                    ._mm256_add_epi8(far, avx2._mm256_min_epu8(gaps, self.splat(GAP_LIMITS[1])));
            }
            let scores = avx2._mm256_add_epi8(avx2._mm256_slli_epi16::<3>(near), far);
            sums = avx2._mm256_add_epi64(sums, avx2._mm256_sad_epu8(scores, zero));
        }
        cast::<_, [u64; 4]>(sums).into_iter().sum::<u64>() as u32
    }
}
