//! Lists the few values that a column has, and replaces each element by its index in that list.
//!
//! The list is sorted, so that near values have near indices, and both columns can be predicted.

use core::fmt;

use super::transform::{Proposal, Pull, Tile, Transform};
use crate::code::{LOG_SHIFT, fixed_log2};
use crate::kernel::numbers::{self as kernel, Distinct, MAX_PICKS, Mapping};
use crate::numbers::column::{Column, Emit, Shape, Unfit, take};
use crate::numbers::gaps::{signed, unsigned};
use crate::numbers::survey::Survey;
use crate::numbers::wire::{Fault, Writer, check, get};
use crate::version::Version;

const INDICES: usize = 0;
const VALUES: usize = 1;

/// What an index of one byte can name.
const BYTE_VALUES: usize = 1 << u8::BITS;

/// Values that come fewer times than this, on average, save little and take long to sort.
const MIN_REPEATS: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::numbers) struct Palette {
    /// The number of values.
    len: usize,
    /// 1 or 2. In a proposal 0, which leaves it to the first block.
    index_width: usize,
    /// The most values that the encoder looks for. It is not stored.
    most: usize,
}

impl Transform for Palette {
    const NUMBER: u8 = 10;
    const SINCE: Version = Version::Three;
    const MARGINS: u32 = 3;

    fn read(shape: Shape, src: &mut &[u8]) -> Result<Self, Fault> {
        let (index_width, len) = (get(src, 1)? as usize, get(src, 2)? as usize + 1);
        check(matches!(index_width, 1 | 2) && len <= shape.count.min(1 << (8 * index_width)))?;
        Ok(Self { len, index_width, most: len })
    }

    fn write(&self, _: usize, dst: &mut Writer<'_>) {
        dst.put(self.index_width as u64, 1);
        dst.put(self.len.wrapping_sub(1) as u64, 2);
    }

    fn column(&self, shape: Shape, nth: usize) -> Option<Shape> {
        match nth {
            INDICES => Some(Shape::derived(self.index_width, shape.count)),
            VALUES => Some(Shape::derived(shape.width, self.len)),
            _ => None,
        }
    }

    /// If scattered elements repeat so often that indices should be the cheaper, and leave gaps to close.
    fn propose(survey: &mut Survey<'_>) -> Option<Proposal<Self>> {
        /// At most one element in this many is picked, so that few picks are neighbours.
        const PICKED_SHARE: usize = 8;
        /// The estimate is rough and trying takes long, so it must promise one part in this many.
        const PROMISED_SHARE: usize = 8;
        let (width, count, least) =
            (survey.column.width, survey.column.count(), survey.least as usize);
        // An index takes a bit or two at least.
        if !survey.has_planes_to_save() || least < count {
            return None;
        }
        let picks = survey.scattered(MAX_PICKS.min(count / PICKED_SHARE));
        let variety = Variety::of(picks.clone(), count)?;
        // Where prediction pays, it will pay on the indices too, by up to half. Sorting halves the values.
        let planes = (survey.planes.bits as usize).clamp(least, 2 * least) as u64;
        let indices_bits = (variety.bits as u64 * least as u64 / planes) as usize;
        let values_bits = variety.len * (survey.planes.bits as usize / count) / 2;
        // Indices as wide as the values seldom save what they cost.
        let most = if width == 2 { BYTE_VALUES } else { survey.effort.palette_len }
            .min(count / MIN_REPEATS);
        if indices_bits + values_bits + least / PROMISED_SHARE > least || variety.len > most {
            return None;
        }
        // Where values lie side by side, dropping their lowest bit makes twice as many pairs equal.
        let is_dense = Variety::of(picks.map(|value| value >> 1), count)?.equal_pairs
            > variety.equal_pairs * 3 / 2;
        (!is_dense).then_some(Proposal::Likely(Self { len: 0, index_width: 0, most }))
    }

    fn forward(
        &mut self,
        input: Column<'_>,
        mut spare: &mut [u8],
        emit: &mut Emit<'_>,
    ) -> Result<(), Unfit> {
        let (Column { backend, width, bytes, .. }, count) = (input, input.count());
        let most = self.most.min(if self.index_width == 1 { BYTE_VALUES } else { count });
        let indices = take(&mut spare, 2 * count)?;
        let values = take(&mut spare, width * most)?;
        let mut distinct = Distinct::new(most, spare).ok_or(Unfit)?;
        self.len = distinct.find(width, bytes, indices).filter(|&len| len > 0).ok_or(Unfit)?;
        // The next blocks should have about as many, and a smaller table is quicker. Far more call for a new plan.
        self.most = self.most.min((self.len * 3 / 2).max(BYTE_VALUES));
        if self.index_width == 0 {
            self.index_width = if self.len <= BYTE_VALUES { 1 } else { 2 };
        }
        let order = Order::of(width, distinct.values().iter().copied());
        distinct.sort(|value| order.key(value), width, values);
        distinct.renumber(self.index_width, &mut indices[..2 * count]);
        emit(Column::new(backend, self.index_width, &indices[..self.index_width * count]), spare)?;
        emit(input.with(&values[..width * self.len]), spare)
    }

    /// All the values.
    fn memory_len(&self, shape: Shape) -> usize {
        shape.width * self.len
    }

    fn backward(&self, tile: Tile<'_>, columns: &mut dyn Pull) -> Result<(), Fault> {
        let Tile { backend, shape, start, out, memory, spare, .. } = tile;
        let values = &mut memory[..self.memory_len(shape)];
        if start == 0 {
            columns.pull(VALUES, Mapping::NONE, values, spare)?;
        }
        // Two-byte indices of single bytes are longer than their tile.
        for out in out.chunks_mut(shape.tile_len() / self.index_width.div_ceil(shape.width)) {
            let (indices, spare) = Tile::room(spare, out.len() / shape.width * self.index_width);
            columns.pull(INDICES, Mapping::NONE, indices, spare)?;
            check(kernel::look_up(backend, (shape.width, self.index_width), values, indices, out))?;
        }
        Ok(())
    }
}

/// What some picks say of a column's values.
struct Variety {
    len: usize,
    /// What their indices take, with no prediction.
    bits: usize,
    /// Among the picks, but for those of the commonest value.
    equal_pairs: usize,
}

impl Variety {
    /// For a column of `count` elements. `None` if too few picks repeat to tell.
    fn of(picks: impl Iterator<Item = u64>, count: usize) -> Option<Self> {
        const MIN_EQUAL_PAIRS: usize = 4;
        /// With so many values seen once and none twice, the rare ones may never repeat.
        const MANY_SINGLES: usize = 12;
        let mut times = [0; MAX_PICKS];
        let times = kernel::repeats(picks, &mut times);
        let pairs_of = |times: u16| usize::from(times) * usize::from(times.saturating_sub(1)) / 2;
        let equal_pairs = times.iter().map(|&times| pairs_of(times)).sum::<usize>()
            - pairs_of(*times.iter().max()?);
        if equal_pairs < MIN_EQUAL_PAIRS {
            return None;
        }
        let total: usize = times.iter().map(|&times| usize::from(times)).sum();
        let [once, twice] =
            [1, 2].map(|wanted| times.iter().filter(|&&times| times == wanted).count());
        if twice == 0 && once >= MANY_SINGLES {
            return None;
        }
        // Chao's estimate of the values that were missed. Those seen once share their part with these.
        let rare = once + once * once.saturating_sub(1) / (2 * (twice + 1));
        let log = |number: usize| fixed_log2(number.max(1) as u32) as usize;
        let repeated = times.iter().map(|&times| usize::from(times)).filter(|&times| times > 1);
        let bits = repeated.map(|times| times * (log(total) - log(times))).sum::<usize>()
            + once * (log(total) + log(rare) - log(once));
        Some(Self {
            len: times.len() - once + rare,
            bits: ((bits / total) * count) >> LOG_SHIFT,
            equal_pairs,
        })
    }
}

/// How values are sorted.
#[derive(Clone, Copy)]
struct Order {
    width: usize,
    /// As floats, whose negative numbers run the other way.
    floats: bool,
}

impl Order {
    fn of(width: usize, values: impl Iterator<Item = u64>) -> Self {
        // The top byte of a negative float of any usual size. That of a small negative integer is 0xFF.
        let is_float = |value: u64| (0xA0..0xE0).contains(&(value >> (8 * width - 8)));
        let (mut floats, mut others) = (0, 0);
        for value in values.filter(|&value| signed(width, value) < 0) {
            *(if is_float(value) { &mut floats } else { &mut others }) += 1;
        }
        Self { width, floats: floats > others }
    }

    /// No two values have the same key.
    fn key(self, value: u64) -> i64 {
        match signed(self.width, value) {
            negative @ ..0 if self.floats => {
                negative ^ (unsigned(self.width, u64::MAX) >> 1) as i64
            }
            number => number,
        }
    }
}

impl fmt::Display for Palette {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("palette")
    }
}
