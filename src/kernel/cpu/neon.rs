//! The lanes of little-endian AArch64, whose shuffles read up to four registers.

use super::lanes::{Lanes, lane_at};
use super::shuffles::ROW_BITS;
use super::simd::{ByteSet, Step};
use bytemuck::cast;
use core::arch::aarch64::{uint8x16_t, uint8x16x2_t};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Neon(pub(crate) pulp::aarch64::Neon);

impl Neon {
    pub(crate) fn detect() -> Option<Self> {
        pulp::aarch64::Neon::try_new().map(Self)
    }
}

/// For each half of a step and each of its two bytes of bits: a part of the control that merges it, from
/// 16 bytes for ones and then 16 for zeros. The control is the distance between the parts, as signed.
///
/// The *inner* byte, next to the centre, has its own indices, and in the other eight places its number of
/// ones. That moves the outer byte's two kinds of index in opposite ways, so one kind is negated there.
/// This is Fabian Giesen's merge, for centred inputs.
#[repr(align(64))]
struct MergeTables([[[[u8; 16]; 256]; 2]; 2]);

static MERGE: MergeTables = {
    let mut tables = [[[[0; 16]; 256]; 2]; 2];
    let mut case = 0;
    while case < 256 * 8 {
        let (bits, place): (usize, _) = (case / 8, case % 8);
        let (is_one, all_ones) = (bits >> place & 1 == 1, bits.count_ones() as u8);
        // The high half counts the bits before each place, and the low half those from it on.
        let before = (bits & ((1usize << place) - 1)).count_ones() as u8;
        let (zeros_before, after) = (place as u8 - before, all_ones - before);
        let zeros_after = 8 - place as u8 - after;
        let [low, high] = &mut tables;
        high[0][bits][place] = if is_one { before } else { 16 + zeros_before };
        high[0][bits][8 + place] = all_ones;
        high[1][bits][8 + place] = if is_one { before.wrapping_neg() } else { 24 + zeros_before };
        low[1][bits][8 + place] = if is_one { 16 - after } else { 32 - zeros_after };
        low[1][bits][place] = all_ones;
        low[0][bits][place] = if is_one { 16 - after } else { (24 - zeros_after).wrapping_neg() };
        case += 1;
    }
    MergeTables(tables)
};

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
        let (neon, bytes, [first, second]) = (self.0.neon, bits.to_le_bytes(), &MERGE.0[half]);
        let parts = [first[usize::from(bytes[2 * half])], second[usize::from(bytes[2 * half + 1])]];
        let control = cast(neon.vabdq_s8(cast(parts[0]), cast(parts[1])));
        neon.vqtbl2q_u8(uint8x16x2_t(lane_at(ones, 16 * half), lane_at(zeros, 16 * half)), control)
    }

    #[inline(always)]
    fn merged_constant(self, bits: u32, half: usize, zero: u8, ones: &Step) -> uint8x16_t {
        self.merged(bits, half, &[zero; _], ones)
    }
}
