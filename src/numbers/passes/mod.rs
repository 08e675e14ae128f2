//! The passes. Each has a file that holds all of it, and a line in the list below.

mod transform;

use core::fmt;

use super::column::{Column, Shape, Unfit};
use super::wire::{Fault, Writer, check};
use crate::version::Version;
pub(crate) use transform::Emit;
pub(super) use transform::{Pull, Tile, Transform};

/// Declares `Pass`, which is any one of these, and hands each method on to it.
macro_rules! passes {
    ($($name:ident($type:ty),)*) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub(super) enum Pass {
            $($name($type),)*
        }

        impl Pass {
            /// Reads the fields of the pass that has this `number` in this `version`.
            pub(super) fn read(
                number: u8,
                version: Version,
                shape: Shape,
                src: &mut &[u8],
            ) -> Result<Self, Fault> {
                $(if number == <$type>::NUMBER && version >= <$type>::SINCE {
                    check(<$type>::takes(shape))?;
                    return <$type>::read(shape, src).map(Self::$name);
                })*
                Err(Fault::Unknown(number))
            }

            pub(super) fn number(&self) -> u8 {
                match self { $(Self::$name(_) => <$type>::NUMBER,)* }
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

pub(super) mod mask;
pub(super) mod predict;
pub(super) mod rotate;

passes! {
    Mask(mask::Mask),
    Rotate(rotate::Rotate),
    Predict(predict::Predict),
}
