//! The lanes of little-endian AArch64, whose shuffles read up to four registers.

use super::lanes::{Lanes, lane_at};
use super::shuffles::ROW_BITS;
use super::simd::{ByteSet, Step};
use crate::kernel::support::const_bytes;
use bytemuck::cast;
use core::arch::aarch64::{uint8x16_t, uint8x16x2_t};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Neon(pub(crate) pulp::aarch64::Neon);

impl Neon {
    pub(crate) fn detect() -> Option<Self> {
        pulp::aarch64::Neon::try_new().map(Self)
    }
}

/// Gives each byte the byte of a half's 16 bits that holds its own bit.
const OWN_BYTE: [u8; 16] = const_bytes!(16, |i| i / 8);

/// The bits between each byte and the centre, in its own byte of the bitmap and in the other one.
/// The low half counts its own bit, and the high half does not.
const COUNTED_BITS: [[[u8; 16]; 2]; 2] = [
    [const_bytes!(16, |i| 0xFFusize << (i % 8)), const_bytes!(16, |i| [0xFF, 0][i / 8])],
    [const_bytes!(16, |i| (1 << (i % 8)) - 1), const_bytes!(16, |i| [0, 0xFF][i / 8])],
];

const POSITIONS: [u8; 16] = const_bytes!(16, |i| i);

impl Lanes for Neon {
    type Lane = uint8x16_t;
    const MERGE_CENTRE: usize = 16;
    const MAX_ROWS: usize = 16;

    #[inline(always)]
    fn with_features<R>(self, work: impl FnOnce() -> R) -> R {
        self.0.vectorize(work)
    }

    #[inline(always)]
    fn repeat(self, byte: u8) -> uint8x16_t {
        self.0.neon.vdupq_n_u8(byte)
    }

    #[inline(always)]
    fn bit_and(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
        self.0.neon.vandq_u8(a, b)
    }

    #[inline(always)]
    fn bit_or(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
        self.0.neon.vorrq_u8(a, b)
    }

    #[inline(always)]
    fn bit_xor(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
        self.0.neon.veorq_u8(a, b)
    }

    #[inline(always)]
    fn add_bytes(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
        self.0.neon.vaddq_u8(a, b)
    }

    #[inline(always)]
    fn max_bytes(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
        self.0.neon.vmaxq_u8(a, b)
    }

    #[inline(always)]
    fn multiply_words(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
        cast(self.0.neon.vmulq_u16(cast(a), cast(b)))
    }

    #[inline(always)]
    fn upper_bytes(self, [low, high]: [uint8x16_t; 2]) -> uint8x16_t {
        self.0.neon.vuzp2q_u8(low, high)
    }

    #[inline(always)]
    fn shift_halves(self, lane: uint8x16_t, left: i32) -> uint8x16_t {
        cast(self.0.neon.vshlq_u64(cast(lane), self.0.neon.vdupq_n_s64(left.into())))
    }

    #[inline(always)]
    fn same(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
        self.0.neon.vceqq_u8(a, b)
    }

    #[inline(always)]
    fn exceeds(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
        self.0.neon.vcgtq_s8(cast(a), cast(b))
    }

    #[inline(always)]
    fn mask(self, [low, high]: [uint8x16_t; 2]) -> u32 {
        let (neon, own_bit) = (self.0.neon, cast(ROW_BITS));
        let twos = neon.vpaddq_u8(self.bit_and(low, own_bit), self.bit_and(high, own_bit));
        let fours = neon.vpaddq_u8(twos, twos);
        neon.vgetq_lane_u32::<0>(cast(neon.vpaddq_u8(fours, fours)))
    }

    #[inline(always)]
    fn shuffle(self, bytes: uint8x16_t, control: uint8x16_t) -> uint8x16_t {
        self.0.neon.vqtbl1q_u8(bytes, control)
    }

    #[inline(always)]
    fn entries<const ROWS: usize>(self, table: &[u8; 256], indices: uint8x16_t) -> uint8x16_t {
        let neon = self.0.neon;
        match ROWS {
            1 => neon.vqtbl1q_u8(cast(table.as_chunks::<16>().0[0]), indices),
            2 => neon.vqtbl2q_u8(cast(table.as_chunks::<32>().0[0]), indices),
            _ => {
                let quarters = table.as_chunks::<64>().0;
                let mut found = neon.vqtbl4q_u8(cast(quarters[0]), indices);
                for (quarter, entries) in quarters.iter().enumerate().take(ROWS / 4).skip(1) {
                    let within = neon.vsubq_u8(indices, self.repeat(64 * quarter as u8));
                    found = neon.vqtbx4q_u8(found, cast(*entries), within);
                }
                found
            }
        }
    }

    #[inline(always)]
    fn shift_bytes(self, bytes: uint8x16_t, left: i32) -> uint8x16_t {
        self.0.neon.vshlq_u8(bytes, self.0.neon.vdupq_n_s8(left as i8))
    }

    #[inline(always)]
    fn select(self, mask: uint8x16_t, ones: uint8x16_t, zeros: uint8x16_t) -> uint8x16_t {
        self.0.neon.vbslq_u8(mask, ones, zeros)
    }

    #[inline(always)]
    fn has_bit(self, bytes: uint8x16_t, bit: uint8x16_t) -> uint8x16_t {
        self.0.neon.vtstq_u8(bytes, bit)
    }

    #[inline(always)]
    fn inside(self, bytes: uint8x16_t, set: &ByteSet) -> uint8x16_t {
        let neon = self.0.neon;
        let slots = self.select(self.repeat(15), bytes, neon.vshrq_n_u8::<3>(bytes));
        let row_bits = self.shuffle(cast(ROW_BITS), neon.vshrq_n_u8::<4>(bytes));
        self.has_bit(neon.vqtbl2q_u8(cast(set.columns), slots), row_bits)
    }

    #[inline(always)]
    fn merged(self, bits: u32, half: usize, zeros: &Step, ones: &Step) -> uint8x16_t {
        // Ones are counted in registers, so this needs no table.
        let neon = self.0.neon;
        let bits: uint8x16_t = cast(neon.vdupq_n_u32(bits));
        let own_byte = self.add_bytes(cast(OWN_BYTE), self.repeat(2 * half as u8));
        let own = self.shuffle(bits, own_byte);
        let other = self.shuffle(bits, self.bit_xor(own_byte, self.repeat(1)));
        let count = self.add_bytes(
            neon.vcntq_u8(self.bit_and(own, cast(COUNTED_BITS[half][0]))),
            neon.vcntq_u8(self.bit_and(other, cast(COUNTED_BITS[half][1]))),
        );
        // The shuffle reads 16 bytes of `ones` and then 16 of `zeros`.
        let positions = self.add_bytes(cast(POSITIONS), self.repeat(16));
        let (in_ones, in_zeros) = match half {
            0 => (neon.vsubq_u8(self.repeat(16), count), self.add_bytes(positions, count)),
            _ => (count, neon.vsubq_u8(positions, count)),
        };
        let control = self.select(self.has_bit(own, cast(ROW_BITS)), in_ones, in_zeros);
        neon.vqtbl2q_u8(uint8x16x2_t(lane_at(ones, 16 * half), lane_at(zeros, 16 * half)), control)
    }

    #[inline(always)]
    fn merged_constant(self, bits: u32, half: usize, zero: u8, ones: &Step) -> uint8x16_t {
        self.merged(bits, half, &[zero; _], ones)
    }
}
