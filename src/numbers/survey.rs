//! What a pass sees when it is asked whether it suits a column: a sample, and what that costs so far.

use super::column::{Column, Emit, Unfit, take};
use super::price::{Price, Share};
use super::request::Effort;
use crate::kernel::numbers::MAX_WIDTH;

/// A sample is made of runs of this many bytes, so that it has neighbours.
pub(super) const RUN_LEN: usize = 32;

/// What is known of a column beforehand. A distance at which its elements may be alike is 0 if there is none.
#[derive(Clone, Copy, Default)]
pub(super) struct Leads {
    /// In elements, if it has been looked for.
    pub(super) period: Option<usize>,
    /// In elements, from the caller.
    pub(super) told: [usize; 3],
    /// Whether it comes of differences from a base. Those are plain integers, whatever the block holds.
    pub(super) is_change: bool,
}

pub(super) struct Survey<'a> {
    /// All of it, with no mapping.
    pub(super) column: Column<'a>,
    pub(super) effort: &'a Effort,
    pub(super) leads: Leads,
    pub(super) sample: Column<'a>,
    /// With no pass.
    pub(super) planes: Price,
    /// The lowest price that has been found.
    pub(super) least: u32,
    /// The fewest planes to code that any offer has left.
    pub(super) fewest_planes: u8,
    pub(super) spare: &'a mut [u8],
}

impl<'a> Survey<'a> {
    /// `planes` is what the column takes with no pass, if that is known.
    pub(super) fn new(
        column: Column<'a>,
        effort: &'a Effort,
        leads: Leads,
        planes: Option<Price>,
        mut spare: &'a mut [u8],
    ) -> Result<Self, Unfit> {
        let sample = match sample_len(column.bytes.len(), effort) {
            0 => column.bytes,
            len => {
                let sample = &mut take(&mut spare, len)?[..len];
                copy_runs(column.bytes, 0, 0, sample);
                sample
            }
        };
        let sample = column.with(sample);
        let mut survey = Self {
            column,
            effort,
            leads,
            sample,
            planes: Price::default(),
            least: 0,
            fewest_planes: 0,
            spare,
        };
        survey.planes = match planes {
            Some(planes) => planes,
            None => survey.price(|sample, spare, emit| emit(sample, spare)).ok_or(Unfit)?,
        };
        (survey.least, survey.fewest_planes) = (survey.planes.bits, survey.planes.coded_planes);
        Ok(survey)
    }

    /// Whether the column has noise in it, and no pass so far has saved a sixteenth. Model weights are so, and
    /// tests that take long should leave them alone.
    pub(super) fn looks_random(&self) -> bool {
        self.planes.is_noisy() && self.least >= self.planes.bits - self.planes.bits / 16
    }

    /// Whether the passes so far have saved an eighth, which is more than chance.
    pub(super) fn is_signal(&self) -> bool {
        self.least < self.planes.bits - self.planes.bits / 8
    }

    /// Whether every offer so far leaves several planes to code. One plane's code fits any values, with gaps
    /// between them or not.
    pub(super) fn has_planes_to_save(&self) -> bool {
        self.fewest_planes > 1
    }

    /// The top byte of an integer is mostly all zeros or all ones, and that of a float is seldom near either.
    pub(super) fn has_floats(&self) -> bool {
        const GLANCE: usize = 16;
        let width = self.sample.width;
        let tops = self.scattered(GLANCE).map(|value| value >> (8 * width - 8) & 0x7F);
        width > 1
            && !self.leads.is_change
            && tops.filter(|top| (0x08..0x78).contains(top)).count() > GLANCE / 4
    }

    /// The elements of the sample.
    pub(super) fn values(&self) -> impl ExactSizeIterator<Item = u64> + Clone + use<'a> {
        let sample = self.sample;
        (0..sample.count()).map(move |index| sample.get(index))
    }

    /// About `count` elements from all over the column, no two of them neighbours unless it is short.
    pub(super) fn scattered(
        &self,
        count: usize,
    ) -> impl ExactSizeIterator<Item = u64> + Clone + use<'a> {
        let (column, count) = (self.column, count.min(self.column.count()));
        let places = Scatter::new(column.count(), count);
        (0..count).map(move |nth| column.get(places.get(nth)))
    }

    /// What the column takes if `forward` is its last pass.
    pub(super) fn price(
        &mut self,
        forward: impl FnOnce(Column<'_>, &mut [u8], &mut Emit<'_>) -> Result<(), Unfit>,
    ) -> Option<Price> {
        let share = Share { sampled: self.sample.bytes.len(), whole: self.column.bytes.len() };
        let mut price = Price::default();
        forward(self.sample, self.spare, &mut |made, spare| price.add(made, share, spare)).ok()?;
        Some(price)
    }

    /// As [`price`](Self::price), for a pass that looks back by each of `lags`, and by their sums.
    ///
    /// Those elements lie far apart. So the sample is copied from each such place, and the copies are laid
    /// end to end, the sample itself last. `forward` is given them, and the lags that lead from copy to copy.
    pub(super) fn price_looking_back(
        &mut self,
        lags: &[u16],
        forward: impl FnOnce(&[u16], Column<'_>, &mut [u8], &mut Emit<'_>) -> Result<(), Unfit>,
    ) -> Option<Price> {
        let (Column { width, bytes, .. }, mut spare) = (self.column, &mut *self.spare);
        let (len, reach) = (sample_len(bytes.len(), self.effort), width * sum(lags, !0));
        if len == 0 || reach > bytes.len() / 2 {
            return None;
        }
        let copies = &mut take(&mut spare, len << lags.len()).ok()?[..len << lags.len()];
        for (nth, copy) in copies.chunks_exact_mut(len).enumerate() {
            copy_runs(bytes, reach, width * sum(lags, !nth), copy);
        }
        let between_copies = [0, 1, 2].map(|level| ((len / width) << level) as u16);
        let (mut price, share) = (Price::default(), Share { sampled: len, whole: bytes.len() });
        let mut add_last = |made: Column<'_>, spare: &mut [u8]| {
            price.add(Column { bytes: &made.bytes[made.bytes.len() - len..], ..made }, share, spare)
        };
        forward(&between_copies[..lags.len()], self.column.with(copies), spare, &mut add_last)
            .ok()?;
        // The first elements have nothing to look back on.
        let unpredicted =
            u64::from(self.planes.bits.saturating_sub(price.bits)) * (width * sum(lags, 1)) as u64;
        Some(Price { bits: price.bits + (unpredicted / bytes.len() as u64) as u32, ..price })
    }
}

/// The sum of those of `lags` that have their bit in `chosen`.
fn sum(lags: &[u16], chosen: usize) -> usize {
    lags.iter().enumerate().map(|(bit, &lag)| (chosen >> bit & 1) * usize::from(lag)).sum()
}

/// The length of the sample of `len` bytes, or 0 if they are too few for one.
pub(super) fn sample_len(len: usize, effort: &Effort) -> usize {
    if len < 4 * RUN_LEN { 0 } else { effort.sample_len.min((len / RUN_LEN - 1) * RUN_LEN) }
}

/// Fills `sample` with the bytes that lie `back` before each run. Runs start at multiples of eight, and at
/// least `reach` bytes in, which is at most half of `bytes`.
pub(super) fn copy_runs(bytes: &[u8], reach: usize, back: usize, sample: &mut [u8]) {
    let (first, runs) = (reach.div_ceil(MAX_WIDTH), sample.as_chunks_mut::<RUN_LEN>().0);
    let places = Scatter::new((bytes.len() - RUN_LEN) / MAX_WIDTH + 1 - first, runs.len());
    for (nth, run) in runs.iter_mut().enumerate() {
        run.copy_from_slice(&bytes[MAX_WIDTH * (first + places.get(nth)) - back..][..RUN_LEN]);
    }
}

/// One place in each of some equal stretches. At an even spacing, the columns of a table with rows of that
/// length would pass for the whole.
#[derive(Clone, Copy)]
pub(super) struct Scatter {
    /// In 65536ths.
    spacing: u64,
}

impl Scatter {
    /// For `count` places below `end`.
    pub(super) fn new(end: usize, count: usize) -> Self {
        Self { spacing: ((end as u64) << 16) / count.max(1) as u64 }
    }

    pub(super) fn get(self, nth: usize) -> usize {
        /// The golden ratio's fraction, in 65536ths, whose multiples never fall into step.
        const GOLDEN: u64 = 40_503;
        let nth = nth as u64;
        let whole_places = self.spacing >> 16;
        (((self.spacing * nth) >> 16) + ((whole_places * ((nth * GOLDEN) & 0xFFFF)) >> 16)) as usize
    }
}
