//! Turns each element left. That takes a float's sign out of its exponent's byte, or takes low bits that
//! never change to the top.

use core::fmt;

use super::transform::{Emit, Pull, Tile, Transform};
use crate::kernel::numbers::Mapping;
use crate::numbers::column::{Column, Shape, Unfit};
use crate::numbers::wire::{Fault, Writer, check, get};
use crate::version::Version;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::numbers) struct Rotate {
    pub(in crate::numbers) bits: u32,
}

impl Transform for Rotate {
    const NUMBER: u8 = 4;
    const SINCE: Version = Version::Two;

    fn read(shape: Shape, src: &mut &[u8]) -> Result<Self, Fault> {
        let bits = get(src, 1)? as u32;
        check((1..shape.bits()).contains(&bits)).map(|()| Self { bits })
    }

    fn write(&self, _: usize, dst: &mut Writer<'_>) {
        dst.put(self.bits.into(), 1);
    }

    fn forward(
        &mut self,
        input: Column<'_>,
        spare: &mut [u8],
        emit: &mut Emit<'_>,
    ) -> Result<(), Unfit> {
        emit(input.mapped(Mapping::Rotate(self.bits)), spare)
    }

    fn only_maps(&self) -> bool {
        true
    }

    fn backward(&self, tile: Tile<'_>, columns: &mut dyn Pull) -> Result<(), Fault> {
        columns.pull(0, Mapping::Rotate(self.bits), tile.out, tile.spare)
    }
}

impl fmt::Display for Rotate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "rotate {}", self.bits)
    }
}
