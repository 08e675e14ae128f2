//! The passes. Each has a file that holds all of it, and a line in the list below.

pub(super) mod fields;
pub(super) mod mask;
mod palette;
pub(super) mod predict;
mod rotate;
mod scale;
mod step;
mod subtract;
mod swap;
mod transform;

use core::fmt;

use super::column::{Column, Emit, Shape, Unfit};
use super::price::Price;
use super::survey::Survey;
use super::wire::{Fault, Writer};
use crate::version::Version;
use transform::Transform;
pub(super) use transform::{Priced, Proposal, Pull, Tile};

/// What is asked of a pass before there is one. [`Transform`] explains each.
pub(super) struct Kind {
    pub(super) number: u8,
    pub(super) since: Version,
    pub(super) recurs: bool,
    pub(super) needs_base: bool,
    pub(super) suits_changes: bool,
    pub(super) margins: u32,
    pub(super) takes: fn(Shape) -> bool,
    pub(super) read: fn(Shape, &mut &[u8]) -> Result<Pass, Fault>,
    pub(super) finish: fn(&mut Survey<'_>) -> Option<Priced<Pass>>,
    pub(super) propose: fn(&mut Survey<'_>) -> Option<Proposal<Pass>>,
    pub(super) fall_back: fn(&mut Survey<'_>) -> Option<Pass>,
}

/// Declares `KINDS`, and `Pass`, which is any one of these and hands each method on to it.
macro_rules! passes {
    ($($name:ident($type:ty),)*) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub(super) enum Pass {
            $($name($type),)*
        }

        pub(super) static KINDS: &[Kind] = &[$(Kind {
            number: <$type>::NUMBER,
            since: <$type>::SINCE,
            recurs: <$type>::RECURS,
            needs_base: <$type>::NEEDS_BASE,
            suits_changes: <$type>::SUITS_CHANGES,
            margins: <$type>::MARGINS,
            takes: <$type>::takes,
            read: |shape, src| <$type>::read(shape, src).map(Pass::$name),
            finish: |survey| Some(<$type>::finish(survey)?.map(Pass::$name)),
            propose: |survey| Some(<$type>::propose(survey)?.map(Pass::$name)),
            fall_back: |survey| <$type>::fall_back(survey).map(Pass::$name),
        },)*];

        impl Pass {
            /// Its place in `KINDS`.
            pub(super) fn position(&self) -> usize {
                enum Position { $($name,)* }
                match self { $(Self::$name(_) => Position::$name as usize,)* }
            }

            pub(super) fn refine(&self, price: Price, survey: &mut Survey<'_>) -> Option<Priced<Self>> {
                match self { $(Self::$name(pass) => Some(pass.refine(price, survey)?.map(Self::$name)),)* }
            }

            pub(super) fn write(&self, width: usize, dst: &mut Writer<'_>) {
                match self { $(Self::$name(pass) => pass.write(width, dst),)* }
            }

            pub(super) fn column(&self, shape: Shape, nth: usize) -> Option<Shape> {
                match self { $(Self::$name(pass) => pass.column(shape, nth),)* }
            }

            pub(super) fn forward(
                &mut self,
                input: Column<'_>,
                spare: &mut [u8],
                emit: &mut Emit<'_>,
            ) -> Result<(), Unfit> {
                match self { $(Self::$name(pass) => pass.forward(input, spare, emit),)* }
            }

            pub(super) fn only_maps(&self) -> bool {
                match self { $(Self::$name(pass) => pass.only_maps(),)* }
            }

            pub(super) fn memory_len(&self, shape: Shape) -> usize {
                match self { $(Self::$name(pass) => pass.memory_len(shape),)* }
            }

            pub(super) fn backward(&self, tile: Tile<'_>, columns: &mut dyn Pull) -> Result<(), Fault> {
                match self { $(Self::$name(pass) => pass.backward(tile, columns),)* }
            }

            pub(super) fn lags(&self) -> &[u16] {
                match self { $(Self::$name(pass) => pass.lags(),)* }
            }
        }

        impl fmt::Display for Pass {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                match self { $(Self::$name(pass) => pass.fmt(f),)* }
            }
        }
    };
}

impl Pass {
    pub(super) fn kind(&self) -> &'static Kind {
        &KINDS[self.position()]
    }

    /// What its number and its fields take, and the shortest link to a base if it needs one.
    pub(super) fn stored_bits(&self, width: usize) -> u32 {
        const LINK_LEN: usize = 24;
        let mut counter = Writer::new(&mut []);
        counter.len = if self.kind().needs_base { LINK_LEN } else { 0 };
        self.write(width, &mut counter);
        u8::BITS * (1 + counter.len as u32)
    }
}

// In the order that the search asks them. A column is offered to those after the pass that made it.
passes! {
    Fields(fields::Fields),
    Subtract(subtract::Subtract),
    Swap(swap::Swap),
    Mask(mask::Mask),
    Scale(scale::Scale),
    Step(step::Step),
    Palette(palette::Palette),
    Rotate(rotate::Rotate),
    Predict(predict::Predict),
}
