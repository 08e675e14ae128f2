//! Turns each element left. That takes a float's sign out of its exponent's byte, or takes low bits that
//! never change to the top.

use core::fmt;

use super::transform::{Priced, Proposal, Pull, Tile, Transform};
use crate::kernel::numbers::Mapping;
use crate::numbers::column::{Column, Emit, Shape, Unfit};
use crate::numbers::price::Price;
use crate::numbers::survey::Survey;
use crate::numbers::wire::{Fault, Writer, check, get};
use crate::version::Version;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::numbers) struct Rotate {
    bits: u32,
}

impl Transform for Rotate {
    const NUMBER: u8 = 4;
    const SINCE: Version = Version::Two;
    const SUITS_CHANGES: bool = true;

    fn read(shape: Shape, src: &mut &[u8]) -> Result<Self, Fault> {
        let bits = get(src, 1)? as u32;
        check((1..shape.bits()).contains(&bits)).map(|()| Self { bits })
    }

    fn write(&self, _: usize, dst: &mut Writer<'_>) {
        dst.put(self.bits.into(), 1);
    }

    /// Floats have noise below their exponent. There the sample cannot see the gain, so it is trusted.
    fn finish(survey: &mut Survey<'_>) -> Option<Priced<Self>> {
        /// How much dearer the sample may come out: one part in this many.
        const DOUBT_SHARE: u32 = 24;
        /// Puts three bits of the mantissa beside the exponent of a bfloat16.
        const FURTHER: u32 = 4;
        let (usual, planes) = (survey.effort.float_rotation, survey.planes);
        if usual == 0 || !survey.has_floats() || survey.is_signal() {
            return None;
        }
        let is_unrivalled = survey.least >= planes.bits;
        let mut offer = |bits: u32| {
            let mut pass = Self { bits };
            let price = survey.price(|sample, spare, emit| pass.forward(sample, spare, emit))?;
            Some(Priced { pass, price: Price { sparse: false, ..price }, is_trusted: false })
        };
        let mut best = offer(usual)?;
        // Any other rotation is asked for only to be tried on the whole block.
        best.is_trusted = usual > 1
            || is_unrivalled
                && planes.is_noisy()
                && best.price.bits < planes.bits + planes.bits / DOUBT_SHARE;
        best.price.bits = best.price.bits.min(planes.bits);
        // With no plane of pure noise, the mantissa's first bits depend on the exponent.
        let further = (usual == 1 && planes.densest < u8::BITS).then(|| offer(FURTHER)).flatten();
        Some(
            further
                .filter(|further| {
                    further.price.bits < best.price.bits - best.price.bits / DOUBT_SHARE
                })
                .unwrap_or(best),
        )
    }

    /// If some low bits never change. They would stay as zeros under each residual.
    fn propose(survey: &mut Survey<'_>) -> Option<Proposal<Self>> {
        let (first, bits) = (survey.sample.get(0), 8 * survey.sample.width as u32);
        if !survey.has_planes_to_save() || survey.looks_random() {
            return None;
        }
        let changes = survey.values().try_fold(0, |changes, value| {
            Some(changes | value ^ first).filter(|changes| changes & 1 == 0)
        });
        let unchanging = changes?.trailing_zeros();
        (unchanging < bits).then(|| Proposal::Likely(Self { bits: bits - unchanging }))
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
