//! The sums that a CPU may do in a way of its own.

use super::element::Element;
use crate::kernel::cpu::{self, NARROW_STEP, Simd};

/// The bytes in a run that is compared with another.
pub(crate) const RUN_LEN: usize = 64;

/// The gap between two bytes scores eight times over up to the first of these, and once up to the
/// second. That is a rough logarithm, and four of them fit in a byte.
pub(super) const GAP_LIMITS: [u8; 2] = [3, 39];

pub(super) trait Sums<const STEP: usize>: Simd<STEP> {
    /// Adds to each element the sum that lies `distance` bytes before it, for as many whole steps as it
    /// likes. Returns the bytes done.
    #[inline(always)]
    fn sum_in_registers<T: Element>(self, _distance: usize, _bytes: &mut [u8]) -> usize {
        0
    }

    /// The sum of the scores of the gaps between the bytes of four pairs of runs.
    #[inline(always)]
    fn unlikeness(self, own: &[[u8; RUN_LEN]; 4], others: [&[u8; RUN_LEN]; 4]) -> u32 {
        let mut scores = [0u8; RUN_LEN];
        for (own, other) in own.iter().zip(others) {
            for at in 0..RUN_LEN {
                let gap = (own[at].wrapping_sub(other[at]) as i8).unsigned_abs();
                scores[at] += gap.min(GAP_LIMITS[0]) * 8 + gap.min(GAP_LIMITS[1]);
            }
        }
        scores.iter().map(|&score| u16::from(score)).sum::<u16>().into()
    }
}

impl Sums<NARROW_STEP> for cpu::Scalar {}

impl<L: cpu::Lanes> Sums<NARROW_STEP> for L {}
