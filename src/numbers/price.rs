//! What a column will take once its planes are coded, judged from a sample of it.

use super::column::{Column, Unfit, take};
use crate::Backend;
use crate::block::estimate::{Estimate, add};
use crate::block::only_value;
use crate::kernel::numbers::{self as kernel, MAX_WIDTH};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Price {
    pub(super) bits: u32,
    /// The whole bits that each byte takes in the least predictable plane.
    pub(super) densest: u32,
    /// Whether its lowest plane is mostly zeros.
    pub(super) sparse: bool,
    /// The planes that take a good part of a bit for each element.
    pub(super) coded_planes: u8,
}

/// A sample of `sampled` bytes stands for `whole`.
#[derive(Clone, Copy)]
pub(super) struct Share {
    pub(super) sampled: usize,
    pub(super) whole: usize,
}

impl Share {
    /// The whole number of bytes that each sampled one stands for, at least.
    pub(super) fn scale(self) -> u32 {
        (self.whole / self.sampled.max(1)).max(1) as u32
    }

    /// The bits of the whole, from those of [`scale`](Self::scale) times the sample.
    pub(super) fn exactly(self, bits: u32) -> u32 {
        let covered = self.sampled.max(1) as u64 * u64::from(self.scale());
        (u64::from(bits) * self.whole as u64 / covered) as u32
    }
}

/// Whether `len` bytes that take `bits` take a quarter of a bit each.
pub(super) fn is_coded(bits: u32, len: usize) -> bool {
    4 * bits as usize >= len
}

impl Price {
    /// Whether some plane is all but incompressible, as the low bytes of measurements are.
    pub(super) fn is_noisy(self) -> bool {
        self.densest >= 7
    }

    /// Adds the planes of `sample`.
    pub(super) fn add(
        &mut self,
        sample: Column<'_>,
        share: Share,
        mut spare: &mut [u8],
    ) -> Result<(), Unfit> {
        let (Column { backend, width, bytes, mapping, .. }, count) = (sample, sample.count());
        if count == 0 {
            return Ok(());
        }
        let live = kernel::live_planes(backend, width, mapping, bytes);
        let mut planes: [&mut [u8]; MAX_WIDTH] = Default::default();
        for plane in &mut planes[..live] {
            *plane = &mut take(&mut spare, count)?[..count];
        }
        kernel::split(backend, width, mapping, bytes, &mut planes[..live]);
        for (nth, plane) in planes[..live].iter().enumerate() {
            let (bits, zeros) = plane_bits(backend, plane, share.scale());
            self.bits += share.exactly(bits);
            self.densest = self.densest.max(bits / share.scale() / count as u32);
            self.coded_planes += u8::from(is_coded(bits / share.scale(), count));
            self.sparse |= nth == 0 && width > 1 && 2 * zeros >= count;
        }
        self.bits += if live < width { Estimate::CONSTANT.least } else { 0 };
        Ok(())
    }
}

/// Also counts the zeros.
fn plane_bits(backend: Backend, plane: &[u8], scale: u32) -> (u32, usize) {
    if let Some(value) = only_value(plane) {
        return (Estimate::CONSTANT.least, if value == 0 { plane.len() } else { 0 });
    }
    // Two tables, so that a skewed plane waits less for its counter.
    let mut counts = [[0; 256]; 2];
    let (pairs, odd) = plane.as_chunks::<2>();
    for &[first, second] in pairs {
        counts[0][usize::from(first)] += 1;
        counts[1][usize::from(second)] += 1;
    }
    odd.iter().for_each(|&byte| counts[0][usize::from(byte)] += 1);
    backend.vectorize_widely(
        #[inline(always)]
        || {
            let [sum, other] = &mut counts;
            add(sum, other);
            (Estimate::of(sum, scale).least, sum[0] as usize)
        },
    )
}
