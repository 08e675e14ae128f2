//! The steps of the passes that AVX2 does in a way of its own.

use super::element::Element;
use super::shortcuts::{
    ABREAST, FROM_LAST_LANE, GAP_LIMITS, LANE, REPEATED, RUN_LEN, Shortcuts, last_of_channel,
    moving_up,
};
use crate::kernel::cpu::{Avx2, Simd};
use crate::kernel::support::{Each, const_bytes};
use bytemuck::cast;
use core::arch::x86_64::__m256i;

/// For each of eight bits: the ones before it, or -1 if it is a zero.
static SOURCES: [[u8; 8]; 256] = {
    let (mut sources, mut bits) = ([[0; 8]; 256], 0usize);
    while bits < 256 {
        sources[bits] = const_bytes!(8, |i| match bits >> i & 1 {
            1 => (bits & ((1 << i) - 1)).count_ones(),
            _ => u32::MAX,
        });
        bits += 1;
    }
    sources
};

impl Shortcuts<32> for Avx2 {
    const ZIPS: bool = true;

    #[inline(always)]
    fn unzip(self, [first, second]: [__m256i; 2]) -> [__m256i; 2] {
        const EVEN_THEN_ODD: [u8; LANE] = const_bytes!(LANE, |i| 2 * i % LANE + i / 8);
        const MIDDLE_SWAPPED: i32 = 0b11_01_10_00;
        let (avx2, sorting) = (self.0.avx2, self.both_lanes(EVEN_THEN_ODD));
        let (first, second) = (self.shuffle(first, sorting), self.shuffle(second, sorting));
        [
            avx2._mm256_permute4x64_epi64::<MIDDLE_SWAPPED>(
                avx2._mm256_unpacklo_epi64(first, second),
            ),
            avx2._mm256_permute4x64_epi64::<MIDDLE_SWAPPED>(
                avx2._mm256_unpackhi_epi64(first, second),
            ),
        ]
    }

    #[inline(always)]
    fn zip(self, [even, odd]: [__m256i; 2]) -> [__m256i; 2] {
        let avx2 = self.0.avx2;
        let (low, high) =
            (avx2._mm256_unpacklo_epi8(even, odd), avx2._mm256_unpackhi_epi8(even, odd));
        [
            avx2._mm256_permute2x128_si256::<0x20>(low, high),
            avx2._mm256_permute2x128_si256::<0x31>(low, high),
        ]
    }

    #[inline(always)]
    fn sum_in_registers<T: Element>(self, distance: usize, bytes: &mut [u8]) -> usize {
        let groups = bytes.as_chunks_mut().0.as_chunks_mut().0;
        match distance {
            1 => self.sum_steps::<T, 4>(distance, groups),
            2..4 => self.sum_steps::<T, 3>(distance, groups),
            4..8 => self.sum_steps::<T, 2>(distance, groups),
            8..=16 => self.sum_steps::<T, 1>(distance, groups),
            _ => return 0,
        }
        size_of_val(groups)
    }

    /// One permutation moves dwords across lanes, so wide elements need no merge.
    #[inline(always)]
    fn expand_front<T: Element>(
        self,
        fills: &[u8; 32],
        bitmap: &[u8],
        kept: &[u8],
        elements: &mut [u8],
    ) -> (usize, usize) {
        if T::WIDTH < 4 {
            return (0, 0);
        }
        let (avx2, fills, mut taken) = (self.0.avx2, self.load(fills), 0);
        let lines = elements.as_chunks_mut::<32>().0.as_chunks_mut::<2>().0;
        for (line, bits) in lines.iter_mut().zip(bitmap.chunks_exact(8 / T::WIDTH)) {
            let dwords = match *bits {
                [low, high] => [low, high],
                _ => (REPEATED[0][usize::from(bits[0])] as u16).to_le_bytes(),
            };
            let (window, mut at) = (&kept[taken..taken + 64], 0);
            for (step, bits) in line.iter_mut().zip(dwords) {
                let sources = avx2._mm256_cvtepi8_epi32(cast([SOURCES[usize::from(bits)], [0; 8]]));
                let from = self
                    .load(window[at..].first_chunk().expect("a step takes no more than itself"));
                let moved = avx2._mm256_permutevar8x32_epi32(from, sources);
                *step = cast(self.0.avx._mm256_blendv_ps(cast(moved), cast(fills), cast(sources)));
                at += 4 * bits.count_ones() as usize;
            }
            taken += at;
        }
        (size_of_val(lines), taken)
    }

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

impl Avx2 {
    /// Sums each lane by adding it to itself, moved up by 1, 2, 4… times the distance. Then each element
    /// gets the last sum of its channel in the lane before.
    ///
    /// `distance << ROUNDS` is at least a lane.
    #[inline(always)]
    fn sum_steps<T: Element, const ROUNDS: usize>(
        self,
        distance: usize,
        groups: &mut [[[u8; 32]; ABREAST]],
    ) {
        let (avx2, mut moves) = (self.0.avx2, [self.splat(0); ROUNDS]);
        for (round, sources) in moves.iter_mut().enumerate() {
            *sources = self.both_lanes(moving_up(distance << round));
        }
        static FROM_LANE_BEFORE: [[u8; LANE]; LANE + 1] = last_of_channel(LANE);
        let (one_back, two_back) = (FROM_LAST_LANE[distance], FROM_LANE_BEFORE[distance]);
        // The last lane of the step before, twice. Made apart from the output, it waits for less.
        let mut before = self.splat(0);
        for group in groups {
            let mut all = group.each(
                #[inline(always)]
                |step| self.load(&step),
            );
            for sources in moves {
                for sums in &mut all {
                    *sums = self.add_shuffled::<T>(*sums, *sums, sources);
                }
            }
            if distance.is_power_of_two() {
                // Each channel keeps its places from lane to lane, so `before` can hold its sum in all of them.
                for (step, sums) in group.iter_mut().zip(all) {
                    let totals = self.shuffle(sums, self.both_lanes(one_back));
                    let swapped = avx2._mm256_permute2x128_si256::<0x01>(totals, totals);
                    let low_moved_up = avx2._mm256_blend_epi32::<0x0F>(swapped, self.splat(0));
                    *step = self.store(self.add::<T>(self.add::<T>(sums, low_moved_up), before));
                    before = self.add::<T>(before, self.add::<T>(totals, swapped));
                }
                continue;
            }
            for sums in &mut all {
                let low_moved_up = avx2._mm256_permute2x128_si256::<0x08>(*sums, *sums);
                *sums = self.add_shuffled::<T>(*sums, low_moved_up, self.both_lanes(one_back));
            }
            for (step, sums) in group.iter_mut().zip(all) {
                *step =
                    self.store(self.add_shuffled::<T>(sums, before, cast([one_back, two_back])));
                let high = avx2._mm256_permute2x128_si256::<0x11>(sums, sums);
                before = self.add_shuffled::<T>(high, before, self.both_lanes(two_back));
            }
        }
    }

    /// The elements of `a`, plus those that `sources` picks from `b`.
    #[inline(always)]
    fn add_shuffled<T: Element>(self, a: __m256i, b: __m256i, sources: __m256i) -> __m256i {
        self.add::<T>(a, self.shuffle(b, sources))
    }

    #[inline(always)]
    fn add<T: Element>(self, a: __m256i, b: __m256i) -> __m256i {
        let avx2 = self.0.avx2;
        match T::WIDTH {
            1 => avx2._mm256_add_epi8(a, b),
            2 => avx2._mm256_add_epi16(a, b),
            4 => avx2._mm256_add_epi32(a, b),
            _ => avx2._mm256_add_epi64(a, b),
        }
    }
}
