//! The primitives for every CPU with 16-byte registers. A step is two lanes, handled alike.

use super::lanes::{Lanes, lane_at};
use super::scalar::Scalar;
use super::shuffles::{JOIN_HALVES, REVERSE, ROW_BITS, UNMOVED, split_controls};
use super::simd::{ByteSet, Simd, Step};
use crate::kernel::support::const_bytes;
use bytemuck::{Pod, cast};

/// Evaluates `$body` for each half of a step. A closure would need to be told to inline.
macro_rules! halves {
    (|$half:ident| $body:expr) => {
        [halves!($half = 0, $body), halves!($half = 1, $body)]
    };
    ($half:ident = $value:literal, $body:expr) => {{
        let $half: usize = core::convert::identity($value);
        $body
    }};
}

/// For each half, gives each byte the byte of 32 bits that holds its own bit.
const OWN_BYTE: [[u8; 16]; 2] = [const_bytes!(16, |i| i / 8), const_bytes!(16, |i| 2 + i / 8)];

/// For one width: the two bytes that hold each of eight fields, and the factor that brings the field
/// to the upper of them.
struct Unpacking {
    gather: [u8; 16],
    factors: [u16; 8],
}

const UNPACKINGS: [Unpacking; 9] = {
    let mut all = [const { Unpacking { gather: [0; 16], factors: [0; 8] } }; 9];
    let mut case = 0;
    while case < 9 * 16 {
        let (width, byte) = (case / 16, case % 16);
        let bit = byte / 2 * width;
        all[width].gather[byte] = (bit / 8 + byte % 2) as u8;
        all[width].factors[byte / 2] = 256 >> (bit % 8);
        case += 1;
    }
    all
};

/// Writes the first lane to the front of `to`, and then the second from `second_at` (at most 16).
#[inline(always)]
fn store_halves<Lane: Pod>([first, second]: [Lane; 2], second_at: usize, to: &mut Step) {
    to[..16].copy_from_slice(&cast::<_, [u8; 16]>(first));
    to[second_at..][..16].copy_from_slice(&cast::<_, [u8; 16]>(second));
}

impl<L: Lanes> Simd<32> for L {
    type Bytes = [L::Lane; 2];
    type Table<'a, const ROWS: usize> = &'a [u8; 256];
    const CENTRE: usize = L::MERGE_CENTRE;
    const LOOKS_UP_IN_REGISTERS: bool = L::MAX_ROWS == 16;

    #[inline(always)]
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        self.with_features(work)
    }

    #[inline(always)]
    fn load(self, from: &Step) -> Self::Bytes {
        cast(*from)
    }

    #[inline(always)]
    fn store(self, bytes: Self::Bytes) -> Step {
        cast(bytes)
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> Self::Bytes {
        [self.repeat(byte); 2]
    }

    #[inline(always)]
    fn or(self, a: Self::Bytes, b: Self::Bytes) -> Self::Bytes {
        halves!(|half| self.bit_or(a[half], b[half]))
    }

    #[inline(always)]
    fn xor(self, a: Self::Bytes, b: Self::Bytes) -> Self::Bytes {
        halves!(|half| self.bit_xor(a[half], b[half]))
    }

    #[inline(always)]
    fn less(self, bytes: Self::Bytes, amount: u8) -> Self::Bytes {
        halves!(|half| self.add_bytes(bytes[half], self.repeat(amount.wrapping_neg())))
    }

    #[inline(always)]
    fn shift(self, bytes: Self::Bytes, left: i32, mask: u8) -> Self::Bytes {
        halves!(|half| self.bit_and(self.shift_bytes(bytes[half], left), self.repeat(mask)))
    }

    #[inline(always)]
    fn either(self, bits: u64, [zero, one]: [u8; 2]) -> Self::Bytes {
        halves!(|half| {
            let spread = self.shuffle(cast([bits as u32; 4]), cast(OWN_BYTE[half]));
            self.select(self.has_bit(spread, cast(ROW_BITS)), self.repeat(one), self.repeat(zero))
        })
    }

    #[inline(always)]
    fn equal(self, bytes: Self::Bytes, value: u8) -> u64 {
        self.mask(halves!(|half| self.same(bytes[half], self.repeat(value)))).into()
    }

    #[inline(always)]
    fn greater(self, bytes: Self::Bytes, bound: u8) -> u64 {
        self.mask(halves!(|half| self.exceeds(bytes[half], self.repeat(bound)))).into()
    }

    #[inline(always)]
    fn outside(self, bytes: &Step, set: &ByteSet) -> u64 {
        let bytes = self.load(bytes);
        (!self.mask(halves!(|half| self.inside(bytes[half], set)))).into()
    }

    #[inline(always)]
    fn table<const ROWS: usize>(self, entries: &[u8; 256]) -> &[u8; 256] {
        entries
    }

    #[inline(always)]
    fn lookup<const ROWS: usize>(self, table: &&[u8; 256], indices: Self::Bytes, out: &mut Step) {
        if ROWS > L::MAX_ROWS {
            Scalar.lookup::<ROWS>(table, Scalar.load(&self.store(indices)), out);
        } else {
            *out = cast(halves!(|half| self.entries::<ROWS>(table, indices[half])));
        }
    }

    #[inline(always)]
    fn merge(self, bits: u64, zeros: &Step, ones: &Step, out: &mut Step) {
        *out = cast(halves!(|half| self.merged(bits as u32, half, zeros, ones)));
    }

    #[inline(always)]
    fn merge_constant(self, bits: u64, zero: u8, ones: &Step, out: &mut Step) {
        *out = cast(halves!(|half| self.merged_constant(bits as u32, half, zero, ones)));
    }

    #[inline(always)]
    fn split<const KEEP_ZEROS: bool>(
        self,
        bits: u64,
        bytes: Self::Bytes,
        zeros: &mut Step,
        ones: &mut Step,
    ) {
        self.split_stored::<KEEP_ZEROS>(&bits.to_le_bytes(), bytes, zeros, ones);
    }

    #[inline(always)]
    fn split_stored<const KEEP_ZEROS: bool>(
        self,
        bits: &[u8],
        bytes: Self::Bytes,
        zeros: &mut Step,
        ones: &mut Step,
    ) {
        let bits: &[u8; 4] = &bits.as_chunks().0[0];
        let sorted = halves!(|half| {
            let (first, second) = split_controls(bits, half);
            self.shuffle(self.shuffle(bytes[half], cast([UNMOVED, *first])), cast(*second))
        });
        let low_ones = u16::from_le_bytes(bits.as_chunks().0[0]).count_ones() as usize;
        store_halves(sorted, low_ones, ones);
        if KEEP_ZEROS {
            let reversed = halves!(|half| self.shuffle(sorted[half], cast(REVERSE)));
            store_halves(reversed, 16 - low_ones, zeros);
        }
    }

    #[inline(always)]
    fn unpack(self, packed: &Step, width: usize) -> Self::Bytes {
        let Unpacking { gather, factors } = UNPACKINGS[width];
        halves!(|half| {
            let packed = lane_at(packed, 2 * width * half);
            let words = halves!(|eight| {
                let gather = self.add_bytes(cast(gather), self.repeat((eight * width) as u8));
                self.multiply_words(self.shuffle(packed, gather), cast(factors))
            });
            self.bit_and(self.upper_bytes(words), self.repeat(u8::MAX >> (8 - width)))
        })
    }

    #[inline(always)]
    fn pack(self, bytes: Self::Bytes, width: usize, packed: &mut Step) {
        let joined = halves!(|half| {
            let mut fields = bytes[half];
            // Each round slides every second field down to its neighbour. What that leaves above
            // the pair is overwritten in the next round, or dropped by the last shuffle.
            for (count, pairs) in [(1, 0x0001_0001_0001_0001u64), (2, 0x1_0000_0001), (4, 1)] {
                let lower = cast([pairs * ((1 << (count * width)) - 1); 2]);
                let slid = self.shift_halves(fields, -((count * (8 - width)) as i32));
                fields = self.select(lower, fields, slid);
            }
            self.shuffle(fields, cast(JOIN_HALVES[width]))
        });
        store_halves(joined, 2 * width, packed);
    }
}
