//! Leaves out the elements that equal a *fill*, such as zero or NaN. A bitmap has a one for each other.

use core::fmt;

use super::transform::{Emit, Pull, Tile, Transform};
use crate::kernel::numbers::{self as kernel, MASK_MARGIN, Mapping};
use crate::numbers::column::{Column, Origin, Shape, Unfit, take, taken_len};
use crate::numbers::wire::{Fault, Writer, check, get};
use crate::version::Version;

/// The bytes in the field `kept`.
const COUNT_LEN: usize = 3;

const KEPT: usize = 0;
const BITMAP: usize = 1;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::numbers) struct Mask {
    pub(in crate::numbers) fill: u64,
    /// The number of elements that are not the fill.
    pub(in crate::numbers) kept: usize,
}

impl Transform for Mask {
    const NUMBER: u8 = 3;
    const SINCE: Version = Version::Two;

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
        let Tile { backend, shape, start, out, memory: bitmap, spare } = tile;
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
