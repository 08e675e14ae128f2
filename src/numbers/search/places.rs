//! The width and the start of elements, from the statistics of each place in eight bytes.

use crate::Backend;
use crate::block::estimate::{Counts, Estimate, add};
use crate::kernel::numbers::MAX_WIDTH;
use crate::numbers::price::{Price, Share, is_coded};
use core::convert::identity;

/// Zeros are common from one byte in this many.
const SPARSE_SHARE: usize = 4;

/// Places are alike unless two bytes of one place are equal more often than any two, by one part in this many.
const ALIKE_SHARE: u64 = 10;

/// Elements start at another place than the first only if it rises more, by one part in this many of a plane.
const DOUBT_SHARE: u32 = 16;

/// What the planes of each width would take, in bits.
pub(super) struct Places {
    /// The `width` planes of each width start at index `width`.
    bits: [u32; 2 * MAX_WIDTH],
    /// Whether neighbouring values are about as common, as those of small numbers are and letters are not.
    pub(super) smooth: bool,
    /// Whether zeros are common overall, and at each place by itself.
    pub(super) sparse: bool,
    pub(super) sparse_throughout: bool,
    /// Whether the first place has only zeros, as the low byte of a short float or a round number has.
    starts_with_zeros: bool,
}

impl Places {
    /// `sample` keeps the places of the bytes in eight.
    pub(super) fn of(backend: Backend, sample: &[u8], share: Share) -> Self {
        let bits_of = identity(
            #[inline(always)]
            |counts: &Counts| share.exactly(Estimate::of(counts, share.scale()).least),
        );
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
                let sparse = SPARSE_SHARE * all[0] as usize >= sample.len();
                let starts_with_zeros = planes[0][0] as usize == sample.len() / MAX_WIDTH;
                let fewest_zeros =
                    planes.iter().fold(u32::MAX, |fewest, counts| fewest.min(counts[0]));
                let sparse_throughout =
                    SPARSE_SHARE * MAX_WIDTH * fewest_zeros as usize >= sample.len();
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
                        let overall = u64::from(equal_pairs(&all[from..]));
                        MAX_WIDTH as u64 * u64::from(within) <= overall + overall / ALIKE_SHARE
                    },
                );
                if alike(0) && (!sparse || alike(1)) {
                    let whole = bits_of(&all);
                    (1..bits.len()).for_each(|at| bits[at] = whole.div_ceil(1 << at.ilog2()));
                    return Self { bits, smooth, sparse, sparse_throughout, starts_with_zeros };
                }
                for width in [8, 4, 2, 1] {
                    for (bits, counts) in bits[width..].iter_mut().zip(&planes[..width]) {
                        *bits = bits_of(counts);
                    }
                    let (low, high) = planes.split_at_mut(width / 2);
                    low.iter_mut().zip(high).for_each(|(low, high)| add(low, high));
                }
                Self { bits, smooth, sparse, sparse_throughout, starts_with_zeros }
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
        if self.starts_with_zeros {
            return 0;
        }
        let planes = self.planes(width);
        let doubt = i64::from(self.bits(1) / DOUBT_SHARE) / width as i64;
        let rise = |at: usize| i64::from(planes[at]) - i64::from(planes[(at + width - 1) % width]);
        (1..width).filter(|&at| rise(at) > rise(0) + doubt).max_by_key(|&at| rise(at)).unwrap_or(0)
    }

    /// What a block of `len` bytes takes as planes of this `width`.
    pub(super) fn price(&self, width: usize, len: usize) -> Price {
        let planes = || self.planes(width).iter();
        let densest = planes().max().map_or(0, |bits| bits / (len / width) as u32);
        let coded_planes = planes().filter(|&&bits| is_coded(bits, len / width)).count() as u8;
        Price { bits: self.bits(width), densest, sparse: false, coded_planes }
    }
}

/// Twice the number of pairs of bytes that are equal.
#[inline(always)]
fn equal_pairs(counts: &[u32]) -> u32 {
    counts.iter().fold(0, |sum, &count| sum + count * count.wrapping_sub(1))
}
