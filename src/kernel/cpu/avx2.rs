//! The primitives for x86-64 with AVX2, BMI2, MOVBE and PCLMULQDQ.

use super::shuffles::{JOIN_HALVES, REVERSE, ROW_BITS, UNMOVED, split_controls};
use super::simd::{ByteSet, Simd, Step};
use super::x86::{has_movbe, multiplies_without_carry, system_saves};
use crate::kernel::support::const_bytes;
use bytemuck::cast;
use core::arch::x86_64::{__m256i, _bzhi_u32};
use pulp::x86::V3;

/// A shuffle control that gives zero.
const ZERO: u8 = 0x80;

/// The bits of XCR0 for both halves of the registers.
const AVX_STATE: u8 = 0b110;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx2(pub(crate) V3);

impl Avx2 {
    pub(crate) fn detect() -> Option<Self> {
        V3::try_new()
            .filter(|_| has_movbe() && multiplies_without_carry() && system_saves(AVX_STATE))
            .map(Self)
    }

    #[inline(always)]
    pub(crate) fn both_lanes(self, lane: [u8; 16]) -> __m256i {
        cast([lane, lane])
    }

    #[inline(always)]
    pub(crate) fn shuffle(self, bytes: __m256i, control: __m256i) -> __m256i {
        self.0.avx2._mm256_shuffle_epi8(bytes, control)
    }

    #[inline(always)]
    pub(crate) fn and(self, a: __m256i, b: __m256i) -> __m256i {
        self.0.avx2._mm256_and_si256(a, b)
    }

    #[inline(always)]
    fn mask(self, bytes: __m256i) -> u64 {
        self.0.avx2._mm256_movemask_epi8(bytes) as u32 as u64
    }

    /// Writes the low lane to the front of `to`, and then the high lane from `high_at` (at most 16).
    #[inline(always)]
    fn store_lanes(self, bytes: __m256i, high_at: usize, to: &mut Step) {
        let [low, high]: [[u8; 16]; 2] = cast(bytes);
        to[..16].copy_from_slice(&low);
        to[high_at..][..16].copy_from_slice(&high);
    }

    /// The same bytes, of which the optimiser knows nothing, so that it keeps the instructions that were chosen.
    #[inline(always)]
    pub(crate) fn pin(self, bytes: __m256i) -> __m256i {
        #[inline]
        #[target_feature(enable = "avx")]
        #[allow(unused_mut)]
        fn pinned(mut bytes: __m256i) -> __m256i {
            #[cfg(not(miri))]
            // SAFETY: the template is a comment, so the register keeps its value.
            unsafe {
                core::arch::asm!("/* {0} */", inout(ymm_reg) bytes, options(pure, nomem, nostack, preserves_flags));
            }
            bytes
        }
        // SAFETY: a `V3` proves AVX.
        unsafe { pinned(bytes) }
    }

    /// Two lanes from memory, joined by an instruction that needs no shuffle port.
    #[inline(always)]
    pub(crate) fn lanes(self, low: &[u8; 16], high: &[u8; 16]) -> __m256i {
        self.0.avx._mm256_set_m128i(cast(*high), cast(*low))
    }

    /// The first `ROWS` rows of `entries`, each in both lanes.
    #[inline(always)]
    pub(crate) fn rows<const ROWS: usize>(self, entries: &[u8]) -> [__m256i; ROWS] {
        let mut rows = [self.splat(0); ROWS];
        for (row, entries) in rows.iter_mut().zip(entries.as_chunks().0) {
            *row = self.both_lanes(*entries);
        }
        rows
    }

    /// Each index's entry in `rows`, which are [row differences](super::row_differences). With four rows or more, bits above those
    /// that they need are ignored. Only the choice among groups of four takes blends, which compete with
    /// shuffles for ports.
    #[inline(always)]
    pub(crate) fn entries<const ROWS: usize>(
        self,
        rows: &[__m256i; ROWS],
        indices: __m256i,
    ) -> __m256i {
        let avx2 = self.0.avx2;
        let in_group = if ROWS >= 4 { self.and(indices, self.splat(63)) } else { indices };
        let mut groups = [self.splat(0); 4];
        for (nth, &row) in rows.iter().enumerate() {
            let found = self.shuffle(row, self.less(in_group, 16 * (nth % 4) as u8));
            groups[nth / 4] = self.xor(groups[nth / 4], found);
        }
        let bit_6 = avx2._mm256_slli_epi16::<1>(indices);
        let lower = avx2._mm256_blendv_epi8(groups[0], groups[1], bit_6);
        let upper = avx2._mm256_blendv_epi8(groups[2], groups[3], bit_6);
        match ROWS {
            16 => avx2._mm256_blendv_epi8(lower, upper, indices),
            8 => lower,
            _ => groups[0],
        }
    }

    /// The mask of the bytes that have no bit in their `columns` of a [`ByteSet`].
    #[inline(always)]
    fn lacking(self, bytes: __m256i, columns: __m256i) -> u64 {
        let rows = self.and(self.0.avx2._mm256_srli_epi16::<4>(bytes), self.splat(15));
        self.equal(self.and(columns, self.shuffle(self.both_lanes(ROW_BITS), rows)), 0)
    }

    /// For each bit of a merge: its index into `ones`, and whether it is a zero.
    #[inline(always)]
    fn sources(self, bits: u32) -> (__m256i, __m256i) {
        let avx2 = self.0.avx2;
        let bits = self.0.avx._mm256_set1_epi32(bits as i32);
        let nibbles = avx2._mm256_srlv_epi32(bits, cast(merge::NIBBLE_SHIFTS));
        let nibbles = self.shuffle(nibbles, cast(merge::SPREAD));
        let counted = self.and(nibbles, cast(merge::COUNTED_BITS));
        let mut in_ones = self.shuffle(cast(merge::COUNTS), counted);
        for carry in merge::CARRIES {
            in_ones = avx2._mm256_add_epi8(in_ones, self.shuffle(in_ones, cast(carry)));
        }
        let is_zero =
            avx2._mm256_cmpeq_epi8(self.and(nibbles, cast(merge::OWN_BIT)), self.splat(0));
        (in_ones, is_zero)
    }
}

/// Constants for [`Simd::merge`], which finds each byte's source by counting ones in registers.
///
/// The low lane counts from each bit up to the centre, and negates; the high lane counts from the
/// centre up to the bit before. Either way the result indexes the centred `ones`, modulo 16.
mod merge {
    use super::{Step, ZERO, const_bytes};

    /// Brings each dword the four bits that it counts.
    pub(super) const NIBBLE_SHIFTS: [u32; 8] = [0, 4, 8, 12, 15, 19, 23, 27];
    pub(super) const SPREAD: Step = const_bytes!(32, |i| i & 12);
    pub(super) const OWN_BIT: Step = const_bytes!(32, |i| 1 << (i % 4 + i / 16));
    pub(super) const COUNTED_BITS: Step = const_bytes!(32, |i| match i {
        0..16 => 15 << (i % 4) & 15,
        16..20 => (2 << (i % 4)) - 2,
        _ => (2 << (i % 4)) - 1,
    });
    pub(super) const COUNTS: Step =
        const_bytes!(32, |i| if i < 16 { 16 - i.count_ones() } else { i.count_ones() - 1 });
    /// Fetches the total of the neighbouring dword, and then qword, that is nearer the centre.
    pub(super) const CARRIES: [Step; 2] = [
        const_bytes!(32, |i| [4, ZERO, 12, ZERO, ZERO, 3, ZERO, 11][i / 4]),
        const_bytes!(32, |i| [8, ZERO, ZERO, 7][i / 8]),
    ];
    /// A byte's position less its index into `ones` is its index into `zeros`. The bias, a multiple
    /// of 16, keeps the sign bit clear.
    pub(super) const POSITIONS: Step = const_bytes!(32, |i| 96 + i % 16);
}

/// For one width: the two bytes that hold each even and each odd field, and the factor that brings
/// the field to the upper of them.
struct Unpacking {
    gather: [[u8; 16]; 2],
    scale: [[u16; 8]; 2],
}

const UNPACKINGS: [Unpacking; 9] = {
    let mut all = [const { Unpacking { gather: [[0; 16]; 2], scale: [[0; 8]; 2] } }; 9];
    let mut case = 0;
    while case < 9 * 16 {
        let (width, field) = (case / 16, case % 16);
        let (odd, word, bit) = (field % 2, field / 2, field * width);
        all[width].gather[odd][2 * word] = (bit / 8) as u8;
        all[width].gather[odd][2 * word + 1] = (bit / 8 + 1) as u8;
        all[width].scale[odd][word] = 256 >> (bit % 8);
        case += 1;
    }
    all
};

impl Simd<32> for Avx2 {
    type Bytes = __m256i;
    type Table<'a, const ROWS: usize> = [__m256i; ROWS];

    #[inline(always)]
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt,movbe,pclmulqdq")]
        fn with_features<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: an `Avx2` comes only from `detect`, which found all of these features.
        unsafe { with_features(work) }
    }

    #[inline(always)]
    fn load(self, from: &Step) -> __m256i {
        cast(*from)
    }

    #[inline(always)]
    fn store(self, bytes: __m256i) -> Step {
        cast(bytes)
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> __m256i {
        self.0.avx._mm256_set1_epi8(byte as i8)
    }

    #[inline(always)]
    fn or(self, a: __m256i, b: __m256i) -> __m256i {
        self.0.avx2._mm256_or_si256(a, b)
    }

    #[inline(always)]
    fn xor(self, a: __m256i, b: __m256i) -> __m256i {
        self.0.avx2._mm256_xor_si256(a, b)
    }

    #[inline(always)]
    fn less(self, bytes: __m256i, amount: u8) -> __m256i {
        self.0.avx2._mm256_sub_epi8(bytes, self.splat(amount))
    }

    #[inline(always)]
    fn shift(self, bytes: __m256i, left: i32, mask: u8) -> __m256i {
        let (avx2, places) = (self.0.avx2, cast([u64::from(left.unsigned_abs()), 0]));
        let shifted = if left < 0 {
            avx2._mm256_srl_epi16(bytes, places)
        } else {
            avx2._mm256_sll_epi16(bytes, places)
        };
        self.and(shifted, self.splat(mask))
    }

    #[inline(always)]
    fn either(self, bits: u64, [zero, one]: [u8; 2]) -> __m256i {
        const OWN_BYTE: Step = const_bytes!(32, |i| i / 8);
        let own_bit = self.both_lanes(ROW_BITS);
        let spread = self.shuffle(self.0.avx._mm256_set1_epi32(bits as i32), cast(OWN_BYTE));
        let is_one = self.0.avx2._mm256_cmpeq_epi8(self.and(spread, own_bit), own_bit);
        self.0.avx2._mm256_blendv_epi8(self.splat(zero), self.splat(one), is_one)
    }

    #[inline(always)]
    fn equal(self, bytes: __m256i, value: u8) -> u64 {
        self.mask(self.0.avx2._mm256_cmpeq_epi8(bytes, self.splat(value)))
    }

    #[inline(always)]
    fn greater(self, bytes: __m256i, bound: u8) -> u64 {
        self.mask(self.0.avx2._mm256_cmpgt_epi8(bytes, self.splat(bound)))
    }

    #[inline(always)]
    fn outside(self, bytes: &Step, set: &ByteSet) -> u64 {
        let bytes = self.load(bytes);
        let [low, high]: [[u8; 16]; 2] = cast(set.columns);
        let in_high = self.shuffle(self.both_lanes(high), self.xor(bytes, self.splat(ZERO)));
        self.lacking(bytes, self.or(self.shuffle(self.both_lanes(low), bytes), in_high))
    }

    #[inline(always)]
    fn outside_ascii(self, bytes: &Step, set: &ByteSet) -> u64 {
        let (bytes, [low, _]): (_, [[u8; 16]; 2]) = (self.load(bytes), cast(set.columns));
        self.lacking(bytes, self.shuffle(self.both_lanes(low), bytes))
    }

    #[inline(always)]
    fn table<const ROWS: usize>(self, entries: &[u8; 256]) -> [__m256i; ROWS] {
        let mut rows = self.rows::<ROWS>(entries);
        // As `row_differences`, in registers.
        let plain = rows;
        for nth in 1..ROWS {
            if nth % 4 != 0 {
                rows[nth] = self.xor(plain[nth], plain[nth - 1]);
            }
        }
        rows
    }

    #[inline(always)]
    fn lookup<const ROWS: usize>(self, table: &[__m256i; ROWS], indices: __m256i, out: &mut Step) {
        *out = cast(self.entries(table, indices));
    }

    #[inline(always)]
    fn merge(self, bits: u64, zeros: &Step, ones: &Step, out: &mut Step) {
        let (avx2, zeros, ones) = (self.0.avx2, self.load(zeros), self.load(ones));
        let (in_ones, is_zero) = self.sources(bits as u32);
        let in_zeros = avx2._mm256_sub_epi8(cast(merge::POSITIONS), in_ones);
        *out = cast(avx2._mm256_blendv_epi8(
            self.shuffle(ones, in_ones),
            self.shuffle(zeros, in_zeros),
            is_zero,
        ));
    }

    #[inline(always)]
    fn merge_constant(self, bits: u64, zero: u8, ones: &Step, out: &mut Step) {
        let (in_ones, is_zero) = self.sources(bits as u32);
        let ones = self.shuffle(self.load(ones), in_ones);
        *out = cast(self.0.avx2._mm256_blendv_epi8(ones, self.splat(zero), is_zero));
    }

    #[inline(always)]
    fn split<const KEEP_ZEROS: bool>(
        self,
        bits: u64,
        bytes: __m256i,
        zeros: &mut Step,
        ones: &mut Step,
    ) {
        self.split_stored::<KEEP_ZEROS>(&bits.to_le_bytes(), bytes, zeros, ones);
    }

    #[inline(always)]
    fn split_stored<const KEEP_ZEROS: bool>(
        self,
        bits: &[u8],
        bytes: __m256i,
        zeros: &mut Step,
        ones: &mut Step,
    ) {
        let bits: &[u8; 4] = &bits.as_chunks().0[0];
        let (low, high) = (split_controls(bits, 0), split_controls(bits, 1));
        let avx2 = self.0.avx2;
        let first = avx2._mm256_blend_epi32::<0xF0>(
            self.pin(cast([u64::from_le_bytes(*low.0); 4])),
            self.pin(cast([u64::from_le_bytes(*high.0); 4])),
        );
        let first = avx2._mm256_blend_epi32::<0x33>(self.pin(first), cast([UNMOVED; 4]));
        let sorted = self.shuffle(self.shuffle(bytes, first), self.lanes(low.1, high.1));
        let low_ones = u16::from_le_bytes(bits.as_chunks().0[0]).count_ones() as usize;
        self.store_lanes(sorted, low_ones, ones);
        if KEEP_ZEROS {
            self.store_lanes(self.shuffle(sorted, self.both_lanes(REVERSE)), 16 - low_ones, zeros);
        }
    }

    #[inline(always)]
    fn unpack(self, packed: &Step, width: usize) -> __m256i {
        let avx2 = self.0.avx2;
        let Unpacking { gather, scale } = &UNPACKINGS[width];
        let lane = |at: usize| *packed[at..].first_chunk::<16>().unwrap_or(&[0; 16]);
        let packed = cast([lane(0), lane(2 * width)]);
        let even = self.shuffle(packed, self.both_lanes(gather[0]));
        let even = avx2._mm256_mullo_epi16(even, self.both_lanes(cast(scale[0])));
        let even = avx2._mm256_srli_epi16::<8>(even);
        let odd = self.shuffle(packed, self.both_lanes(gather[1]));
        let odd = avx2._mm256_mullo_epi16(odd, self.both_lanes(cast(scale[1])));
        let field = (1u16 << width) - 1;
        self.or(self.and(even, cast([field; 16])), self.and(odd, cast([field << 8; 16])))
    }

    #[inline(always)]
    fn pack(self, bytes: __m256i, width: usize, packed: &mut Step) {
        let avx2 = self.0.avx2;
        let fields = self.and(bytes, self.splat((1 << width) - 1));
        let twos = avx2._mm256_maddubs_epi16(cast([1u16 | 256 << width; 16]), fields);
        let fours = avx2._mm256_madd_epi16(twos, cast([1u32 | 65536 << (2 * width); 8]));
        let lower = self.and(fours, cast([0xFFFF_FFFFu64; 4]));
        let upper = avx2._mm256_xor_si256(fours, lower);
        let upper = avx2._mm256_srlv_epi64(upper, cast([32 - 4 * width as u64; 4]));
        let eights = self.or(lower, upper);
        let joined = self.shuffle(eights, self.both_lanes(JOIN_HALVES[width]));
        self.store_lanes(joined, 2 * width, packed);
    }

    #[inline(always)]
    fn low_bits(self, word: u32, count: u32) -> u32 {
        // SAFETY: a `V3` proves BMI2.
        unsafe { _bzhi_u32(word, count) }
    }
}
