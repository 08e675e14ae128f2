//! What some passes would make of a block, judged by running them on short runs of it.
//!
//! A residual needs elements that lie far apart. So each run is copied from every place that the lags
//! lead back to, and the copies are subtracted whole.

use super::passes::predict::MAX_LAGS;
use super::recipe::Recipe;
use crate::Backend;
use crate::block::estimate::{Estimate, add};
use crate::block::only_value;
use crate::kernel::numbers::{self as kernel, MASK_MARGIN, MAX_WIDTH, Mapping};

const RUN_LEN: usize = 32;

/// The most runs in a sample, and so the most bytes.
pub(super) const MAX_RUNS: usize = 256;
const MAX_SAMPLE_LEN: usize = MAX_RUNS * RUN_LEN;

/// A copy for each subset of the lags, and one for the planes.
pub(crate) const DETECTION_LEN: usize = ((1 << MAX_LAGS) + 1) * MAX_SAMPLE_LEN + MASK_MARGIN;

#[derive(Clone, Copy)]
pub(super) struct Priced {
    pub(super) passes: Recipe,
    /// What the whole block would take.
    pub(super) bits: u32,
    /// Whether some plane is noise, as the low bytes of measurements are.
    pub(super) noisy: bool,
}

/// Whether `len` bytes that take `bits` are all but incompressible.
pub(super) fn is_noise(bits: u32, len: usize) -> bool {
    bits as usize >= 7 * len
}

pub(super) struct Pricer<'a> {
    backend: Backend,
    src: &'a [u8],
    runs: usize,
    work: &'a mut [u8],
}

impl<'a> Pricer<'a> {
    /// `src` has at least two runs, and `work` has [`DETECTION_LEN`] bytes.
    pub(super) fn new(backend: Backend, src: &'a [u8], runs: usize, work: &'a mut [u8]) -> Self {
        Self { backend, src, runs: runs.min(src.len() / RUN_LEN - 1), work }
    }

    pub(super) fn sample_len(&self) -> usize {
        self.runs * RUN_LEN
    }

    /// The sample is one byte in this many.
    pub(super) fn scale(&self) -> u32 {
        (self.src.len() / self.sample_len()) as u32
    }

    /// Fills the `nth` copy with the bytes that lie `back` before each run. Runs start `skip` bytes past
    /// a multiple of eight, and at least `reach` bytes in.
    fn copy(&mut self, nth: usize, skip: usize, reach: usize, back: usize) {
        let (len, first) = (self.sample_len(), reach.div_ceil(MAX_WIDTH));
        // In 65536ths of a row of eight bytes.
        let spacing = (((self.src.len() - RUN_LEN) / MAX_WIDTH - 1 - first) as u64) * 65536
            / self.runs as u64;
        for (run, to) in (0u64..).zip(self.work[nth * len..][..len].as_chunks_mut::<RUN_LEN>().0) {
            // At an even spacing, the columns of a table with rows of that length would pass for planes.
            let row = first + ((spacing * (run << 16 | (run * 40_503) & 0xFFFF)) >> 32) as usize;
            to.copy_from_slice(&self.src[MAX_WIDTH * row + skip - back..][..RUN_LEN]);
        }
    }

    /// The sample, less the bytes `back` before it unless that is zero.
    pub(super) fn sample(&mut self, skip: usize, back: usize) -> &[u8] {
        let len = self.sample_len();
        self.copy(1, skip, back, 0);
        if back != 0 {
            self.copy(0, skip, back, back);
            kernel::difference(self.backend, 1, len, &mut self.work[..2 * len]);
        }
        &self.work[len..2 * len]
    }

    /// `None` if the lags reach too far. It also finds the centre.
    pub(super) fn price(&mut self, mut passes: Recipe) -> Option<Priced> {
        let (backend, width, mut len) = (self.backend, passes.width, self.sample_len());
        let scale = self.scale();
        let (order, reach) = (passes.lags().count(), width * passes.lags().sum::<usize>());
        if reach > self.src.len() / 2 {
            return None;
        }
        for nth in 0..1 << order {
            let lags = passes.lags().enumerate().filter(|(bit, _)| nth >> bit & 1 == 0);
            self.copy(nth, passes.skip, reach, width * lags.map(|(_, lag)| lag).sum::<usize>());
        }
        let (mut bits, mut kept) = (0, len);
        if let Some(mask) = passes.mask {
            let masked = self.drop_fills(width, mask.fill, 1 << order);
            (bits, kept, len) = (masked.bitmap_bits, masked.kept_len, masked.usable_len);
            if len == 0 {
                return (kept == 0).then_some(Priced { passes, bits, noisy: false });
            }
        }
        let (copies, planes) = self.work.split_at_mut(len << order);
        let mut mapping = Mapping::Rotate(passes.rotation);
        if let Some(prediction) = &mut passes.prediction {
            if passes.rotation != 0 {
                kernel::unmap(
                    backend,
                    width,
                    Mapping::Rotate(passes.rotation.wrapping_neg()),
                    copies,
                );
            }
            for level in (0..order).rev() {
                let start = copies.len() - ((2 * len) << level);
                kernel::difference(backend, width, (len / width) << level, &mut copies[start..]);
            }
            prediction.centre = median(width, &copies[copies.len() - len..]);
            mapping = Mapping::Zigzag(prediction.centre);
        }
        let mut targets: [&mut [u8]; MAX_WIDTH] = Default::default();
        targets.iter_mut().zip(planes.chunks_mut(len / width)).for_each(|(to, plane)| *to = plane);
        kernel::split(
            backend,
            width,
            mapping,
            &copies[copies.len() - len..],
            &mut targets[..width],
        );
        let (mut planes_bits, mut noisy) = (0, false);
        for plane in planes[..len].chunks(len / width) {
            let bits = plane_bits(backend, plane, scale);
            planes_bits += u64::from(bits);
            noisy |= is_noise(bits / scale, plane.len());
        }
        Some(Priced { passes, bits: bits + (planes_bits * kept as u64 / len as u64) as u32, noisy })
    }

    /// Closes up the `copies`, without the elements that are the fill in any of them.
    fn drop_fills(&mut self, width: usize, fill: u64, copies: usize) -> Masked {
        let (backend, len, scale) = (self.backend, self.sample_len(), self.scale());
        let bitmap_len = (len / width).div_ceil(8);
        let (mut own, mut all) = ([0; MAX_SAMPLE_LEN / 8], [u8::MAX; MAX_SAMPLE_LEN / 8]);
        for copy in self.work.chunks(len).take(copies) {
            kernel::mark(backend, width, fill, copy, &mut own);
            all.iter_mut().zip(&own).for_each(|(all, own)| *all &= own);
        }
        let mut usable_len = 0;
        for nth in 0..copies {
            let (front, spare) = self.work.split_at_mut(copies * len);
            usable_len = kernel::compact(backend, width, &all, &front[nth * len..][..len], spare);
            front[nth * usable_len..][..usable_len].copy_from_slice(&spare[..usable_len]);
        }
        let kept: u32 = own[..bitmap_len].iter().map(|bits| bits.count_ones()).sum();
        let bitmap_bits = plane_bits(backend, &own[..bitmap_len], scale);
        Masked { bitmap_bits, kept_len: kept as usize * width, usable_len }
    }
}

struct Masked {
    bitmap_bits: u32,
    /// The bytes of the sample that are kept, and those of them whose residuals are known.
    kept_len: usize,
    usable_len: usize,
}

fn plane_bits(backend: Backend, plane: &[u8], scale: u32) -> u32 {
    if only_value(plane).is_some() {
        return Estimate::CONSTANT.least;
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
            Estimate::of(sum, scale).least
        },
    )
}

pub(super) fn value(element: &[u8]) -> u64 {
    element.iter().rfold(0, |value, &byte| value << 8 | u64::from(byte))
}

/// The middle one of a few of `elements`. They are measured from one of them, so signs do not matter.
fn median(width: usize, elements: &[u8]) -> u64 {
    const FEW: usize = 31;
    let (count, spare_bits) = (elements.len() / width, 64 - 8 * width as u32);
    let pick = |nth: usize| value(&elements[nth * count / FEW * width..][..width]) << spare_bits;
    let first = pick(FEW / 2);
    let mut offsets: [i64; FEW] = core::array::from_fn(|nth| pick(nth).wrapping_sub(first) as i64);
    first.wrapping_add(*offsets.select_nth_unstable(FEW / 2).1 as u64) >> spare_bits
}
