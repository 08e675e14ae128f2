//! The lanes of WebAssembly. A module cannot ask its engine for them, so the build decides.

use super::lanes::Lanes;
use bytemuck::cast;
use core::arch::wasm32::{self as wasm, v128};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Simd128;

impl Lanes for Simd128 {
    type Lane = v128;
    const MAX_ROWS: usize = 8;

    #[inline(never)]
    fn with_features<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn repeat(self, byte: u8) -> v128 {
        wasm::u8x16_splat(byte)
    }

    #[inline(always)]
    fn bit_and(self, a: v128, b: v128) -> v128 {
        wasm::v128_and(a, b)
    }

    #[inline(always)]
    fn bit_or(self, a: v128, b: v128) -> v128 {
        wasm::v128_or(a, b)
    }

    #[inline(always)]
    fn bit_xor(self, a: v128, b: v128) -> v128 {
        wasm::v128_xor(a, b)
    }

    #[inline(always)]
    fn add_bytes(self, a: v128, b: v128) -> v128 {
        wasm::u8x16_add(a, b)
    }

    #[inline(always)]
    fn multiply_words(self, a: v128, b: v128) -> v128 {
        wasm::u16x8_mul(a, b)
    }

    #[inline(always)]
    fn upper_bytes(self, [low, high]: [v128; 2]) -> v128 {
        wasm::u8x16_narrow_i16x8(wasm::u16x8_shr(low, 8), wasm::u16x8_shr(high, 8))
    }

    #[inline(always)]
    fn shift_halves(self, lane: v128, left: i32) -> v128 {
        let places = left.unsigned_abs();
        if left < 0 { wasm::u64x2_shr(lane, places) } else { wasm::u64x2_shl(lane, places) }
    }

    #[inline(always)]
    fn same(self, a: v128, b: v128) -> v128 {
        wasm::u8x16_eq(a, b)
    }

    #[inline(always)]
    fn exceeds(self, a: v128, b: v128) -> v128 {
        wasm::i8x16_gt(a, b)
    }

    #[inline(always)]
    fn mask(self, [low, high]: [v128; 2]) -> u32 {
        u32::from(wasm::u8x16_bitmask(low)) | u32::from(wasm::u8x16_bitmask(high)) << 16
    }

    #[inline(always)]
    fn shuffle(self, bytes: v128, control: v128) -> v128 {
        wasm::u8x16_swizzle(bytes, control)
    }

    #[inline(always)]
    fn entries<const ROWS: usize>(self, table: &[u8; 256], indices: v128) -> v128 {
        // Here every index from 16 up gives zero, so only one row answers.
        let (mut found, mut within) = (self.repeat(0), indices);
        for row in &table.as_chunks::<16>().0[..ROWS] {
            found = self.bit_or(found, self.shuffle(cast(*row), within));
            within = wasm::u8x16_sub(within, self.repeat(16));
        }
        found
    }
}
