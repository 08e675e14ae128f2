//! Leaves out the elements that equal a *fill*, such as zero or NaN. A bitmap has a one for each other.

use core::fmt;

use super::transform::{Proposal, Pull, Tile, Transform};
use crate::kernel::numbers::{self as kernel, MASK_MARGIN, Mapping, Tally};
use crate::numbers::column::{Column, Emit, Origin, Shape, Unfit, take, taken_len};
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
        let others = count - most;
        if others < count / DULL_SHARE
            || others < count / DOMINATED_SHARE && Self::of(commonest).pays(survey)
        {
            return Some(Proposal::Sure(Self::of(commonest)));
        }
        let floats = Floats::of_width(survey.sample.width)?;
        let (nan, _) = extremes.into_iter().find(|&(value, _)| floats.is_usual_nan(value))?;
        Some(Proposal::Likely(Self::of(nan)))
    }

    /// Takes any common value. A mask breaks up rows, so the other passes come first.
    fn fall_back(survey: &mut Survey<'_>) -> Option<Self> {
        const COMMON_SHARE: usize = 64;
        let (commonest, most) = tally(survey)?.commonest;
        Some(Self::of(commonest))
            .filter(|mask| most > survey.sample.count() / COMMON_SHARE && mask.pays(survey))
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

    /// The whole bitmap.
    fn memory_len(&self, shape: Shape) -> usize {
        taken_len(shape.count.div_ceil(8))
    }

    fn backward(&self, tile: Tile<'_>, columns: &mut dyn Pull) -> Result<(), Fault> {
        let Tile { backend, shape, start, out, memory: bitmap, spare, .. } = tile;
        if start == 0 {
            let (bits, margin) = bitmap.split_at_mut(shape.count.div_ceil(8));
            columns.pull(BITMAP, Mapping::NONE, bits, spare)?;
            margin.fill(0);
            let none_past_the_end = bitmap[shape.count / 8] >> (shape.count % 8) == 0;
            check(none_past_the_end && kernel::count_ones(backend, bitmap) == self.kept)?;
        }
        let count = out.len() / shape.width;
        let (bits, spare) = spare.split_at_mut(taken_len(count.div_ceil(8)));
        let (kept, spare) = spare.split_at_mut(MASK_MARGIN + taken_len(out.len()));
        let len = shape.width * kernel::copy_bits(backend, bitmap, start, count, bits);
        columns.pull(KEPT, Mapping::NONE, &mut kept[MASK_MARGIN..][..len], spare)?;
        kernel::expand(backend, shape.width, self.fill, bits, kept, out);
        Ok(())
    }
}

impl fmt::Display for Mask {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("mask")
    }
}
