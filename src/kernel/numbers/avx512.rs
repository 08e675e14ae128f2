//! The steps of the passes that AVX-512 does in a way of its own.

use super::element::Element;
use super::shortcuts::{ABREAST, GAP_LIMITS, RUN_LEN, Shortcuts, last_of_channel};
use crate::kernel::cpu::{Avx512, Simd};
use crate::kernel::support::{Each, const_bytes};
use bytemuck::cast;
use core::arch::x86_64::__m512i;

impl Shortcuts<64> for Avx512 {
    const ZIPS: bool = true;

    #[inline(always)]
    fn unzip(self, steps: [__m512i; 2]) -> [__m512i; 2] {
        const PLACES: [u8; 128] = const_bytes!(128, |i| 2 * i % 128 + i / 64);
        let [even, odd] = cast(PLACES);
        [self.look_up(steps, even), self.look_up(steps, odd)]
    }

    #[inline(always)]
    fn zip(self, even_and_odd: [__m512i; 2]) -> [__m512i; 2] {
        const PLACES: [u8; 128] = const_bytes!(128, |i| i / 2 + i % 2 * 64);
        let [first, second] = cast(PLACES);
        [self.look_up(even_and_odd, first), self.look_up(even_and_odd, second)]
    }

    #[inline(always)]
    fn unlikeness(self, own: &[[u8; RUN_LEN]; 4], others: [&[u8; RUN_LEN]; 4]) -> u32 {
        const SCORES: [u8; 64] = const_bytes!(64, |gap| {
            let [near, far] = [GAP_LIMITS[0] as usize, GAP_LIMITS[1] as usize];
            8 * if gap < near { gap } else { near } + if gap < far { gap } else { far }
        });
        let (bw, mut scores) = (self.bw, self.splat(0));
        for (own, other) in own.iter().zip(others) {
            let gaps = bw._mm512_abs_epi8(bw._mm512_sub_epi8(self.load(own), self.load(other)));
            let gaps = bw._mm512_min_epu8(gaps, self.splat(GAP_LIMITS[1]));
            scores = bw._mm512_add_epi8(scores, self.permute(gaps, cast(SCORES)));
        }
        self.f._mm512_reduce_add_epi64(bw._mm512_sad_epu8(scores, self.splat(0))) as u32
    }

    #[inline(always)]
    fn repeat_bits<T: Element>(self, bits: &[u8]) -> u64 {
        let (mut word, ones) = ([0; 8], (1 << T::WIDTH) - 1);
        word[..8 / T::WIDTH].copy_from_slice(bits);
        self.deposit(u64::from_le_bytes(word), u64::MAX / ones) * ones
    }

    #[inline(always)]
    fn sum_in_registers<T: Element>(self, distance: usize, bytes: &mut [u8]) -> usize {
        let groups = bytes.as_chunks_mut().0.as_chunks_mut().0;
        match distance {
            1 => self.sum_steps::<T, 6>(distance, groups),
            2..4 => self.sum_steps::<T, 5>(distance, groups),
            4..8 => self.sum_steps::<T, 4>(distance, groups),
            8..16 => self.sum_steps::<T, 3>(distance, groups),
            16..32 => self.sum_steps::<T, 2>(distance, groups),
            32..64 => self.sum_steps::<T, 1>(distance, groups),
            _ => return 0,
        }
        size_of_val(groups)
    }
}

impl Avx512 {
    /// Adding a step to itself, moved up by 1, 2, 4… times the distance, sums it. One more permute gives
    /// each element the last sum of its channel in the step before.
    ///
    /// `distance << ROUNDS` is at least a step.
    #[inline(always)]
    fn sum_steps<T: Element, const ROUNDS: usize>(
        self,
        distance: usize,
        groups: &mut [[[u8; 64]; ABREAST]],
    ) {
        const PLACES: [u8; 64] = const_bytes!(64, |i| i);
        static FROM_LAST_STEP: [[u8; 64]; 64] = last_of_channel(0);
        let last_of_channel = self.load(&FROM_LAST_STEP[distance]);
        let mut moves = [(self.splat(0), 0); ROUNDS];
        for (round, (sources, moved)) in moves.iter_mut().enumerate() {
            *sources = self.less(cast(PLACES), (distance << round) as u8);
            *moved = !self.first_bits(distance << round);
        }
        let (mut carried, keeps_places) = (self.splat(0), distance.is_power_of_two());
        for group in groups {
            let mut all = group.each(
                #[inline(always)]
                |step| self.load(&step),
            );
            for (sources, moved) in moves {
                for sums in &mut all {
                    *sums = self.add_where::<T>(moved, *sums, self.permute(sources, *sums));
                }
            }
            if keeps_places {
                // Each channel keeps its places from step to step, so no step need wait for a permute.
                for (step, sums) in group.iter_mut().zip(all) {
                    *step = self.store(self.add_where::<T>(u64::MAX, sums, carried));
                    carried =
                        self.add_where::<T>(u64::MAX, carried, self.permute(last_of_channel, sums));
                }
            } else {
                for (step, sums) in group.iter_mut().zip(all) {
                    let sums = self.add_where::<T>(u64::MAX, sums, carried);
                    (*step, carried) = (self.store(sums), self.permute(last_of_channel, sums));
                }
            }
        }
    }

    /// `a`, plus `b` in the elements whose bytes are in `mask`.
    #[inline(always)]
    fn add_where<T: Element>(self, mask: u64, a: __m512i, b: __m512i) -> __m512i {
        let b = self.bw._mm512_maskz_mov_epi8(mask, b);
        match T::WIDTH {
            1 => self.bw._mm512_add_epi8(a, b),
            2 => self.bw._mm512_add_epi16(a, b),
            4 => self.f._mm512_add_epi32(a, b),
            _ => self.f._mm512_add_epi64(a, b),
        }
    }
}
