//! What every pass supplies.

use core::fmt::Display;

use crate::Backend;
use crate::kernel::numbers::Mapping;
use crate::numbers::column::{Column, Emit, Origin, Shape, Unfit, taken_len};
use crate::numbers::price::Price;
use crate::numbers::survey::Survey;
use crate::numbers::wire::{Fault, Writer};
use crate::version::Version;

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
    /// Enough for the pass to take a tile, and for the passes below it.
    pub spare: &'a mut [u8],
    /// What a base has for each element of the whole column, if a pass needs one.
    pub base: &'a [u8],
}

impl Tile<'_> {
    /// Takes `len` bytes of `spare`, and returns them with the rest.
    pub fn room(spare: &mut [u8], len: usize) -> (&mut [u8], &mut [u8]) {
        let (room, rest) = spare.split_at_mut(taken_len(len));
        (&mut room[..len], rest)
    }
}

/// A pass that has offered to be a column's last.
#[derive(Clone, Copy)]
pub(in crate::numbers) struct Priced<P> {
    pub pass: P,
    pub price: Price,
    /// Whether it gains what a sample cannot show, so that it need not save the usual margin.
    pub is_trusted: bool,
}

/// A pass that is worth running on a whole column, to see what its columns cost.
#[derive(Clone, Copy)]
pub(in crate::numbers) enum Proposal<P> {
    /// If it pays, later passes may yet do better.
    Rival(P),
    /// If it pays, later passes need only be asked about its columns.
    Likely(P),
    /// Luck decides what a sample of such a column costs, so this beats any price that rests on one.
    Sure(P),
}

impl<P> Priced<P> {
    pub fn map<Q>(self, change: fn(P) -> Q) -> Priced<Q> {
        Priced { pass: change(self.pass), price: self.price, is_trusted: self.is_trusted }
    }
}

impl<P> Proposal<P> {
    pub fn pass(self) -> P {
        let (Self::Rival(pass) | Self::Likely(pass) | Self::Sure(pass)) = self;
        pass
    }

    pub fn map<Q>(self, change: fn(P) -> Q) -> Proposal<Q> {
        match self {
            Self::Rival(pass) => Proposal::Rival(change(pass)),
            Self::Likely(pass) => Proposal::Likely(change(pass)),
            Self::Sure(pass) => Proposal::Sure(change(pass)),
        }
    }
}

/// Turns a column into one or more, reversibly for any bytes. It displays as a few words for users.
pub(in crate::numbers) trait Transform: Copy + Display {
    /// What names it in a stored plan.
    const NUMBER: u8;
    /// The first version of the frame format that has it.
    const SINCE: Version;
    /// Whether the search also asks it about the columns of the passes after it.
    const RECURS: bool = false;
    const NEEDS_BASE: bool = false;
    /// Whether the search asks it about differences from a base.
    const SUITS_CHANGES: bool = false;
    /// How many of the search's margins it must save, for the time that it takes.
    const MARGINS: u32 = 1;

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

    /// Offers to be the last pass of a column. It then makes one like it.
    fn finish(_survey: &mut Survey<'_>) -> Option<Priced<Self>> {
        None
    }

    /// Looks longer for a better offer than this one, which is in the running.
    fn refine(&self, _price: Price, _survey: &mut Survey<'_>) -> Option<Priced<Self>> {
        None
    }

    /// Most columns suit few passes, so this must fail fast.
    fn propose(_survey: &mut Survey<'_>) -> Option<Proposal<Self>> {
        None
    }

    /// As [`propose`](Self::propose), once no likely proposal has paid.
    fn fall_back(_survey: &mut Survey<'_>) -> Option<Self> {
        None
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
