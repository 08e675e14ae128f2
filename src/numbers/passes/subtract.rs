//! Subtracts from each of a block's elements the one that is paired with it in a *base*, such as an earlier
//! checkpoint. Floats are subtracted as integers: XOR, and keys that keep their order, gain nothing over that.

use core::fmt;

use super::transform::{Proposal, Pull, Tile, Transform};
use crate::kernel::numbers::{self as kernel, Mapping};
use crate::numbers::column::{Column, Emit, Origin, Shape, Unfit, take};
use crate::numbers::survey::Survey;
use crate::numbers::wire::{Fault, Writer};
use crate::version::Version;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::numbers) struct Subtract;

impl Transform for Subtract {
    const NUMBER: u8 = 12;
    const SINCE: Version = Version::Three;
    const NEEDS_BASE: bool = true;
    /// The caller has asked for it.
    const MARGINS: u32 = 0;

    fn takes(shape: Shape) -> bool {
        shape.origin == Origin::Block
    }

    fn read(_: Shape, _: &mut &[u8]) -> Result<Self, Fault> {
        Ok(Self)
    }

    fn write(&self, _: usize, _: &mut Writer<'_>) {}

    fn propose(survey: &mut Survey<'_>) -> Option<Proposal<Self>> {
        survey.column.base.iter().any(|&byte| byte != 0).then_some(Proposal::Rival(Self))
    }

    fn forward(
        &mut self,
        input: Column<'_>,
        mut spare: &mut [u8],
        emit: &mut Emit<'_>,
    ) -> Result<(), Unfit> {
        let Column { backend, width, bytes, base, .. } = input;
        let differences = &mut take(&mut spare, bytes.len())?[..bytes.len()];
        kernel::subtract_into(
            backend,
            width,
            base.get(..bytes.len()).ok_or(Unfit)?,
            bytes,
            differences,
        );
        emit(input.with(differences), spare)
    }

    fn backward(&self, tile: Tile<'_>, columns: &mut dyn Pull) -> Result<(), Fault> {
        let Tile { backend, shape: Shape { width, .. }, start, out, base, spare, .. } = tile;
        columns.pull(0, Mapping::NONE, out, spare)?;
        kernel::add_each(backend, width, &base[start * width..], out);
        Ok(())
    }
}

impl fmt::Display for Subtract {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("less the base")
    }
}
