//! How unlike some runs of bytes are to those a distance before them, which shows channels and rows.

use super::planes::MAX_WIDTH;
use super::shortcuts::{RUN_LEN, Shortcuts, gap_score};
use crate::kernel::cpu::{Backend, Simd, dispatch};
use crate::kernel::support::Each;

/// Gives `each` of `distances` with a score: about the bits that the bytes in the `runs` would take,
/// less those that distance before them. No run starts nearer to the front, and they are 4, 8 or 16.
#[inline(always)]
pub(crate) fn unlikeness<const RUNS: usize>(
    backend: Backend,
    bytes: &[u8],
    runs: [usize; RUNS],
    distances: impl Iterator<Item = usize>,
    mut each: impl FnMut(usize, u32),
) {
    dispatch!(backend, |simd| {
        let mut own = [[0; RUN_LEN]; RUNS];
        for (own, start) in own.iter_mut().zip(runs) {
            own.copy_from_slice(&bytes[start..][..RUN_LEN]);
        }
        for distance in distances {
            let mut sum = 0;
            for (own, starts) in own.as_chunks::<4>().0.iter().zip(runs.as_chunks::<4>().0) {
                let earlier = starts.each(
                    #[inline(always)]
                    |start| run(bytes, start - distance),
                );
                sum += simd.unlikeness(own, earlier);
            }
            each(distance, sum);
        }
    });
}

/// The distance at which most bytes of a run are equal.
pub(crate) struct MostEqual {
    pub(crate) distance: usize,
    pub(crate) equal: usize,
    /// Over all the distances.
    pub(crate) mean: usize,
}

/// Compares the run that begins `at` with those at each multiple of `step` before it, up to `reach`.
pub(crate) fn most_equal(
    backend: Backend,
    bytes: &[u8],
    at: usize,
    step: usize,
    reach: usize,
) -> MostEqual {
    #[inline(always)]
    fn scan<const STEP: usize>(simd: impl Simd<STEP>, window: &[u8], step: usize) -> MostEqual {
        let own: [u8; RUN_LEN] = *window.last_chunk().expect("it ends with the run");
        let (mut most, mut sum) = (MostEqual { distance: step, equal: 0, mean: 0 }, 0);
        let (mut rest, mut distance) = (window, 0);
        while rest.len() >= RUN_LEN + step {
            (rest, distance) = (&rest[..rest.len() - step], distance + step);
            let mut changes: [u8; RUN_LEN] = *rest.last_chunk().expect("it holds a run");
            changes.iter_mut().zip(&own).for_each(|(byte, own)| *byte ^= own);
            let mut equal = 0;
            for changes in changes.as_chunks().0 {
                equal += simd.equal(simd.load(changes), 0).count_ones() as usize;
            }
            sum += equal;
            if equal > most.equal {
                core::hint::cold_path();
                (most.distance, most.equal) = (distance, equal);
            }
        }
        MostEqual { mean: sum * step / distance.max(1), ..most }
    }
    dispatch!(backend, |simd| scan(simd, &bytes[at - reach..at + RUN_LEN], step))
}

/// How many bytes of up to 255 `runs` equal those 1, 2 and 3 periods before them, and how many of these differ
/// from the byte `distance` before, other than as the low byte of a counter does. That is under a period.
pub(crate) fn steady_bytes(
    backend: Backend,
    bytes: &[u8],
    runs: &[usize],
    period: usize,
    distance: usize,
) -> (u32, u32) {
    dispatch!(backend, |simd| {
        let mut counts = [[0u8; RUN_LEN]; 2];
        for &start in runs {
            let [own, first, second, third, near, nearer] =
                [0, period, 2 * period, 3 * period, 2 * distance, distance].each(
                    #[inline(always)]
                    |back| run(bytes, start - back),
                );
            for at in 0..RUN_LEN {
                let is_steady =
                    (own[at] == first[at]) & (own[at] == second[at]) & (own[at] == third[at]);
                counts[0][at] += u8::from(is_steady);
                counts[1][at] += u8::from(
                    is_steady
                        & (own[at].wrapping_sub(nearer[at]) != nearer[at].wrapping_sub(near[at])),
                );
            }
        }
        counts
            .each(
                #[inline(always)]
                |counts| counts.into_iter().map(u32::from).sum(),
            )
            .into()
    })
}

#[inline(always)]
fn run(bytes: &[u8], start: usize) -> &[u8; RUN_LEN] {
    bytes[start..].first_chunk().expect("the run lies within the bytes")
}

/// The ways in which [`traits`] compares.
pub(crate) const TRAITS: usize = 6;

/// For each place in eight bytes of the `runs`, the sum of its scores against: the bytes at each of three
/// `distances` before, the run before, zeros, and `base`. The runs are a multiple of four, up to 128.
pub(crate) fn traits(
    backend: Backend,
    bytes: &[u8],
    base: &[u8],
    runs: &[usize],
    distances: [usize; 3],
) -> [[u16; MAX_WIDTH]; TRAITS] {
    dispatch!(backend, |simd| {
        let (mut sums, mut before) = ([[0u16; RUN_LEN]; TRAITS], runs[runs.len() - 1]);
        for starts in runs.as_chunks::<4>().0 {
            let mut scores = [[0u8; RUN_LEN]; TRAITS];
            for &start in starts {
                let own = run(bytes, start);
                let [first, second, third] = distances.each(
                    #[inline(always)]
                    |distance| run(bytes, start - distance),
                );
                let others =
                    [first, second, third, run(bytes, before), &[0; RUN_LEN], run(base, start)];
                for (scores, other) in scores.iter_mut().zip(others) {
                    for at in 0..RUN_LEN {
                        scores[at] += gap_score(own[at], other[at]);
                    }
                }
                before = start;
            }
            for (sum, &score) in sums.as_flattened_mut().iter_mut().zip(scores.as_flattened()) {
                *sum += u16::from(score);
            }
        }
        let mut by_place = [[0; MAX_WIDTH]; TRAITS];
        for (by_place, sums) in by_place.iter_mut().zip(&sums) {
            for word in sums.as_chunks::<MAX_WIDTH>().0 {
                by_place.iter_mut().zip(word).for_each(|(total, sum)| *total += sum);
            }
        }
        by_place
    })
}
