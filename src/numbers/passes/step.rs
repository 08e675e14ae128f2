//! Scales integers that are all one *step* apart, or a multiple of it, such as whole minutes in nanoseconds.
//!
//! Multiplying by an odd number is reversible when it wraps, and so is rotating. Together they divide any
//! multiple of the step exactly, and turn every other number into a large one. So no remainder is stored.

use core::fmt;

use super::transform::{Proposal, Pull, Tile, Transform};
use crate::kernel::numbers::{self as kernel, Mapping};
use crate::numbers::column::{Column, Emit, Shape, Unfit, take};
use crate::numbers::gaps::unsigned;
use crate::numbers::survey::Survey;
use crate::numbers::wire::{Fault, Writer, check, get};
use crate::version::Version;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::numbers) struct Step {
    step: u64,
    /// The number that becomes zero.
    offset: u64,
}

impl Transform for Step {
    const NUMBER: u8 = 9;
    const SINCE: Version = Version::Three;
    const SUITS_CHANGES: bool = true;

    fn read(shape: Shape, src: &mut &[u8]) -> Result<Self, Fault> {
        let (step, offset) = (get(src, shape.width)?, get(src, shape.width)?);
        check(step > 1).map(|()| Self { step, offset })
    }

    fn write(&self, width: usize, dst: &mut Writer<'_>) {
        dst.put(self.step, width);
        dst.put(self.offset, width);
    }

    /// If some differences have a common divisor that no rotation takes out, and nearly all others have it too.
    fn propose(survey: &mut Survey<'_>) -> Option<Proposal<Self>> {
        /// Chance gives this many differences no common divisor.
        const FEW: usize = 32;
        const CONFIRMED: usize = 256;
        /// One number in this many may be out of step.
        const MISFIT_SHARE: usize = 64;
        let width = Some(survey.column.width).filter(|_| survey.has_planes_to_save())?;
        // Signed numbers are in step with the unsigned ones that lie half the range above them.
        [1 << (8 * width - 1), 0].into_iter().find_map(|lowest: u64| {
            let above_lowest = |value: u64| unsigned(width, value.wrapping_sub(lowest));
            let first = above_lowest(survey.column.get(survey.column.count() / 2));
            let gaps =
                |count| survey.scattered(count).map(|value| above_lowest(value).abs_diff(first));
            let step = gaps(FEW).try_fold(0, |step, gap| {
                Some(gcd(step, gap)).filter(|step| !step.is_power_of_two())
            })?;
            let misfits = gaps(CONFIRMED).filter(|gap| !gap.is_multiple_of(step));
            let offset = unsigned(width, lowest.wrapping_add(first.checked_rem(step)?));
            (misfits.count() <= CONFIRMED / MISFIT_SHARE)
                .then_some(Proposal::Likely(Self { step, offset }))
        })
    }

    fn forward(
        &mut self,
        input: Column<'_>,
        mut spare: &mut [u8],
        emit: &mut Emit<'_>,
    ) -> Result<(), Unfit> {
        let counts = &mut take(&mut spare, input.bytes.len())?[..input.bytes.len()];
        kernel::count_steps(
            input.backend,
            input.width,
            (self.step, self.offset),
            input.bytes,
            counts,
        );
        emit(input.with(counts), spare)
    }

    fn backward(&self, tile: Tile<'_>, columns: &mut dyn Pull) -> Result<(), Fault> {
        columns.pull(0, Mapping::NONE, tile.out, tile.spare)?;
        kernel::take_steps(tile.backend, tile.shape.width, (self.step, self.offset), tile.out);
        Ok(())
    }
}

fn gcd(mut a: u64, mut b: u64) -> u64 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "steps of {}", self.step)
    }
}
