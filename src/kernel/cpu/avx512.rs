//! The primitives for x86-64 with AVX-512 VBMI2, which expands and compresses 64 bytes at once.

use super::avx2::Avx2;
use super::simd::{ByteSet, Simd};
use super::x86::system_saves;
use crate::kernel::support::const_bytes;
use bytemuck::cast;
use core::arch::x86_64::{self as arch, __m512i};
use pulp::core_arch::x86::{Avx512bw, Avx512f};

type Step = [u8; 64];

/// The bits of XCR0 for the masks, the upper halves, and the upper 16 registers.
const AVX512_STATE: u8 = 0b1110_0000;

pulp::simd_type! {
    struct Features {
        f: "avx512f",
        bw: "avx512bw",
        dq: "avx512dq",
        vbmi: "avx512vbmi",
        vbmi2: "avx512vbmi2",
        vpopcntdq: "avx512vpopcntdq",
        vpclmulqdq: "vpclmulqdq",
        bitalg: "avx512bitalg",
        gfni: "gfni",
        // The compiler turns these on along with AVX-512F and VPCLMULQDQ.
        f16c: "f16c",
        pclmulqdq: "pclmulqdq",
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx512 {
    /// The primitives for loops that gain nothing from longer steps.
    pub(crate) narrow: Avx2,
    pub(crate) f: Avx512f,
    pub(crate) bw: Avx512bw,
}

/// The instructions that `pulp` does not wrap.
impl Avx512 {
    #[inline(always)]
    pub(crate) fn permute(self, indices: __m512i, bytes: __m512i) -> __m512i {
        // SAFETY: `detect` found VBMI.
        unsafe { arch::_mm512_permutexvar_epi8(indices, bytes) }
    }

    #[inline(always)]
    pub(crate) fn look_up(self, [low, high]: [__m512i; 2], indices: __m512i) -> __m512i {
        // SAFETY: `detect` found VBMI.
        unsafe { arch::_mm512_permutex2var_epi8(low, indices, high) }
    }

    /// For each byte, the eight bits of its qword from bit `starts` on.
    #[inline(always)]
    pub(crate) fn fields_at(self, starts: __m512i, words: __m512i) -> __m512i {
        // SAFETY: `detect` found VBMI.
        unsafe { arch::_mm512_multishift_epi64_epi8(starts, words) }
    }

    /// Puts the first of `bytes` under the ones of `bits`, and keeps `others` under the zeros.
    #[inline(always)]
    pub(crate) fn expand(self, others: __m512i, bits: u64, bytes: __m512i) -> __m512i {
        // SAFETY: `detect` found VBMI2. The pin is for speed: an expand is slower if it does the load too.
        unsafe { arch::_mm512_mask_expand_epi8(others, bits, self.pin(bytes)) }
    }

    #[inline(always)]
    pub(crate) fn ones_in_words(self, words: __m512i) -> __m512i {
        // SAFETY: `detect` found VPOPCNTDQ.
        unsafe { arch::_mm512_popcnt_epi64(words) }
    }

    #[inline(always)]
    pub(crate) fn ones_in_bytes(self, bytes: __m512i) -> __m512i {
        // SAFETY: `detect` found BITALG.
        unsafe { arch::_mm512_popcnt_epi8(bytes) }
    }

    /// Gives byte `i` of each word the bits `i` of that word's bytes, in reverse order.
    #[inline(always)]
    pub(crate) fn transpose_bits(self, words: __m512i) -> __m512i {
        // SAFETY: `detect` found GFNI.
        unsafe {
            arch::_mm512_gf2p8affine_epi64_epi8::<0>(cast([0x8040_2010_0804_0201u64; 8]), words)
        }
    }

    /// The same bytes, in a register of which the optimiser knows nothing.
    #[inline(always)]
    pub(crate) fn pin(self, bytes: __m512i) -> __m512i {
        #[inline]
        #[target_feature(enable = "avx512f")]
        #[allow(unused_mut)]
        fn pinned(mut bytes: __m512i) -> __m512i {
            #[cfg(not(miri))]
            // SAFETY: the template is a comment, so the register keeps its value.
            unsafe {
                core::arch::asm!("/* {0} */", inout(zmm_reg) bytes, options(pure, nomem, nostack, preserves_flags));
            }
            bytes
        }
        // SAFETY: `detect` found AVX-512F.
        unsafe { pinned(bytes) }
    }

    /// Up to a step from the front of `src` and then zeros, and the mask of the bytes that it had.
    #[inline(always)]
    pub(crate) fn load_front(self, src: &[u8]) -> (__m512i, u64) {
        let present = self.first_bits(src.len());
        // SAFETY: `detect` found BW, and only bytes of `src` are in the mask.
        (unsafe { arch::_mm512_maskz_loadu_epi8(present, src.as_ptr().cast()) }, present)
    }

    /// Writes as many of `bytes` as `dst` holds.
    #[inline(always)]
    pub(crate) fn store_front(self, bytes: __m512i, dst: &mut [u8]) {
        let room = self.first_bits(dst.len());
        // SAFETY: `detect` found BW, and only bytes of `dst` are in the mask.
        unsafe { arch::_mm512_mask_storeu_epi8(dst.as_mut_ptr().cast(), room, bytes) }
    }

    /// Puts the lowest of `bits` under the ones of `places`.
    #[inline(always)]
    pub(crate) fn deposit(self, bits: u64, places: u64) -> u64 {
        // SAFETY: `detect` found BMI2.
        unsafe { arch::_pdep_u64(bits, places) }
    }

    /// Closes up the `bits` under the ones of `places`.
    #[inline(always)]
    pub(crate) fn extract(self, bits: u64, places: u64) -> u64 {
        // SAFETY: `detect` found BMI2.
        unsafe { arch::_pext_u64(bits, places) }
    }

    /// A mask of `count` bits, or of all 64.
    #[inline(always)]
    pub(crate) fn first_bits(self, count: usize) -> u64 {
        // SAFETY: `detect` found BMI2.
        unsafe { arch::_bzhi_u64(u64::MAX, count.min(64) as u32) }
    }

    /// Moves the bytes under the ones of `bits` to the front.
    #[inline(always)]
    pub(crate) fn compress(self, bits: u64, bytes: __m512i) -> __m512i {
        // SAFETY: `detect` found VBMI2.
        unsafe { arch::_mm512_mask_compress_epi8(bytes, bits, bytes) }
    }
}

impl Avx512 {
    pub(crate) fn detect() -> Option<Self> {
        let Features { f, bw, .. } = Features::try_new().filter(|_| system_saves(AVX512_STATE))?;
        Some(Self { narrow: Avx2::detect()?, f, bw })
    }

    #[inline(always)]
    pub(crate) fn and(self, a: __m512i, b: __m512i) -> __m512i {
        self.f._mm512_and_si512(a, b)
    }

    /// The bits of `ones` where `mask` has ones, and elsewhere those of `zeros`.
    #[inline(always)]
    pub(crate) fn select(self, mask: __m512i, ones: __m512i, zeros: __m512i) -> __m512i {
        self.f._mm512_ternarylogic_epi64::<0xCA>(mask, ones, zeros)
    }

    /// Each index's entry among the first `16 * ROWS`.
    #[inline(always)]
    pub(crate) fn entries<const ROWS: usize>(
        self,
        table: &[__m512i; 4],
        indices: __m512i,
    ) -> __m512i {
        match ROWS {
            1 => self
                .bw
                ._mm512_shuffle_epi8(self.f._mm512_shuffle_i32x4::<0>(table[0], table[0]), indices),
            2..=4 => self.permute(indices, table[0]),
            8 => self.look_up([table[0], table[1]], indices),
            _ => self.bw._mm512_mask_blend_epi8(
                self.bw._mm512_movepi8_mask(indices),
                self.look_up([table[0], table[1]], indices),
                self.look_up([table[2], table[3]], indices),
            ),
        }
    }
}

/// For each width, controls that move each eight fields to a qword of their own, and back.
struct Fields {
    spread: Step,
    starts: Step,
    gather: Step,
}

const FIELDS: [Fields; 9] = {
    let mut all = [const { Fields { spread: [0; 64], starts: [0; 64], gather: [0; 64] } }; 9];
    let mut width = 1;
    while width <= 8 {
        all[width].spread = const_bytes!(64, |i| i / 8 * width + i % 8);
        all[width].starts = const_bytes!(64, |i| i % 8 * width);
        all[width].gather = const_bytes!(64, |i| (i / width * 8 + i % width) % 64);
        width += 1;
    }
    all
};

impl Simd<64> for Avx512 {
    type Bytes = __m512i;
    type Table<'a, const ROWS: usize> = [__m512i; 4];
    const CENTRE: usize = 0;
    const WHOLE_TABLES_ARE_QUICK: bool = true;
    const SPLIT_LEAD: usize = 0;

    #[inline(always)]
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt,movbe")]
        #[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl")]
        #[target_feature(enable = "avx512vbmi,avx512vbmi2,avx512vpopcntdq,vpclmulqdq")]
        #[target_feature(enable = "avx512bitalg,gfni")]
        fn with_features<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: an `Avx512` comes only from `detect`, which found all of these features and those
        // that they imply. `pulp` asks for VL along with VBMI.
        unsafe { with_features(work) }
    }

    #[inline(always)]
    fn load(self, from: &Step) -> __m512i {
        cast(*from)
    }

    #[inline(always)]
    fn store(self, bytes: __m512i) -> Step {
        cast(bytes)
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> __m512i {
        self.f._mm512_set1_epi8(byte as i8)
    }

    #[inline(always)]
    fn or(self, a: __m512i, b: __m512i) -> __m512i {
        self.f._mm512_or_si512(a, b)
    }

    #[inline(always)]
    fn xor(self, a: __m512i, b: __m512i) -> __m512i {
        self.f._mm512_xor_si512(a, b)
    }

    #[inline(always)]
    fn less(self, bytes: __m512i, amount: u8) -> __m512i {
        self.bw._mm512_sub_epi8(bytes, self.splat(amount))
    }

    #[inline(always)]
    fn shift(self, bytes: __m512i, left: i32, mask: u8) -> __m512i {
        let rotated = self.f._mm512_rolv_epi32(bytes, self.f._mm512_set1_epi32(left));
        self.and(rotated, self.splat(mask))
    }

    #[inline(always)]
    fn either(self, bits: u64, [zero, one]: [u8; 2]) -> __m512i {
        self.bw._mm512_mask_blend_epi8(bits, self.splat(zero), self.splat(one))
    }

    #[inline(always)]
    fn equal(self, bytes: __m512i, value: u8) -> u64 {
        self.bw._mm512_cmpeq_epi8_mask(bytes, self.splat(value))
    }

    #[inline(always)]
    fn greater(self, bytes: __m512i, bound: u8) -> u64 {
        self.bw._mm512_cmpgt_epi8_mask(bytes, self.splat(bound))
    }

    #[inline(always)]
    fn outside(self, bytes: &Step, set: &ByteSet) -> u64 {
        const ROW_BITS: Step = const_bytes!(64, |i| 1 << (i / 2 % 8));
        let bytes = self.load(bytes);
        let eighths = self.bw._mm512_srli_epi16::<3>(bytes);
        // The low nibble of the byte, under the high nibble of its eighth.
        let slots = self.select(self.splat(15), bytes, eighths);
        let columns = self.permute(slots, cast([set.columns; 2]));
        self.bw._mm512_testn_epi8_mask(columns, self.permute(eighths, cast(ROW_BITS)))
    }

    #[inline(always)]
    fn outside_ascii(self, bytes: &Step, set: &ByteSet) -> u64 {
        let (bytes, [low, high, ..]): (_, [__m512i; 4]) = (self.load(bytes), cast(set.absent));
        let absent = self.look_up([low, high], bytes);
        // The flag, or the byte's own top bit.
        self.bw
            ._mm512_test_epi8_mask(self.select(self.splat(0x80), bytes, absent), self.splat(0x81))
    }

    #[inline(always)]
    fn table<const ROWS: usize>(self, entries: &[u8; 256]) -> [__m512i; 4] {
        cast(*entries)
    }

    #[inline(always)]
    fn lookup<const ROWS: usize>(self, table: &[__m512i; 4], indices: __m512i, out: &mut Step) {
        *out = cast(self.entries::<ROWS>(table, indices));
    }

    #[inline(always)]
    fn merge(self, bits: u64, zeros: &Step, ones: &Step, out: &mut Step) {
        let zeros = self.pin(self.load(zeros));
        // SAFETY: `detect` found VBMI2.
        let zeros = unsafe { arch::_mm512_mask_expand_epi8(zeros, !bits, zeros) };
        *out = cast(self.expand(zeros, bits, self.load(ones)));
    }

    #[inline(always)]
    fn merge_constant(self, bits: u64, zero: u8, ones: &Step, out: &mut Step) {
        *out = cast(self.expand(self.splat(zero), bits, self.load(ones)));
    }

    #[inline(always)]
    fn split<const KEEP_ZEROS: bool>(
        self,
        bits: u64,
        bytes: __m512i,
        zeros: &mut Step,
        ones: &mut Step,
    ) {
        *ones = cast(self.compress(bits, bytes));
        if KEEP_ZEROS {
            *zeros = cast(self.compress(!bits, bytes));
        }
    }

    #[inline(always)]
    fn unpack(self, packed: &Step, width: usize) -> __m512i {
        let Fields { spread, starts, .. } = FIELDS[width];
        let eights = self.permute(cast(spread), self.load(packed));
        let fields = self.fields_at(cast(starts), eights);
        self.and(fields, self.splat(u8::MAX >> (8 - width)))
    }

    #[inline(always)]
    fn pack(self, bytes: __m512i, width: usize, packed: &mut Step) {
        let fields = self.and(bytes, self.splat((1 << width) - 1));
        let twos = self.bw._mm512_maddubs_epi16(cast([1u16 | 256 << width; 32]), fields);
        let fours = self.bw._mm512_madd_epi16(twos, cast([1u32 | 65536 << (2 * width); 16]));
        let upper = self.f._mm512_srlv_epi64(fours, cast([32 - 4 * width as u64; 8]));
        let lower_bits = cast([(1u64 << (4 * width)) - 1; 8]);
        let eights = self.select(lower_bits, fours, upper);
        *packed = cast(self.permute(cast(FIELDS[width].gather), eights));
    }
}
