//! Subtracts from each element the one a *lag* before it, for up to three lags in turn, and then a
//! *centre*. The residuals are zigzagged, so that small ones have zeros for their high bytes.

use core::fmt;

use super::transform::{Priced, Pull, Tile, Transform};
use crate::Backend;
use crate::kernel::numbers::{self as kernel, Mapping};
use crate::numbers::column::{Column, Emit, Shape, Unfit, take};
use crate::numbers::gaps::signed;
use crate::numbers::lags;
use crate::numbers::price::{Price, is_coded};
use crate::numbers::request::Effort;
use crate::numbers::survey::Survey;
use crate::numbers::wire::{Fault, Writer, get};
use crate::version::Version;

/// The most differences that the format allows, and the longest lag of each.
pub(in crate::numbers) const MAX_LAGS: usize = 3;
const MAX_LAG: usize = 32 * 1024;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::numbers) struct Predict {
    lags: [u16; MAX_LAGS],
    order: usize,
    /// What the first difference takes for the elements before the first.
    seed: u64,
    /// The residual that becomes zero.
    centre: u64,
}

impl Predict {
    /// With one more difference, if the format allows that.
    pub(in crate::numbers) fn then(mut self, lag: usize) -> Option<Self> {
        *self.lags.get_mut(self.order)? = (1..=MAX_LAG).contains(&lag).then_some(lag as u16)?;
        self.order += 1;
        Some(self)
    }

    /// With no pass after it. `None` if its lags reach too far.
    pub(in crate::numbers) fn price(self, survey: &mut Survey<'_>) -> Option<Price> {
        survey.price_looking_back(self.lags(), |lags, copies, spare, emit| {
            let mut stand_in = self;
            stand_in.lags[..lags.len()].copy_from_slice(lags);
            stand_in.forward(copies, spare, emit)
        })
    }

    fn offer(self, survey: &mut Survey<'_>) -> Option<Priced<Self>> {
        self.price(survey).map(|price| Priced { pass: self, price, is_trusted: false })
    }

    /// The cheapest of `best`, and of this with each of `lags` added.
    fn cheapest(
        self,
        best: Option<Priced<Self>>,
        lags: impl IntoIterator<Item = usize>,
        survey: &mut Survey<'_>,
    ) -> Option<Priced<Self>> {
        lags.into_iter().filter_map(|lag| self.then(lag)).fold(best, |best, pass| {
            let offer = pass.offer(survey);
            offer
                .filter(|offer| {
                    best.is_none_or(|best| pass.saves(offer.price, best.price, survey.effort))
                })
                .or(best)
        })
    }

    /// Whether its `own` price is enough below an `other`.
    fn saves(&self, own: Price, other: Price, effort: &Effort) -> bool {
        /// The last lag multiplies the rare large residuals, which a sample misses.
        const LAST_LAG_MARGINS: u32 = 3;
        let margins = if self.order < MAX_LAGS { 1 } else { LAST_LAG_MARGINS };
        own.bits < other.bits - other.bits / effort.pass_margin * margins
    }

    /// The middle one of a few residuals. They are measured from one of them, so signs do not matter.
    fn median_residual(&self, input: Column<'_>) -> u64 {
        /// How many to pick: one in so many, but within these bounds.
        const SHARE: usize = 128;
        const FEWEST: usize = 7;
        const MOST: usize = 31;
        let reach = self.lags().iter().map(|&lag| usize::from(lag)).sum();
        let Some(count @ 1..) = input.count().checked_sub(reach) else { return 0 };
        let (few, mut offsets) = ((count / SHARE).clamp(FEWEST, MOST), [0; MOST]);
        let pick = |nth: usize| residual(&input, self.lags(), reach + nth * (count / few));
        let first = pick(few / 2);
        for (nth, offset) in offsets[..few].iter_mut().enumerate() {
            *offset = signed(input.width, pick(nth).wrapping_sub(first));
        }
        first.wrapping_add(*offsets[..few].select_nth_unstable(few / 2).1 as u64)
    }

    /// The bytes that each difference looks back over, but no more than the column has.
    fn distances(
        &self,
        shape: Shape,
    ) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator {
        self.lags().iter().map(move |&lag| shape.width * shape.count.min(lag.into()))
    }
}

impl Transform for Predict {
    const NUMBER: u8 = 5;
    const SINCE: Version = Version::Two;
    const SUITS_CHANGES: bool = true;

    fn read(shape: Shape, src: &mut &[u8]) -> Result<Self, Fault> {
        let mut pass = Self::default();
        for _ in 0..get(src, 1)? {
            pass = pass.then(get(src, 2)? as usize).ok_or(Fault::Invalid)?;
        }
        pass.seed = get(src, if pass.order == 0 { 0 } else { shape.width })?;
        pass.centre = get(src, shape.width)?;
        Ok(pass)
    }

    fn write(&self, width: usize, dst: &mut Writer<'_>) {
        dst.put(self.order as u64, 1);
        self.lags().iter().for_each(|&lag| dst.put(lag.into(), 2));
        dst.put(self.seed, if self.order == 0 { 0 } else { width });
        dst.put(self.centre, width);
    }

    /// A centre alone, or one difference: at a distance that the caller or a look at the column suggests.
    fn finish(survey: &mut Survey<'_>) -> Option<Priced<Self>> {
        let (Column { backend, width, bytes, .. }, effort) = (survey.column, survey.effort);
        let looks_back = effort.predicts && bytes.len() >= lags::MIN_LEN;
        let firsts = if looks_back { first_lags(survey) } else { [0; 2] };
        let mut best = Self::default().cheapest(None, firsts, survey);
        let is_futile = best.is_some_and(|best| best.price.bits > survey.least);
        // Single bytes have no high plane to clear, and floats that no difference helps have no centre.
        if width > 1 && !(is_futile && survey.planes.is_noisy() && survey.has_floats()) {
            let centred = Self::default().offer(survey);
            best = centred
                .filter(|centred| {
                    best.is_none_or(|best| !best.pass.saves(best.price, centred.price, effort))
                })
                .or(best);
        }
        let has_gained =
            best.is_some_and(|best| best.pass.order > 0 && best.price.bits < survey.least);
        if looks_back && !has_gained {
            // Rows may be alike though neighbours are not.
            let [_, longer @ ..] = survey.leads.told;
            let untried = longer.into_iter().filter(|lag| !firsts.contains(lag));
            best = Self::default().cheapest(best, untried, survey);
        }
        if looks_back
            && width > 1
            && !has_gained
            && effort.far_channels > 0
            && !survey.leads.is_change
        {
            let far = lags::far_period(backend, bytes, width, effort.far_channels);
            best = Self::default().cheapest(best, far.map(|bytes| bytes / width), survey);
        }
        best
    }

    /// Adds differences, between neighbours, channels or rows, for as long as each pays.
    fn refine(&self, price: Price, survey: &mut Survey<'_>) -> Option<Priced<Self>> {
        let (first, mut best) =
            (*self.lags().first()?, Priced { pass: *self, price, is_trusted: false });
        // Where neighbours are only a little alike, chance can make another distance look better.
        best = Self::default().cheapest(Some(best), (first != 1).then_some(1), survey)?;
        let channels = usize::from(best.pass.lags[0]);
        let ([_, told_row, told_plane], [far, near]) =
            (survey.leads.told, row_lags(survey, channels, best.price));
        // Long lags come first, as their sums are the quickest.
        let lags = [told_row, told_plane, far, near, channels, 1];
        let distinct =
            (0..lags.len()).filter(|&nth| !lags[..nth].contains(&lags[nth])).map(|nth| lags[nth]);
        loop {
            let shorter = best.pass;
            best = shorter.cheapest(Some(best), distinct.clone(), survey)?;
            if best.pass == shorter {
                return Some(best).filter(|best| best.pass != *self);
            }
        }
    }

    fn forward(
        &mut self,
        input: Column<'_>,
        mut spare: &mut [u8],
        emit: &mut Emit<'_>,
    ) -> Result<(), Unfit> {
        self.centre = self.median_residual(input);
        let (Column { backend, width, bytes, .. }, mapping) = (input, Mapping::Zigzag(self.centre));
        let Some(&first) = self.lags().first() else { return emit(input.mapped(mapping), spare) };
        let residuals = &mut take(&mut spare, bytes.len())?[..bytes.len()];
        // Left whole, the first element would spoil planes that are otherwise constant.
        self.seed = if bytes.is_empty() { 0 } else { input.get(0) }.wrapping_sub(self.centre);
        kernel::difference_into(backend, width, first.into(), bytes, residuals);
        let unpredicted = bytes.len().min(width * usize::from(first));
        kernel::add(width, self.seed.wrapping_neg(), &mut residuals[..unpredicted]);
        for &lag in &self.lags()[1..] {
            kernel::difference(backend, width, lag.into(), residuals);
        }
        emit(input.with(residuals).mapped(mapping), spare)
    }

    fn only_maps(&self) -> bool {
        self.order == 0
    }

    /// For each lag, a ring of the latest sums.
    fn memory_len(&self, shape: Shape) -> usize {
        self.distances(shape).sum()
    }

    fn backward(&self, tile: Tile<'_>, columns: &mut dyn Pull) -> Result<(), Fault> {
        let Tile { backend, shape, start, out, mut memory, spare, .. } = tile;
        columns.pull(0, Mapping::Zigzag(self.centre), out, spare)?;
        for (nth, distance) in self.distances(shape).enumerate().rev() {
            let ring = memory.split_off_mut(..distance).expect("each lag has its ring");
            if start == 0 {
                ring.fill(0);
                kernel::add(shape.width, if nth == 0 { self.seed } else { 0 }, ring);
            }
            sum_tile(backend, shape.width, ring, start * shape.width, out);
        }
        Ok(())
    }

    fn lags(&self) -> &[u16] {
        &self.lags[..self.order]
    }
}

/// The lags to try first: the period, and what the caller suggests. 0 stands for none.
fn first_lags(survey: &Survey<'_>) -> [usize; 2] {
    let Column { backend, width, bytes, .. } = survey.column;
    let period = survey.leads.period.unwrap_or_else(|| {
        let period = lags::period::<4>(backend, bytes, width, survey.effort.channels);
        lags::shortest(backend, bytes, width, period.bytes) / width
    });
    // Every array has items, so only several numbers in one say anything.
    let [item, row, _] = survey.leads.told;
    let told = if item > 1 { item } else { row };
    [period, if told == period { 0 } else { told }]
}

/// The lags of the image before and of the row above, or 0, in a column that takes `price` so far.
fn row_lags(survey: &mut Survey<'_>, channels: usize, price: Price) -> [usize; 2] {
    let (Column { backend, width, bytes, .. }, effort, spare) =
        (survey.column, survey.effort, &mut *survey.spare);
    if effort.row == 0 || !is_coded(price.bits, bytes.len() / width) {
        return [0; 2];
    }
    let differences = move || {
        let differences = { spare }.get_mut(..bytes.len())?;
        kernel::difference_into(backend, width, channels, bytes, differences);
        Some(&*differences)
    };
    let reach = (effort.row * channels).min(MAX_LAG) * width;
    let rows =
        lags::rows(backend, bytes, differences, (channels * width, reach, effort.row_stride));
    rows.unwrap_or_default().map(|bytes| bytes / width)
}

/// What is left of the element at `index` after differences at `lags`, which do not reach past the first.
fn residual(column: &Column<'_>, lags: &[u16], index: usize) -> u64 {
    let Some((&lag, others)) = lags.split_first() else { return column.get(index) };
    residual(column, others, index).wrapping_sub(residual(column, others, index - usize::from(lag)))
}

/// Carries a running sum on over `tile`, which begins `offset` bytes into its column. Its lag is the
/// length of `ring`, in which each of the latest sums lies at its own offset, modulo that length.
fn sum_tile(backend: Backend, width: usize, ring: &mut [u8], offset: usize, tile: &mut [u8]) {
    let reached = ring.len().min(tile.len());
    let wrapping = |offset: usize, ring_len: usize| {
        let at = offset % ring_len;
        (at, reached.min(ring_len - at))
    };
    let (at, before_wrap) = wrapping(offset, ring.len());
    kernel::add_each(backend, width, &ring[at..], &mut tile[..before_wrap]);
    kernel::add_each(backend, width, ring, &mut tile[before_wrap..reached]);
    kernel::accumulate(backend, width, ring.len() / width, tile);

    let (at, before_wrap) = wrapping(offset + tile.len() - reached, ring.len());
    let (first, second) = tile[tile.len() - reached..].split_at(before_wrap);
    ring[at..][..first.len()].copy_from_slice(first);
    ring[..second.len()].copy_from_slice(second);
}

impl fmt::Display for Predict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((first, later)) = self.lags().split_first() else { return f.write_str("centre") };
        write!(f, "predict {first}")?;
        later.iter().try_for_each(|lag| write!(f, "+{lag}"))
    }
}
