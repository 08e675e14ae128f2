//! The width and the start of elements, from the statistics of each place in eight bytes.

use crate::Backend;
use crate::block::estimate::{Counts, Estimate, add};
use crate::kernel::numbers::MAX_WIDTH;
use core::convert::identity;

/// What the planes of each width would take, in bits.
pub(super) struct Columns {
    /// The `width` planes of each width start at index `width`.
    bits: [u32; 2 * MAX_WIDTH],
    /// Whether neighbouring values are about as common, as those of small numbers are and letters are not.
    pub(super) smooth: bool,
    /// Whether a quarter of the bytes are zeros.
    pub(super) sparse: bool,
}

impl Columns {
    /// `sample` is one in `scale` of the bytes, and keeps their places in eight.
    pub(super) fn of(backend: Backend, sample: &[u8], scale: u32) -> Self {
        let mut planes: [Counts; MAX_WIDTH] = [[0; 256]; _];
        for row in sample.as_chunks::<MAX_WIDTH>().0 {
            planes.iter_mut().zip(row).for_each(|(counts, &byte)| counts[usize::from(byte)] += 1);
        }
        backend.vectorize_widely(
            #[inline(always)]
            || {
                let (mut bits, mut all) = ([0; 2 * MAX_WIDTH], planes[0]);
                planes[1..].iter().for_each(|counts| add(&mut all, counts));
                let steps = all.iter().zip(&all[1..]).map(|(a, b)| a.abs_diff(*b)).sum::<u32>();
                let smooth = 2 * steps as usize <= sample.len();
                let sparse = 4 * all[0] as usize >= sample.len();
                // Most data has no places that differ, which is seen without any logarithm.
                // Zeros are also left out once, as many of them would hide the rest.
                let alike = identity(
                    #[inline(always)]
                    |from: usize| {
                        let within: u32 = planes
                            .iter()
                            .map(
                                #[inline(always)]
                                |counts| equal_pairs(&counts[from..]),
                            )
                            .sum();
                        8 * u64::from(within) * 10 <= u64::from(equal_pairs(&all[from..])) * 11
                    },
                );
                if alike(0) && (!sparse || alike(1)) {
                    let whole = Estimate::of(&all, scale).least;
                    (1..bits.len()).for_each(|at| bits[at] = whole.div_ceil(1 << at.ilog2()));
                    return Self { bits, smooth, sparse };
                }
                for width in [8, 4, 2, 1] {
                    for (bits, counts) in bits[width..].iter_mut().zip(&planes[..width]) {
                        *bits = Estimate::of(counts, scale).least;
                    }
                    let (low, high) = planes.split_at_mut(width / 2);
                    low.iter_mut().zip(high).for_each(|(low, high)| add(low, high));
                }
                Self { bits, smooth, sparse }
            },
        )
    }

    fn planes(&self, width: usize) -> &[u32] {
        &self.bits[width..2 * width]
    }

    pub(super) fn bits(&self, width: usize) -> u32 {
        self.planes(width).iter().sum()
    }

    /// Planes take time, so twice as many must save one part in `margin`.
    pub(super) fn width(&self, margin: u32) -> usize {
        let (mut best, mut least) = (MAX_WIDTH, u32::MAX);
        for width in [8, 4, 2, 1] {
            let bits = self.bits(width);
            if bits - bits / margin <= least {
                (best, least) = (width, bits.min(least));
            }
        }
        best
    }

    /// Where elements start: at the greatest rise, as the lowest byte is the least predictable and
    /// follows the highest. Most arrays are aligned, so that place is given the benefit of any doubt.
    pub(super) fn skip(&self, width: usize) -> usize {
        let planes = self.planes(width);
        let doubt = i64::from(self.bits(1) / 16) / width as i64;
        let rise = |at: usize| i64::from(planes[at]) - i64::from(planes[(at + width - 1) % width]);
        (1..width).filter(|&at| rise(at) > rise(0) + doubt).max_by_key(|&at| rise(at)).unwrap_or(0)
    }

    /// What the least predictable plane takes.
    pub(super) fn noisiest(&self, width: usize) -> u32 {
        self.planes(width).iter().copied().max().unwrap_or(0)
    }
}

/// Twice the number of pairs of bytes that are equal.
#[inline(always)]
fn equal_pairs(counts: &[u32]) -> u32 {
    counts.iter().fold(0, |sum, &count| sum + count * count.wrapping_sub(1))
}
