//! The steps of the passes that a CPU may do in a way of its own.

use super::element::Element;
use crate::kernel::cpu::{self, NARROW_STEP, Simd};

/// The bytes in a run that is compared with another.
pub(crate) const RUN_LEN: usize = 64;

/// The gap between two bytes scores eight times over up to the first of these, and once up to the
/// second. That is a rough logarithm, and four of them fit in a byte.
pub(super) const GAP_LIMITS: [u8; 2] = [3, 39];

/// For widths of 2, 4 and 8: each bit of the index, repeated that many times.
static REPEATED: [[u64; 256]; 3] = {
    let (mut repeated, mut case) = ([[0; 256]; 3], 0);
    while case < 3 * 256 * 8 {
        let (table, bits, bit) = (case / 2048, case / 8 % 256, case % 8);
        let width = 2 << table;
        repeated[table][bits] |= ((bits as u64 >> bit & 1) * ((1 << width) - 1)) << (bit * width);
        case += 1;
    }
    repeated
};

pub(super) trait Shortcuts<const STEP: usize>: Simd<STEP> {
    /// Adds to each element the sum that lies `distance` bytes before it, for as many whole steps as it
    /// likes. Returns the bytes done.
    #[inline(always)]
    fn sum_in_registers<T: Element>(self, _distance: usize, _bytes: &mut [u8]) -> usize {
        0
    }

    /// Each bit of `bits`, once for every byte of an element. They make a whole word.
    #[inline(always)]
    fn repeat_bits<T: Element>(self, bits: &[u8]) -> u64 {
        let mut mask = 0;
        for (nth, &bits) in bits.iter().enumerate() {
            let repeated = match T::WIDTH {
                1 => bits.into(),
                width => REPEATED[width.ilog2() as usize - 1][usize::from(bits)],
            };
            mask |= repeated << (8 * T::WIDTH * nth);
        }
        mask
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

impl Shortcuts<NARROW_STEP> for cpu::Scalar {}

impl<L: cpu::Lanes> Shortcuts<NARROW_STEP> for L {}
