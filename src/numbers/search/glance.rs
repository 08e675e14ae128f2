//! The first, cheap looks at a block: whether its bytes are numbers at all, and their likeliest reading.
//!
//! One look is at each place in eight bytes, and another at the distances where bytes are alike.

use super::original::{Original, Reading};
use super::places::Places;
use crate::kernel::numbers as kernel;
use crate::numbers::column::{Unfit, take};
use crate::numbers::lags::{self, Period};
use crate::numbers::passes::{mask::Mask, predict::Predict};
use crate::numbers::price::{Price, Share};
use crate::numbers::request::Request;
use crate::numbers::survey::{Leads, Survey, copy_runs, sample_len};

/// Plain bytes become tuples, which gain about one part in this many from their neighbours. No count of
/// single bytes shows that, so passes must gain as much. Only bytes with noise among them gain nothing.
const TUPLES_SHARE: u32 = 10;

/// Even nested tuples take a bit for so many bytes.
const MOST_BYTES_PER_BIT: usize = 64;

/// A sample has few of the elements among many zeros, and splitting so few looks dearer than it is: by up to one
/// part in this many.
const FEW_KEPT_SHARE: u32 = 8;

/// Pruning keeps the largest numbers, which are a little more alike than noise: a byte takes this many bits.
const KEPT_NOISE_BITS: u32 = 6;

pub(super) struct Glance<'a> {
    pub(super) request: &'a Request<'a>,
    pub(super) block: Original<'a>,
    share: Share,
    pub(super) places: Places,
    /// What the places alone suggest.
    pub(super) by_places: Reading,
    /// What the block takes as it is, unless the caller gave a width.
    pub(super) plain_bits: Option<u32>,
    /// The reading that shows once many zeros are left out, if that may pay.
    masked: Option<Reading>,
}

impl<'a> Glance<'a> {
    /// Looks at the places.
    pub(super) fn new(
        request: &'a Request<'a>,
        block: Original<'a>,
        spare: &mut [u8],
    ) -> Result<Self, Unfit> {
        let whole = block.bytes.len();
        let share = Share { sampled: sample_len(whole, request.effort), whole };
        let sample = spare.get_mut(..share.sampled).ok_or(Unfit)?;
        copy_runs(block.bytes, 0, 0, sample);
        let places = Places::of(request.backend, sample, share);
        let width = request.width.unwrap_or_else(|| places.width(request.effort.planes_margin));
        let by_places = Reading { width, skip: places.skip(width) };
        let mut glance =
            Self { request, block, share, places, by_places, plain_bits: None, masked: None };
        glance.plain_bits =
            request.widths().any(|width| width == 1).then(|| glance.price_plain(spare));
        glance.masked = glance.without_zeros(spare);
        Ok(glance)
    }

    /// The likeliest reading, and the distance at which bytes are most alike. There is no reading if nothing
    /// suggests numbers.
    pub(super) fn likeliest(&self, spare: &mut [u8]) -> (Option<Reading>, Period) {
        let (Request { backend, effort, .. }, bytes, width) =
            (*self.request, self.block.bytes, self.by_places.width);
        let known = self.masked.or(self.beats_plain(self.planes(width)).then_some(self.by_places));
        let find = if known.is_none() { lags::period::<4> } else { lags::period::<8> };
        let mut period = find(backend, bytes, width, effort.channels);
        if known.is_none()
            && !period.stands_out()
            && period.hidden.is_none()
            && !self.request.suggests_numbers()
            && self.block.base.is_empty()
        {
            return (None, period);
        }
        period.bytes = lags::shortest(backend, bytes, width, period.bytes);
        let known = known.unwrap_or(Reading::PLAIN);
        let predicted =
            [self.by_differences(known, period.bytes, spare), self.by_channels(known, spare)];
        (
            Some(
                predicted
                    .into_iter()
                    .flatten()
                    .min_by_key(|&(bits, _)| bits)
                    .map_or(known, |(_, reading)| reading),
            ),
            period,
        )
    }

    /// With no pass.
    pub(super) fn planes(&self, width: usize) -> Price {
        self.places.price(width, self.block.bytes.len())
    }

    /// What numbers must cost less than, if they are as `noisy` as this.
    pub(super) fn to_beat(&self, noisy: bool) -> u32 {
        self.plain_bits
            .map_or(u32::MAX, |plain| plain - if noisy { 0 } else { plain / TUPLES_SHARE })
    }

    pub(super) fn beats_plain(&self, price: Price) -> bool {
        price.bits < self.to_beat(price.is_noisy())
            || self.masked.is_some() && self.is_masked_noise(price)
    }

    fn is_masked_noise(&self, Price { bits, densest, .. }: Price) -> bool {
        densest >= KEPT_NOISE_BITS && bits - bits / FEW_KEPT_SHARE < self.to_beat(true)
    }

    fn survey<'b>(
        &'b self,
        Reading { width, skip }: Reading,
        spare: &'b mut [u8],
    ) -> Option<Survey<'b>> {
        let column = self.block.column(self.request.backend, width, skip);
        Survey::new(column, self.request.effort, Leads::default(), Some(self.planes(width)), spare)
            .ok()
    }

    fn price_masked(&self, reading: Reading, spare: &mut [u8]) -> Option<Price> {
        Mask::of(0).price(&mut self.survey(reading, spare)?)
    }

    /// Tuples of eight do what a mask of single bytes would.
    fn price_plain(&self, spare: &mut [u8]) -> u32 {
        let masked = self.places.sparse.then(|| self.price_masked(Reading::PLAIN, spare)).flatten();
        let least = (self.block.bytes.len() / MOST_BYTES_PER_BIT) as u32;
        self.places.bits(1).min(masked.map_or(u32::MAX, |masked| masked.bits.max(least)))
    }

    /// Among many zeros, the places in an element hardly differ until the zeros are left out.
    fn without_zeros(&self, spare: &mut [u8]) -> Option<Reading> {
        let widths =
            self.request.widths().filter(|&width| width > 1 && self.places.sparse_throughout);
        let readings = widths.map(|width| Reading { width, skip: self.places.skip(width) });
        let priced =
            readings.filter_map(|reading| Some((reading, self.price_masked(reading, spare)?)));
        let (reading, price) = priced.min_by_key(|(_, price)| price.bits)?;
        let unmasked = self.places.bits(self.by_places.width);
        let may_win = price.bits < self.to_beat(false) || self.is_masked_noise(price);
        (may_win && price.bits < unmasked + unmasked / FEW_KEPT_SHARE).then_some(reading)
    }

    /// The best reading for one difference at `period` bytes, with its price, if that pays. Neighbouring channels can pass for
    /// one wide element, and a smooth signal for plain bytes, so the differences get a say in the width.
    fn by_differences(
        &self,
        known: Reading,
        period: usize,
        spare: &mut [u8],
    ) -> Option<(u32, Reading)> {
        let (effort, residuals) = (self.request.effort, self.residual_places(period, spare)?);
        let widest =
            self.request.width.unwrap_or(residuals.width(effort.planes_margin).max(known.width));
        let unpredicted = self.places.bits(known.width);
        // Differences of single bytes lose the carries, so numbers are given some more room.
        if widest == 1 || residuals.bits(widest) > unpredicted + unpredicted / effort.planes_margin
        {
            return None;
        }
        let (mut best, mut least) = (None, unpredicted - unpredicted / effort.pass_margin);
        for width in
            self.request.widths().filter(|&width| width <= widest && period.is_multiple_of(width))
        {
            let mut skips =
                [self.block.aligned(width).skip, self.places.skip(width), residuals.skip(width)];
            skips.sort_unstable();
            let (predict, wider) = (Predict::default().then(period / width)?, best);
            for reading in
                skips.chunk_by(|a, b| a == b).map(|same| Reading { width, skip: same[0] })
            {
                let price = predict.price(&mut self.survey(reading, spare)?)?;
                if price.bits < least {
                    (best, least) = (Some(reading), price.bits);
                }
            }
            // Once halving has cost more, so will halving again.
            if wider.is_some() && best == wider {
                break;
            }
        }
        Some((least, best?))
    }

    /// The same for the channels that the caller has counted.
    fn by_channels(&self, known: Reading, spare: &mut [u8]) -> Option<(u32, Reading)> {
        let predict = Predict::default().then(self.request.channels)?;
        let readings = self.request.widths().map(|width| self.block.aligned(width));
        let priced = readings.filter_map(|reading| {
            Some((predict.price(&mut self.survey(reading, spare)?)?.bits, reading))
        });
        priced
            .min_by_key(|&(bits, _)| bits)
            .filter(|&(bits, _)| bits < self.places.bits(known.width))
    }

    /// The places of the differences of single bytes.
    fn residual_places(&self, period: usize, mut spare: &mut [u8]) -> Option<Places> {
        let len = self.share.sampled;
        let (earlier, later) = take(&mut spare, 2 * len).ok()?[..2 * len].split_at_mut(len);
        copy_runs(self.block.bytes, period, period, earlier);
        copy_runs(self.block.bytes, period, 0, later);
        let residuals = spare.get_mut(..len)?;
        kernel::subtract_into(self.request.backend, 1, earlier, later, residuals);
        Some(Places::of(self.request.backend, residuals, self.share))
    }
}
