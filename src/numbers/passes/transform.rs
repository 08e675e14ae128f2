//! What every pass supplies.

use core::fmt::Display;

use crate::Backend;
use crate::kernel::numbers::Mapping;
use crate::numbers::column::{Column, Origin, Shape, Unfit};
use crate::numbers::wire::{Fault, Writer};
use crate::version::Version;

/// Takes each column that a pass makes, in order, with the spare room that is left.
pub(crate) type Emit<'a> = dyn FnMut(Column<'_>, &mut [u8]) -> Result<(), Unfit> + 'a;

/// Gives a pass its columns back.
pub(in crate::numbers) trait Pull {
    /// Fills `out` with the next elements of the `nth` column, and undoes `mapping` on them.
    fn pull(
        &mut self,
        nth: usize,
        mapping: Mapping,
        out: &mut [u8],
        spare: &mut [u8],
    ) -> Result<(), Fault>;
}

/// The next elements of a column to restore. Tiles come in order, and none is empty.
pub(in crate::numbers) struct Tile<'a> {
    pub backend: Backend,
    /// Of the whole column.
    pub shape: Shape,
    /// The number of elements before these.
    pub start: usize,
    pub out: &'a mut [u8],
    /// The pass's own, from tile to tile. At first it holds anything.
    pub memory: &'a mut [u8],
    /// Enough for the pass to take a tile and a bitmap, and for the passes below it.
    pub spare: &'a mut [u8],
}

/// Turns a column into one or more, reversibly for any bytes. It displays as a few words for users.
pub(in crate::numbers) trait Transform: Copy + Display {
    /// What names it in a stored plan.
    const NUMBER: u8;
    /// The first version of the frame format that has it.
    const SINCE: Version;

    /// Whether it can take such a column.
    fn takes(shape: Shape) -> bool {
        matches!(shape.origin, Origin::Block | Origin::Derived)
    }

    /// Reads and checks its fields, for a column of this shape.
    fn read(shape: Shape, src: &mut &[u8]) -> Result<Self, Fault>;

    /// Writes its fields. Their length does not depend on what [`forward`](Self::forward) finds.
    fn write(&self, width: usize, dst: &mut Writer<'_>);

    /// The `nth` column that it makes of such a one.
    fn column(&self, shape: Shape, nth: usize) -> Option<Shape> {
        (nth == 0).then(|| shape.alike())
    }

    /// Makes its columns, and fills in those of its fields that depend on them. `input` has no mapping.
    fn forward(
        &mut self,
        input: Column<'_>,
        spare: &mut [u8],
        emit: &mut Emit<'_>,
    ) -> Result<(), Unfit>;

    /// Whether [`forward`](Self::forward) only hands its input on, with a mapping.
    fn only_maps(&self) -> bool {
        false
    }

    /// The length of [`Tile::memory`].
    fn memory_len(&self, _shape: Shape) -> usize {
        0
    }

    fn backward(&self, tile: Tile<'_>, columns: &mut dyn Pull) -> Result<(), Fault>;

    /// How far back lies each element that it subtracts.
    fn lags(&self) -> &[u16] {
        &[]
    }
}
