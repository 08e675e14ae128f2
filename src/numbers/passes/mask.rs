//! Leaves out the elements that equal a *fill*, such as zero or NaN. A bitmap has a one for each other.

use core::fmt;

use super::transform::{Proposal, Pull, Tile, Transform};
use crate::kernel::numbers::{self as kernel, MASK_MARGIN, Mapping, Tally};
use crate::numbers::column::{Column, Emit, Origin, Shape, TILE_LEN, Unfit, take, taken_len};
use crate::numbers::floats::Floats;
use crate::numbers::price::Price;
use crate::numbers::survey::Survey;
use crate::numbers::wire::{Fault, Writer, check, get};
use crate::version::Version;

/// The bytes in the field `kept`.
const COUNT_LEN: usize = 3;

const KEPT: usize = 0;
const BITMAP: usize = 1;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::numbers) struct Mask {
    fill: u64,
    /// The number of elements that are not the fill.
    kept: usize,
}

impl Mask {
    pub(in crate::numbers) fn of(fill: u64) -> Self {
        Self { fill, kept: 0 }
    }

    /// With no pass after it.
    pub(in crate::numbers) fn price(mut self, survey: &mut Survey<'_>) -> Option<Price> {
        survey.price(|sample, spare, emit| self.forward(sample, spare, emit))
    }

    /// Whether it saves, by itself, a margin of the best price so far.
    fn pays(self, survey: &mut Survey<'_>) -> bool {
        let enough = survey.planes.bits.saturating_sub(survey.least / survey.effort.pass_margin);
        self.price(survey).is_some_and(|masked| masked.bits < enough)
    }
}

/// Single bytes are left to tuples.
fn tally(survey: &Survey<'_>) -> Option<Tally> {
    let Column { backend, width, bytes, .. } = survey.sample;
    (width > 1).then(|| kernel::tally(backend, width, bytes))
}

impl Transform for Mask {
    const NUMBER: u8 = 3;
    const SINCE: Version = Version::Two;
    const SUITS_CHANGES: bool = true;
    /// Residuals and corrections are often zero, and a column can have two fills.
    const RECURS: bool = true;

    fn read(shape: Shape, src: &mut &[u8]) -> Result<Self, Fault> {
        let (fill, kept) = (get(src, shape.width)?, get(src, COUNT_LEN)? as usize);
        check(kept <= shape.count).map(|()| Self { fill, kept })
    }

    fn write(&self, width: usize, dst: &mut Writer<'_>) {
        dst.put(self.fill, width);
        dst.put(self.kept as u64, COUNT_LEN);
    }

    fn column(&self, shape: Shape, nth: usize) -> Option<Shape> {
        match nth {
            KEPT => Some(Shape::derived(shape.width, self.kept)),
            BITMAP => {
                Some(Shape { origin: Origin::Bitmap, width: 1, count: shape.count.div_ceil(8) })
            }
            _ => None,
        }
    }

    /// Takes a value that dominates, or NaN, which no other pass can fit.
    fn propose(survey: &mut Survey<'_>) -> Option<Proposal<Self>> {
        /// With fewer others than one part in this many, the sample cannot price them.
        const DULL_SHARE: usize = 16;
        const DOMINATED_SHARE: usize = 4;
        let (Tally { commonest: (commonest, most), extremes }, count) =
            (tally(survey)?, survey.sample.count());
        // Zero and negative zero dominate together.
        let second = extremes
            .into_iter()
            .filter(|&(value, _)| value != commonest)
            .map(|(_, times)| times)
            .max();
        let (others, rest) = (count - most, count - most - second.unwrap_or(0));
        let is_dominated = others < count / DOMINATED_SHARE
            || rest < count / DOMINATED_SHARE && rest >= count / DULL_SHARE;
        if others < count / DULL_SHARE || is_dominated && Self::of(commonest).pays(survey) {
            return Some(Proposal::Sure(Self::of(commonest)));
        }
        let floats = Floats::of_width(survey.sample.width)?;
        let (nan, _) = extremes.into_iter().find(|&(value, _)| floats.is_usual_nan(value))?;
        Some(Proposal::Likely(Self::of(nan)))
    }

    /// Takes any common value. A mask breaks up rows, so the other passes come first.
    fn fall_back(survey: &mut Survey<'_>) -> Option<Self> {
        const COMMON_SHARE: usize = 64;
        let Tally { commonest, extremes } =
            survey.has_planes_to_save().then(|| tally(survey))??;
        // In a signal, a value among the others is as well predicted as they are.
        let (fill, times) = if survey.is_signal() {
            extremes.into_iter().max_by_key(|&(_, times)| times)?
        } else {
            commonest
        };
        Some(Self::of(fill))
            .filter(|mask| times > survey.sample.count() / COMMON_SHARE && mask.pays(survey))
    }

    fn forward(
        &mut self,
        input: Column<'_>,
        mut spare: &mut [u8],
        emit: &mut Emit<'_>,
    ) -> Result<(), Unfit> {
        let (Column { backend, width, bytes, .. }, bitmap_len) = (input, input.count().div_ceil(8));
        let bitmap = take(&mut spare, bitmap_len)?;
        kernel::mark(backend, width, self.fill, bytes, bitmap);
        let room = spare.get_mut(..taken_len(bytes.len())).ok_or(Unfit)?;
        let len = kernel::compact(backend, width, bitmap, bytes, room);
        self.kept = len / width;
        let kept = take(&mut spare, len)?;
        emit(input.with(&kept[..len]), spare)?;
        emit(Column::new(backend, 1, &bitmap[..bitmap_len]), spare)
    }

    /// The whole bitmap, and a queue of kept elements.
    fn memory_len(&self, shape: Shape) -> usize {
        taken_len(shape.count.div_ceil(8)) + Queue::memory_len(shape.width * self.kept)
    }

    fn backward(&self, tile: Tile<'_>, columns: &mut dyn Pull) -> Result<(), Fault> {
        let Tile { backend, shape, start, out, memory, spare, .. } = tile;
        let (bitmap, queue) = memory.split_at_mut(taken_len(shape.count.div_ceil(8)));
        if start == 0 {
            let (bits, margin) = bitmap.split_at_mut(shape.count.div_ceil(8));
            columns.pull(BITMAP, Mapping::NONE, bits, spare)?;
            margin.fill(0);
            let none_past_the_end = bitmap[shape.count / 8] >> (shape.count % 8) == 0;
            check(none_past_the_end && kernel::count_ones(backend, bitmap) == self.kept)?;
        }
        let count = out.len() / shape.width;
        let (bits, spare) = spare.split_at_mut(taken_len(count.div_ceil(8)));
        let len = shape.width * kernel::copy_bits(backend, bitmap, start, count, bits);
        let queue = Queue::new(queue, shape.width * self.kept, start == 0);
        let kept = queue.take(len, |fresh| columns.pull(KEPT, Mapping::NONE, fresh, spare))?;
        kernel::expand(backend, shape.width, self.fill, bits, kept, out);
        Ok(())
    }
}

/// Kept elements that have been pulled and not yet used. A tile needs any number of them, but the passes
/// below are quickest on long runs of whole vectors.
struct Queue<'a> {
    /// Where in `bytes` they begin and end, and how many bytes have been pulled in all.
    state: &'a mut [[u8; 4]; 3],
    /// A margin, room for what is left over, room for what is pulled, and a margin.
    bytes: &'a mut [u8],
    /// Of all the kept elements.
    total_len: usize,
}

impl<'a> Queue<'a> {
    const STATE_LEN: usize = 64;
    /// Each pull but the last is a multiple of the first, and at least the second.
    const PULL_STEP: usize = 512;
    const MIN_PULL: usize = 4096;

    /// The room for what is left over, which is less than the shortest pull.
    fn room_len(total_len: usize) -> usize {
        total_len.min(Self::MIN_PULL).next_multiple_of(64)
    }

    fn memory_len(total_len: usize) -> usize {
        Self::STATE_LEN
            + MASK_MARGIN
            + Self::room_len(total_len)
            + taken_len(total_len.min(TILE_LEN))
    }

    fn new(memory: &'a mut [u8], total_len: usize, is_new: bool) -> Self {
        let (state, bytes) = memory.split_at_mut(Self::STATE_LEN);
        let state = state.as_chunks_mut().0.first_chunk_mut().expect("there is room for it");
        if is_new {
            *state = [MASK_MARGIN as u32, MASK_MARGIN as u32, 0].map(u32::to_ne_bytes);
        }
        Self { state, bytes, total_len }
    }

    /// The next `len` bytes, with a margin on either side. Those that are missing come from `pull`.
    fn take(
        self,
        len: usize,
        pull: impl FnOnce(&mut [u8]) -> Result<(), Fault>,
    ) -> Result<&'a [u8], Fault> {
        let [mut start, mut end, mut pulled] =
            self.state.map(|field| u32::from_ne_bytes(field) as usize);
        if let Some(missing @ 1..) = len.checked_sub(end - start) {
            let fresh_len = missing
                .next_multiple_of(Self::PULL_STEP)
                .max(Self::MIN_PULL)
                .min(self.total_len - pulled);
            let (left_over, fresh) = (end - start, MASK_MARGIN + Self::room_len(self.total_len));
            self.bytes.copy_within(start..end, fresh - left_over);
            pull(&mut self.bytes[fresh..][..fresh_len])?;
            (start, end, pulled) = (fresh - left_over, fresh + fresh_len, pulled + fresh_len);
        }
        *self.state = [start + len, end, pulled].map(|field| (field as u32).to_ne_bytes());
        Ok(&self.bytes[start - MASK_MARGIN..])
    }
}

impl fmt::Display for Mask {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("mask")
    }
}
