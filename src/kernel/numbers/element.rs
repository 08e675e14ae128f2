//! The integer types that elements are taken as.

use bytemuck::{Pod, cast_slice, cast_slice_mut};
use core::ops::BitOr;

pub(super) trait Element: Pod + Ord + Into<u64> + BitOr<Output = Self> {
    const WIDTH: usize = size_of::<Self>();

    /// As it lies in memory, at any address.
    type Stored: Pod;
    /// The type of half the width, or a byte.
    type Half: Element;

    fn load(stored: Self::Stored) -> Self;
    fn store(self) -> Self::Stored;
    /// The low bits of `value`.
    fn of(value: u64) -> Self;
    /// The low one and the high one.
    fn halves(self) -> (Self::Half, Self::Half);
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;
    fn rotated(self, left: u32) -> Self;
    fn swapped(self) -> Self;
    /// With `byte` added at `place`, where it has zeros.
    fn with_byte(self, byte: u8, place: usize) -> Self;
    /// Takes 0, −1, 1, −2… to 0, 1, 2, 3…, so that small values have zeros for their high bytes.
    fn zigzag(self) -> Self;
    fn unzigzag(self) -> Self;

    #[inline(always)]
    fn slice(bytes: &[u8]) -> &[Self::Stored] {
        cast_slice(bytes)
    }

    #[inline(always)]
    fn slice_mut(bytes: &mut [u8]) -> &mut [Self::Stored] {
        cast_slice_mut(bytes)
    }
}

macro_rules! element {
    ($($unsigned:ty, $signed:ty, $half:ty);*) => {$(
        impl Element for $unsigned {
            type Stored = [u8; size_of::<Self>()];
            type Half = $half;

            #[inline(always)]
            fn load(stored: Self::Stored) -> Self {
                Self::from_le_bytes(stored)
            }

            #[inline(always)]
            fn store(self) -> Self::Stored {
                self.to_le_bytes()
            }

            #[inline(always)]
            fn of(value: u64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn halves(self) -> ($half, $half) {
                (self as $half, (self >> (Self::BITS / 2)) as $half)
            }

            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self.wrapping_add(other)
            }

            #[inline(always)]
            fn minus(self, other: Self) -> Self {
                self.wrapping_sub(other)
            }

            #[inline(always)]
            fn times(self, other: Self) -> Self {
                self.wrapping_mul(other)
            }

            #[inline(always)]
            fn swapped(self) -> Self {
                self.swap_bytes()
            }

            #[inline(always)]
            fn rotated(self, left: u32) -> Self {
                self.rotate_left(left)
            }

            #[inline(always)]
            fn with_byte(self, byte: u8, place: usize) -> Self {
                self | Self::from(byte) << (8 * place)
            }

            #[inline(always)]
            fn zigzag(self) -> Self {
                self << 1 ^ (self as $signed >> (Self::BITS - 1)) as Self
            }

            #[inline(always)]
            fn unzigzag(self) -> Self {
                self >> 1 ^ (self & 1).wrapping_neg()
            }
        }
    )*};
}

element!(u8, i8, u8; u16, i16, u8; u32, i32, u16; u64, i64, u32);

/// The instance of a generic function for elements of `$width` bytes.
macro_rules! for_width {
    ($width:expr, $function:ident) => {
        match $width {
            1 => $function::<u8>,
            2 => $function::<u16>,
            4 => $function::<u32>,
            _ => $function::<u64>,
        }
    };
}
pub(super) use for_width;
