//! Whether a block holds records, or channels so unlike that each might do better by itself.

use super::original::Original;
use crate::code::{LOG_SHIFT, fixed_log2};
use crate::kernel::numbers::MAX_WIDTH;
use crate::numbers::hint::MAX_FIELDS;
use crate::numbers::lags::{self, Period};
use crate::numbers::passes::fields::Fields;
use crate::numbers::request::Request;
use crate::numbers::survey::Scatter;
use crate::version::Plans;

/// With fewer records, each field's code costs more than it saves.
const MIN_RECORDS: usize = 48;

/// What the search has found of a block so far.
pub(super) struct Clues<'a> {
    pub(super) request: &'a Request<'a>,
    pub(super) block: Original<'a>,
    /// Of most of its numbers.
    pub(super) width: usize,
    pub(super) period: Period,
    /// What it takes with no fields, and whether that is by more than one pass.
    pub(super) bits: u32,
    pub(super) is_reshaped: bool,
}

impl Clues<'_> {
    /// The fields that are worth trying, each with where the first record begins: the caller's, and those found.
    pub(super) fn candidates(&self) -> [Option<(usize, Fields)>; 2] {
        if self.request.width.is_some() || self.request.version.allows().plans != Plans::AnyOrder {
            return [None; 2];
        }
        let told = self.told();
        [told, self.found().filter(|&found| Some(found) != told)]
    }

    fn told(&self) -> Option<(usize, Fields)> {
        let (hint, lens) = (self.request.hint, self.request.hint.record_fields()?);
        let stride = lens.iter().map(usize::from).sum();
        let is_worth_it = self.has_many(stride)
            && hint.width().is_none_or(|width| self.are_unlike(stride, width));
        let skip = self.block.aligned(stride).skip;
        is_worth_it.then(|| (skip, Fields::told(lens, &self.block.bytes[skip..])))
    }

    fn found(&self) -> Option<(usize, Fields)> {
        let Self { request, width, mut period, bits, block, .. } = *self;
        // The period was looked for among multiples of the width that the places suggested, which may be more.
        period.bytes = period
            .hidden
            .unwrap_or_else(|| lags::shortest(request.backend, block.bytes, width, period.bytes));
        // Eight bytes may be two numbers that pass for one.
        let is_one_word = period.bytes == MAX_WIDTH && width == MAX_WIDTH;
        let is_periodic = self.has_many(period.bytes)
            && (width > 1 || period.stands_out() || period.hidden.is_some());
        if !is_periodic || !is_one_word && !self.are_unlike(period.bytes, width) {
            return None;
        }
        let stride = if width == 1 {
            shortest_record(block.bytes, period.bytes, bits)
        } else {
            period.bytes
        };
        Fields::find(block.bytes, stride, width, block.aligned(stride).skip)
            .filter(|(_, fields)| !fields.is_one_number())
    }

    fn has_many(&self, stride: usize) -> bool {
        stride * MIN_RECORDS <= self.block.bytes.len()
    }

    /// Whether the numbers of `width` bytes in a record of `stride` seem to differ.
    fn are_unlike(&self, stride: usize, width: usize) -> bool {
        // Bytes say little of how decimals or a few values differ, and those are what real tables hold.
        let is_table =
            self.is_reshaped && self.width >= size_of::<f32>() && self.period.stands_out();
        stride > width && (is_table || places_differ(self.block.bytes, stride, width, self.bits))
    }
}

/// The length of the records that a `period` of single bytes is made of. A wave in the data can
/// make several of them look more alike than one.
fn shortest_record(bytes: &[u8], period: usize, block_bits: u32) -> usize {
    /// Shorter periods cost little as they are.
    const DOUBTED_LEN: usize = 32;
    const MAX_TRIES: usize = 8;
    let divisors =
        (2..=period / 2).filter(|&len| period > DOUBTED_LEN && period.is_multiple_of(len));
    divisors
        .take(MAX_TRIES)
        .find(|&len| !places_differ(bytes, period, len, block_bits))
        .unwrap_or(period)
}

/// Takes the differences of bytes that lie `stride` apart. Two of those are equal more often at one place in a
/// record than anywhere in its plane, if places differ. The logarithm of that ratio is about the bits at stake.
fn places_differ(bytes: &[u8], stride: usize, width: usize, block_bits: u32) -> bool {
    /// The bytes that are looked at, unless that leaves too few records.
    const SAMPLE_LEN: usize = 1024;
    const RECORDS: (usize, usize) = (24, 255);
    /// Fields take long to try, so one part in this many of the `block_bits` must be at stake.
    const STAKE_SHARE: u64 = 20;
    /// A place that changes one time in eight is seldom constant in so many.
    const SURE_RECORDS: usize = 32;
    /// The ratio is counted in such parts.
    const ONE: u32 = 64;
    if stride > MAX_FIELDS * MAX_WIDTH {
        return false;
    }
    let (records, mut firsts) = ((SAMPLE_LEN / stride).clamp(RECORDS.0, RECORDS.1), [0; RECORDS.1]);
    let places = Scatter::new(bytes.len() / stride - 1, records);
    firsts[..records]
        .iter_mut()
        .enumerate()
        .for_each(|(nth, first)| *first = (places.get(nth) * stride) as u32);
    let (mut bits, channels) = (0, stride.div_ceil(width));
    for plane in 0..width.min(stride) {
        let (mut pooled, mut within, mut overall) = ([0u16; 256], 0u64, 0u64);
        let (mut has_constant, mut has_lively) = (false, false);
        for place in (plane..stride).step_by(width) {
            let mut own = [0u8; 256];
            for at in firsts[..records].iter().map(|&first| first as usize + place) {
                let difference = usize::from(bytes[at + stride].wrapping_sub(bytes[at]));
                within += u64::from(own[difference]);
                overall += u64::from(pooled[difference]);
                own[difference] += 1;
                pooled[difference] += 1;
            }
            let commonest = usize::from(own.into_iter().fold(0, u8::max));
            has_constant |= commonest == records;
            has_lively |= commonest <= records * 2 / 3;
        }
        // Such places hardly move the count of pairs, but one would spoil the other's plane.
        if has_constant && has_lively && records >= SURE_RECORDS {
            return true;
        }
        // Noise has few equal pairs, and chance moves their number by its root.
        let within = within.saturating_sub(2 * within.isqrt()) * (channels * records - 1) as u64
            / (records - 1) as u64;
        let ratio = ((within + 1) * u64::from(ONE) / (overall + 1)) as u32;
        bits += fixed_log2(ratio.max(ONE)) - fixed_log2(ONE);
    }
    STAKE_SHARE * ((u64::from(bits) * (bytes.len() / width) as u64) >> LOG_SHIFT)
        >= u64::from(block_bits.max(1))
}
