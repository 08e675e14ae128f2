//! The primitives for little-endian AArch64. A step is two registers, handled alike.

use super::shuffles::{JOIN_HALVES, REVERSE, ROW_BITS, split_control};
use super::simd::{ByteSet, Simd, Step};
use crate::kernel::support::{Each, const_bytes};
use bytemuck::cast;
use core::arch::aarch64::{uint8x16_t, uint8x16x2_t};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Neon(pub(crate) pulp::aarch64::Neon);

type Halves = [uint8x16_t; 2];

impl Neon {
    pub(crate) fn detect() -> Option<Self> {
        pulp::aarch64::Neon::try_new().map(Self)
    }

    #[inline(always)]
    pub(crate) fn entries<const ROWS: usize>(self, table: &[u8; 256], indices: Halves) -> Halves {
        let neon = self.0.neon;
        indices.each(|half| match ROWS {
            1 => neon.vqtbl1q_u8(cast(table.as_chunks::<16>().0[0]), half),
            2 => neon.vqtbl2q_u8(cast(table.as_chunks::<32>().0[0]), half),
            _ => {
                let quarters = table.as_chunks::<64>().0;
                let mut found = neon.vqtbl4q_u8(cast(quarters[0]), half);
                for (quarter, entries) in quarters.iter().enumerate().take(ROWS / 4).skip(1) {
                    let within = neon.vsubq_u8(half, neon.vdupq_n_u8(64 * quarter as u8));
                    found = neon.vqtbx4q_u8(found, cast(*entries), within);
                }
                found
            }
        })
    }

    /// Gathers one bit from each byte of a comparison's result.
    #[inline(always)]
    fn mask(self, halves: Halves) -> u64 {
        let neon = self.0.neon;
        let [low, high] = halves.each(|half| neon.vandq_u8(half, cast(ROW_BITS)));
        let twos = neon.vpaddq_u8(low, high);
        let fours = neon.vpaddq_u8(twos, twos);
        neon.vgetq_lane_u32::<0>(cast(neon.vpaddq_u8(fours, fours))).into()
    }

    /// Writes the first half to the front of `to`, and then the second from `second_at` (at most 16).
    #[inline(always)]
    fn store_halves(self, halves: Halves, second_at: usize, to: &mut Step) {
        let [first, second]: [[u8; 16]; 2] = cast(halves);
        to[..16].copy_from_slice(&first);
        to[second_at..][..16].copy_from_slice(&second);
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

/// For one width: the two bytes that hold each of eight fields, and the shift that aligns it.
struct Unpacking {
    gather: [u8; 16],
    shifts: [i16; 8],
}

const UNPACKINGS: [Unpacking; 9] = {
    let mut all = [const { Unpacking { gather: [0; 16], shifts: [0; 8] } }; 9];
    let mut case = 0;
    while case < 9 * 16 {
        let (width, byte) = (case / 16, case % 16);
        let bit = byte / 2 * width;
        all[width].gather[byte] = (bit / 8 + byte % 2) as u8;
        all[width].shifts[byte / 2] = -((bit % 8) as i16);
        case += 1;
    }
    all
};

impl Simd<32> for Neon {
    type Bytes = Halves;
    type Table<'a, const ROWS: usize> = &'a [u8; 256];

    #[inline(always)]
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        self.0.vectorize(work)
    }

    #[inline(always)]
    fn load(self, from: &Step) -> Halves {
        cast(*from)
    }

    #[inline(always)]
    fn store(self, bytes: Halves) -> Step {
        cast(bytes)
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> Halves {
        [self.0.neon.vdupq_n_u8(byte); 2]
    }

    #[inline(always)]
    fn or(self, a: Halves, b: Halves) -> Halves {
        [0, 1].each(|half| self.0.neon.vorrq_u8(a[half], b[half]))
    }

    #[inline(always)]
    fn less(self, bytes: Halves, amount: u8) -> Halves {
        let neon = self.0.neon;
        bytes.each(|half| neon.vsubq_u8(half, neon.vdupq_n_u8(amount)))
    }

    #[inline(always)]
    fn shift(self, bytes: Halves, left: i32, mask: u8) -> Halves {
        let neon = self.0.neon;
        bytes.each(|half| {
            neon.vandq_u8(neon.vshlq_u8(half, neon.vdupq_n_s8(left as i8)), neon.vdupq_n_u8(mask))
        })
    }

    #[inline(always)]
    fn either(self, bits: u64, [zero, one]: [u8; 2]) -> Halves {
        let neon = self.0.neon;
        [bits as u16, (bits >> 16) as u16].each(|bits| {
            let spread = neon.vqtbl1q_u8(cast(neon.vdupq_n_u16(bits)), cast(OWN_BYTE));
            let is_one = neon.vtstq_u8(spread, cast(ROW_BITS));
            neon.vbslq_u8(is_one, neon.vdupq_n_u8(one), neon.vdupq_n_u8(zero))
        })
    }

    #[inline(always)]
    fn equal(self, bytes: Halves, value: u8) -> u64 {
        let neon = self.0.neon;
        self.mask(bytes.each(|half| neon.vceqq_u8(half, neon.vdupq_n_u8(value))))
    }

    #[inline(always)]
    fn greater(self, bytes: Halves, bound: u8) -> u64 {
        let neon = self.0.neon;
        self.mask(bytes.each(|half| neon.vcgtq_s8(cast(half), neon.vdupq_n_s8(bound as i8))))
    }

    #[inline(always)]
    fn outside(self, bytes: &Step, set: &ByteSet) -> u64 {
        let bytes = self.load(bytes);
        let neon = self.0.neon;
        self.mask(bytes.each(|half| {
            let slots = neon.vbslq_u8(neon.vdupq_n_u8(15), half, neon.vshrq_n_u8::<3>(half));
            let row_bits = neon.vqtbl1q_u8(cast(ROW_BITS), neon.vshrq_n_u8::<4>(half));
            neon.vtstq_u8(neon.vqtbl2q_u8(cast(set.columns), slots), row_bits)
        })) ^ u64::from(u32::MAX)
    }

    #[inline(always)]
    fn table<const ROWS: usize>(self, entries: &[u8; 256]) -> &[u8; 256] {
        entries
    }

    #[inline(always)]
    fn lookup<const ROWS: usize>(self, table: &&[u8; 256], indices: Halves, out: &mut Step) {
        *out = cast(self.entries::<ROWS>(table, indices));
    }

    #[inline(always)]
    fn merge(self, bits: u64, zeros: &Step, ones: &Step, out: &mut Step) {
        let bits = bits as u32;
        let (zeros, ones) = (self.load(zeros), self.load(ones));
        let neon = self.0.neon;
        let bits: uint8x16_t = cast(neon.vdupq_n_u32(bits));
        *out = cast([0, 1].each(|half| {
            let own_byte = neon.vaddq_u8(cast(OWN_BYTE), neon.vdupq_n_u8(2 * half as u8));
            let own = neon.vqtbl1q_u8(bits, own_byte);
            let other = neon.vqtbl1q_u8(bits, neon.veorq_u8(own_byte, neon.vdupq_n_u8(1)));
            let count = neon.vaddq_u8(
                neon.vcntq_u8(neon.vandq_u8(own, cast(COUNTED_BITS[half][0]))),
                neon.vcntq_u8(neon.vandq_u8(other, cast(COUNTED_BITS[half][1]))),
            );
            // The table is 16 bytes of `ones` and then 16 of `zeros`.
            let positions = neon.vaddq_u8(cast(POSITIONS), neon.vdupq_n_u8(16));
            let (in_ones, in_zeros) = match half {
                0 => (neon.vsubq_u8(neon.vdupq_n_u8(16), count), neon.vaddq_u8(positions, count)),
                _ => (count, neon.vsubq_u8(positions, count)),
            };
            let control = neon.vbslq_u8(neon.vtstq_u8(own, cast(ROW_BITS)), in_ones, in_zeros);
            neon.vqtbl2q_u8(uint8x16x2_t(ones[half], zeros[half]), control)
        }));
    }

    #[inline(always)]
    fn split<const KEEP_ZEROS: bool>(
        self,
        bits: u64,
        bytes: Halves,
        zeros: &mut Step,
        ones: &mut Step,
    ) {
        let bits = bits as u32;
        let neon = self.0.neon;
        let sorted = [0, 1].each(|half| {
            let [ends, middle] = split_control(bits, half as u32);
            neon.vqtbl1q_u8(bytes[half], neon.vorrq_u8(cast(*ends), cast(*middle)))
        });
        let low_ones = (bits & 0xFFFF).count_ones() as usize;
        self.store_halves(sorted, low_ones, ones);
        if KEEP_ZEROS {
            let reversed = sorted.each(|half| neon.vqtbl1q_u8(half, cast(REVERSE)));
            self.store_halves(reversed, 16 - low_ones, zeros);
        }
    }

    #[inline(always)]
    fn unpack(self, packed: &Step, width: usize) -> Halves {
        let neon = self.0.neon;
        let Unpacking { gather, shifts } = &UNPACKINGS[width];
        [0, 2 * width].each(|at| {
            let packed = cast(*packed[at..].first_chunk::<16>().unwrap_or(&[0; 16]));
            let [first, second] = [0, width as u8].each(|skip| {
                let words =
                    neon.vqtbl1q_u8(packed, neon.vaddq_u8(cast(*gather), neon.vdupq_n_u8(skip)));
                cast(neon.vshlq_u16(cast(words), cast(*shifts)))
            });
            neon.vandq_u8(neon.vuzp1q_u8(first, second), neon.vdupq_n_u8(0xFF >> (8 - width)))
        })
    }

    #[inline(always)]
    fn pack(self, bytes: Halves, width: usize, packed: &mut Step) {
        let neon = self.0.neon;
        let joined = bytes.each(|half| {
            let mut fields = cast(half);
            // Each round slides every second field down to its neighbour. What that leaves above
            // the pair is overwritten in the next round, or dropped by the last shuffle.
            for (count, lanes) in [(1, 0x0001_0001_0001_0001), (2, 0x1_0000_0001), (4, 1)] {
                let lower = neon.vdupq_n_u64(lanes * ((1 << (count * width)) - 1));
                let gap = neon.vdupq_n_s64(-((count * (8 - width)) as i64));
                fields = neon.vbslq_u64(lower, fields, neon.vshlq_u64(fields, gap));
            }
            neon.vqtbl1q_u8(cast(fields), cast(JOIN_HALVES[width]))
        });
        self.store_halves(joined, 2 * width, packed);
    }
}
