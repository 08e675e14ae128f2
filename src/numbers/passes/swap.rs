//! Reverses the bytes of each element, so that big-endian numbers can take the other passes.

use core::fmt;

use super::transform::{Proposal, Pull, Tile, Transform};
use crate::kernel::numbers::{self as kernel, Mapping};
use crate::numbers::column::{Column, Emit, Shape, Unfit, take};
use crate::numbers::floats::are_measured_floats;
use crate::numbers::gaps::{gap_bits, swapped};
use crate::numbers::survey::{RUN_LEN, Survey};
use crate::numbers::wire::{Fault, Writer, check};
use crate::version::Version;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::numbers) struct Swap;

impl Transform for Swap {
    const NUMBER: u8 = 7;
    const SINCE: Version = Version::Three;
    /// It is quick, and saves the carries, which a sample has too few of to show.
    const MARGINS: u32 = 0;

    fn read(shape: Shape, _: &mut &[u8]) -> Result<Self, Fault> {
        check(shape.width > 1).map(|()| Self)
    }

    fn write(&self, _: usize, _: &mut Writer<'_>) {}

    /// If the gaps between neighbours get a bit shorter.
    fn propose(survey: &mut Survey<'_>) -> Option<Proposal<Self>> {
        const MAX_PAIRS: usize = 64;
        let (sample, width) = (survey.sample, survey.sample.width);
        let firsts = (0..sample.count() - 1).step_by(RUN_LEN / width).take(MAX_PAIRS);
        // A decimal's low bytes repeat a few patterns, so they can pass for its top.
        if width == 1 || are_measured_floats(width, firsts.clone().map(|at| sample.get(at))) {
            return None;
        }
        let pairs = firsts.map(|at| [sample.get(at), sample.get(at + 1)]);
        let reversed = pairs.clone().map(|pair| pair.map(|value| swapped(width, value)));
        let is_shorter = gap_bits(width, reversed) + pairs.len() as u32 <= gap_bits(width, pairs);
        is_shorter.then_some(Proposal::Rival(Self))
    }

    fn forward(
        &mut self,
        input: Column<'_>,
        mut spare: &mut [u8],
        emit: &mut Emit<'_>,
    ) -> Result<(), Unfit> {
        let reversed = &mut take(&mut spare, input.bytes.len())?[..input.bytes.len()];
        kernel::swap_into(input.backend, input.width, input.bytes, reversed);
        emit(input.with(reversed), spare)
    }

    fn backward(&self, tile: Tile<'_>, columns: &mut dyn Pull) -> Result<(), Fault> {
        let (reversed, spare) = Tile::room(tile.spare, tile.out.len());
        columns.pull(0, Mapping::NONE, reversed, spare)?;
        kernel::swap_into(tile.backend, tile.shape.width, reversed, tile.out);
        Ok(())
    }
}

impl fmt::Display for Swap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("big-endian")
    }
}
