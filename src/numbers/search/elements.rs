//! Finds what a block's bytes are numbers of: their width and where they start, or the fields of records.
//!
//! Two cheap looks say whether the bytes are numbers at all: at each place in eight bytes, and at the distances
//! where bytes are alike. If they are, the likeliest reading gets the full search, and a few others a short one.

use super::chooser::{Chooser, Known, Lineage};
use super::places::Places;
use super::records::{places_differ, shortest_record};
use crate::kernel::numbers::{self as kernel, MAX_WIDTH};
use crate::numbers::column::{Column, Origin, Shape, Unfit, take};
use crate::numbers::lags::{self, Period};
use crate::numbers::passes::{Pass, fields::Fields, mask::Mask, predict::Predict};
use crate::numbers::plan::Plan;
use crate::numbers::price::{Price, Share};
use crate::numbers::request::Request;
use crate::numbers::survey::{Leads, Survey, copy_runs, sample_len};
use crate::version::Plans;

/// Passes cannot repay their fields in fewer bytes.
const MIN_LEN: usize = 256;
const _: () = assert!(MIN_LEN >= lags::MIN_LEN);

/// Plain bytes become tuples, which gain about one part in this many from their neighbours. No count of
/// single bytes shows that, so passes must gain as much. Only bytes with noise among them gain nothing.
const TUPLES_SHARE: u32 = 10;

/// The price of noise among many zeros may be too high by one part in this many.
const FEW_KEPT_SHARE: u32 = 8;

/// Pruning keeps the largest numbers, which are a little more alike than others: a byte takes this many bits.
const KEPT_NOISE_BITS: u32 = 6;

/// With fewer records, each field's code costs more than it saves.
const MIN_RECORDS: usize = 48;

/// The bytes of one block.
#[derive(Clone, Copy)]
pub(crate) struct Original<'a> {
    pub(crate) bytes: &'a [u8],
    /// The bytes before it in its frame.
    pub(crate) offset: u64,
    /// What is paired with each byte, or nothing.
    pub(crate) base: &'a [u8],
}

impl<'a> Original<'a> {
    /// Its whole elements, from `skip` on.
    pub(crate) fn column(self, backend: crate::Backend, width: usize, skip: usize) -> Column<'a> {
        let whole = skip..self.bytes.len() - (self.bytes.len() - skip) % width;
        let base = self.base.get(whole.clone()).unwrap_or_default();
        Column { base, ..Column::new(backend, width, &self.bytes[whole]) }
    }

    /// Where the first element begins, if they are aligned in the frame.
    fn aligned(self, width: usize) -> usize {
        (width - (self.offset % width as u64) as usize) % width
    }
}

/// What a search learns, besides the plan.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Found {
    /// About what the block will take.
    pub(crate) bits: u32,
    /// Whether the bytes are numbers, even if no pass suits them.
    pub(crate) numeric: bool,
    /// The distance at which they are most alike.
    pub(super) period: usize,
}

/// Makes `plan` the one for `block`.
pub(crate) fn search(
    request: &Request<'_>,
    block: Original<'_>,
    plan: &mut Plan,
    spare: &mut [u8],
) -> Found {
    let (len, only_planes) = (block.bytes.len(), request.version.allows().plans == Plans::None);
    let has_no_choice = match request.width {
        Some(1) => only_planes || request.channels == 0 && block.base.is_empty(),
        told => only_planes && told.is_some(),
    };
    let searched = match has_no_choice || len < MIN_LEN {
        true => Err(Unfit),
        false => Search::new(request, block, spare).and_then(|search| search.run(plan)),
    };
    searched.unwrap_or_else(|Unfit| {
        plan.set_planes(request.width.filter(|_| len >= MAX_WIDTH).unwrap_or(1), len);
        Found::default()
    })
}

/// One way to read a block as numbers.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Reading {
    width: usize,
    skip: usize,
}

const PLAIN: Reading = Reading { width: 1, skip: 0 };

struct Search<'a> {
    request: &'a Request<'a>,
    block: Original<'a>,
    share: Share,
    places: Places,
    work: usize,
    spare: &'a mut [u8],
}

impl<'a> Search<'a> {
    fn new(
        request: &'a Request<'a>,
        block: Original<'a>,
        spare: &'a mut [u8],
    ) -> Result<Self, Unfit> {
        let share = Share {
            sampled: sample_len(block.bytes.len(), request.effort),
            whole: block.bytes.len(),
        };
        let sample = spare.get_mut(..share.sampled).ok_or(Unfit)?;
        copy_runs(block.bytes, 0, 0, sample);
        Ok(Self {
            request,
            block,
            share,
            places: Places::of(request.backend, sample, share),
            work: 0,
            spare,
        })
    }

    fn run(mut self, plan: &mut Plan) -> Result<Found, Unfit> {
        let (Request { backend, effort, hint, version, .. }, bytes) =
            (*self.request, self.block.bytes);
        let width = self.request.width.unwrap_or_else(|| self.places.width(effort.planes_margin));
        if version.allows().plans == Plans::None {
            plan.set_planes(width, bytes.len());
            return Ok(Found { bits: self.places.bits(width), numeric: false, period: width });
        }
        let by_places = Reading { width, skip: self.places.skip(width) };
        let plain_bits = self.plain_bits();
        let to_beat = |noisy: bool| {
            plain_bits
                .map_or(u32::MAX, |plain| plain - if noisy { 0 } else { plain / TUPLES_SHARE })
        };
        // A sample has few of the elements among many zeros, and splitting so few looks dearer than it is.
        let may_win = |Price { bits, densest, .. }| match densest {
            KEPT_NOISE_BITS.. => bits - bits / FEW_KEPT_SHARE < to_beat(true),
            _ => bits < to_beat(false),
        };
        let masked = self.without_zeros(by_places).filter(|&(_, price)| may_win(price));
        let planes = self.planes(width);
        let mut likeliest = masked.map_or(
            if planes.bits < to_beat(planes.is_noisy()) { by_places } else { PLAIN },
            |(reading, _)| reading,
        );

        let find = if likeliest == PLAIN { lags::period::<4> } else { lags::period::<8> };
        let mut period = find(backend, bytes, width, effort.channels);
        let is_told = self.request.channels != 0 || hint.strides()[0] > 1 || hint.strides()[1] != 0;
        let as_plain = Found {
            bits: plain_bits.unwrap_or(0),
            numeric: self.places.smooth,
            period: period.bytes,
        };
        if likeliest == PLAIN && !period.stands_out() && !is_told && self.block.base.is_empty() {
            plan.set_planes(1, bytes.len());
            return Ok(as_plain);
        }
        if period.bytes > width {
            period.bytes = lags::shortest(backend, bytes, width, period.bytes);
        }
        likeliest = self.by_differences(likeliest, period).unwrap_or(likeliest);

        plan.nodes.clear();
        let mut best = self.try_reading(plan, likeliest, period, None, true);
        if plan.is_plain() {
            best =
                best.map(|best| Price { bits: to_beat(planes.is_noisy()).min(best.bits), ..best });
        }
        let told = hint.width().filter(|&width| self.widths().any(|allowed| allowed == width));
        // Big-endian numbers, and floats that end in zeros, seem to start elsewhere. Files align to four.
        let others = [
            told.filter(|&width| width > 1).map(|width| self.aligned(width)),
            Some(self.aligned(width)),
            Some(Reading { width, skip: (self.block.aligned(width) + 4) % width })
                .filter(|_| by_places != self.aligned(width)),
            Some(by_places),
        ];
        for (nth, other) in others.into_iter().enumerate() {
            let is_new =
                |other: &Reading| *other != likeliest && !others[..nth].contains(&Some(*other));
            if let Some(other) = other.filter(is_new) {
                best = self.try_reading(plan, other, period, best, nth == 0);
            }
        }
        let best = self.try_records(plan, likeliest.width, period, best).or(best).ok_or(Unfit)?;
        // How many elements are zeros is a matter of luck in a sample, so only prices of one sample compare.
        let wins = best.bits < to_beat(best.is_noisy())
            || masked.is_some() && may_win(best)
            || plan.needs_base();
        if plan.is_plain() || !wins {
            plan.set_planes(1, bytes.len());
            return Ok(as_plain);
        }
        Ok(Found { bits: best.bits, numeric: true, period: period.bytes })
    }

    /// The widths that the caller allows, widest first.
    fn widths(&self) -> impl Iterator<Item = usize> + use<> {
        let told = self.request.width;
        [8, 4, 2, 1].into_iter().filter(move |&width| told.is_none_or(|told| told == width))
    }

    fn aligned(&self, width: usize) -> Reading {
        Reading { width, skip: self.block.aligned(width) }
    }

    fn planes(&self, width: usize) -> Price {
        self.places.price(width, self.block.bytes.len())
    }

    fn survey(&mut self, Reading { width, skip }: Reading) -> Option<Survey<'_>> {
        let (column, planes) =
            (self.block.column(self.request.backend, width, skip), self.planes(width));
        Survey::new(column, self.request.effort, Leads::default(), Some(planes), self.spare).ok()
    }

    /// What the block takes as it is, unless the caller gave a width.
    fn plain_bits(&mut self) -> Option<u32> {
        self.widths().find(|&width| width == 1)?;
        let (bits, sparse) = (self.places.bits(1), self.places.sparse);
        // Tuples of eight are such a mask.
        let masked = sparse.then(|| Mask::of(0).price(&mut self.survey(PLAIN)?)).flatten();
        // Even nested tuples take a bit for so many bytes.
        const MOST_PER_BIT: usize = 64;
        let least = (self.block.bytes.len() / MOST_PER_BIT) as u32;
        Some(masked.map_or(bits, |masked| masked.bits.max(least).min(bits)))
    }

    /// Among many zeros, the places in an element hardly differ until the zeros are left out.
    fn without_zeros(&mut self, by_places: Reading) -> Option<(Reading, Price)> {
        let (unmasked, is_unclear) =
            (self.places.bits(by_places.width), self.places.sparse_throughout);
        let masked = self.widths().filter(|&width| is_unclear && width > 1).filter_map(|width| {
            let reading = Reading { width, skip: self.places.skip(width) };
            Some((reading, Mask::of(0).price(&mut self.survey(reading)?)?))
        });
        masked
            .min_by_key(|(_, price)| price.bits)
            .filter(|(_, price)| price.bits < unmasked + unmasked / FEW_KEPT_SHARE)
    }

    /// The best reading for one difference at the period, if that pays. Neighbouring channels can pass for
    /// one wide element, and a smooth signal for plain bytes, so the differences get a say in the width.
    fn by_differences(&mut self, known: Reading, period: Period) -> Option<Reading> {
        let (Request { backend, effort, .. }, len) = (*self.request, self.share.sampled);
        let mut spare = &mut *self.spare;
        let (earlier, later) = take(&mut spare, 2 * len).ok()?[..2 * len].split_at_mut(len);
        copy_runs(self.block.bytes, period.bytes, period.bytes, earlier);
        copy_runs(self.block.bytes, period.bytes, 0, later);
        let residuals = spare.get_mut(..len)?;
        kernel::subtract_into(backend, 1, earlier, later, residuals);
        let residuals = Places::of(backend, residuals, self.share);

        let widest =
            self.request.width.unwrap_or(residuals.width(effort.planes_margin).max(known.width));
        let mut least = self.places.bits(known.width);
        // Differences of single bytes lose the carries, so numbers are given some more room.
        if widest == 1 || residuals.bits(widest) > least + least / effort.planes_margin {
            return None;
        }
        least -= least / effort.pass_margin;
        let mut best = None;
        for width in
            self.widths().filter(|&width| width <= widest && period.bytes.is_multiple_of(width))
        {
            let mut skips =
                [self.block.aligned(width), self.places.skip(width), residuals.skip(width)];
            skips.sort_unstable();
            let before = best;
            for skip in skips.chunk_by(|a, b| a == b).map(|same| same[0]) {
                let predict = Predict::default().then(period.bytes / width)?;
                let price = predict.price(&mut self.survey(Reading { width, skip })?)?;
                if price.bits < least {
                    (best, least) = (Some(Reading { width, skip }), price.bits);
                }
            }
            // Once halving has cost more, so will halving again.
            if before.is_some() && best == before {
                break;
            }
        }
        best
    }

    /// Makes `plan` the one for `reading`, if that beats the `best` so far. Returns the better price.
    fn try_reading(
        &mut self,
        plan: &mut Plan,
        reading: Reading,
        period: Period,
        best: Option<Price>,
        in_full: bool,
    ) -> Option<Price> {
        let (Reading { width, skip }, request) = (reading, self.request);
        let in_elements =
            |bytes: usize| if bytes.is_multiple_of(width) { bytes / width } else { 0 };
        let mut told = request.hint.strides().map(in_elements);
        told[0] = if request.channels == 0 { told[0] } else { request.channels };
        let period =
            Some(if width > 1 || period.stands_out() { in_elements(period.bytes) } else { 0 });
        let known = Known {
            planes: Some(self.planes(width)),
            rival: best.filter(|_| !in_full).map(|best| best.bits),
        };
        let column = self.block.column(request.backend, width, skip);
        // Readings share their time, but each may try one pass.
        let most_work = (request.effort.sweeps * column.bytes.len()).max(self.work + 1);
        let (shape, rival) =
            (Shape { origin: Origin::Block, width, count: column.count() }, plan.nodes.len());
        let mut chooser = Chooser { request, nodes: &mut plan.nodes, work: &mut self.work };
        let price = chooser
            .choose(
                column,
                shape,
                Lineage::of_block(Leads { period, told }, most_work),
                known,
                self.spare,
            )
            .ok();
        // Of two readings that cost about the same, the aligned one is the true one.
        let is_aligned = skip == self.block.aligned(width) && plan.skip != skip;
        let price = price.filter(|price| {
            best.is_none_or(|Price { bits, .. }| {
                let margin = bits / request.effort.pass_margin;
                price.bits < if is_aligned { bits + margin } else { bits - margin }
            })
        });
        chooser.keep(0, rival, price.is_some());
        plan.skip = if price.is_some() { skip } else { plan.skip };
        price.or(best)
    }

    /// Makes `plan` one with fields, if that beats the `best` so far.
    fn try_records(
        &mut self,
        plan: &mut Plan,
        width: usize,
        period: Period,
        best: Option<Price>,
    ) -> Option<Price> {
        let (request, bytes, bits) = (self.request, self.block.bytes, best?.bits);
        let is_allowed =
            request.width.is_none() && request.version.allows().plans == Plans::AnyOrder;
        let fits = |stride: usize| is_allowed && stride * MIN_RECORDS <= bytes.len();
        // Bytes say little of how decimals or a few values differ, and those are what real tables hold.
        let is_table = width >= 4 && period.stands_out() && plan.nodes.len() > 2;
        let differ = |stride, width| {
            stride > width && (is_table || places_differ(bytes, stride, width, bits))
        };
        let told = request.hint.record_fields().and_then(|lens| {
            let stride = Some(lens.iter().map(usize::from).sum()).filter(|&stride| fits(stride))?;
            let is_worth_it = request.hint.width().is_none_or(|width| differ(stride, width));
            let skip = self.block.aligned(stride);
            is_worth_it.then(|| (skip, Fields::told(lens, &bytes[skip..])))
        });
        let (skip, fields) = told.or_else(|| {
            let stride = Some(period.bytes)
                .filter(|&stride| fits(stride) && (width > 1 || period.stands_out()))?;
            // Eight bytes may be two numbers that pass for one.
            let is_worth_it = stride == MAX_WIDTH && width == MAX_WIDTH || differ(stride, width);
            let stride = is_worth_it
                .then(|| if width == 1 { shortest_record(bytes, stride, bits) } else { stride })?;
            let found = Fields::find(bytes, stride, width, self.block.aligned(stride));
            found.filter(|(_, fields)| !fields.is_one_number())
        })?;

        let column = self.block.column(request.backend, fields.record_len(), skip);
        let (shape, rival) = (
            Shape { origin: Origin::Records, width: column.width, count: column.count() },
            plan.nodes.len(),
        );
        let mut chooser = Chooser { request, nodes: &mut plan.nodes, work: &mut self.work };
        let price =
            chooser.run(Pass::Fields(fields), column, shape, Lineage::default(), self.spare).ok();
        let edges_bits = 8 * (bytes.len() - column.bytes.len()) as u32;
        let price = price.map(|price| Price { bits: price.bits + edges_bits, ..price });
        let price = price.filter(|price| price.bits < bits);
        chooser.keep(0, rival, price.is_some());
        plan.skip = if price.is_some() { skip } else { plan.skip };
        price
    }
}
