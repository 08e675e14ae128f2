//! Appending a step of codewords with no serial part.
//!
//! Eight codewords are joined at the top of each word, as on the other CPUs. Running sums of the
//! lengths then align every word to the bytes of the output, and one compress closes up those bytes.
//! Where a word's low bits are zeros, a rotation stands in for a shift: its count needs no masking.

use super::joining::{Appended, CodeTables, Joining};
use super::tail::Tail;
use crate::kernel::cpu::{Avx512, Simd};
use crate::kernel::support::const_bytes;
use bytemuck::cast;
use core::arch::x86_64::__m512i;

/// A short step is filled up with codewords of this many zeros, so that any four make a whole byte.
const FILLER_BITS: u8 = 2;

/// In each word: some complemented codewords at its top, the last highest; and their length.
#[derive(Clone, Copy)]
struct Groups {
    bits: __m512i,
    lengths: __m512i,
}

/// A [`Tail`] in registers, from which the next step can take it with no extraction.
struct Cursor {
    position: usize,
    /// The position again, in every word.
    positions: __m512i,
    /// The latest bits, in the last word.
    recent: __m512i,
}

impl Joining<64> for Avx512 {
    const APPENDS: bool = true;

    #[inline(always)]
    fn append(
        self,
        tables: &CodeTables<'_>,
        src: &[u8],
        tail: &mut Tail,
        dst: &mut [u8],
    ) -> Appended {
        let (position, recent) = (tail.position, cast([tail.recent; 8]));
        let mut cursor = Cursor { position, positions: cast([position as u64; 8]), recent };
        let [_, _, third, fourth]: [__m512i; 4] = cast(*tables.lengths);
        let done = if self.equal(self.or(third, fourth), 0) == u64::MAX {
            self.apart_if_unoptimised(
                #[inline(always)]
                || self.append_steps::<8>(tables, src, &mut cursor, dst),
            )
        } else {
            self.apart_if_unoptimised(
                #[inline(always)]
                || self.append_steps::<16>(tables, src, &mut cursor, dst),
            )
        };
        *tail = Tail { recent: cast::<_, [u64; 8]>(cursor.recent)[7], position: cursor.position };
        Appended { done, filler: usize::from(FILLER_BITS) * (done.wrapping_neg() % 64) }
    }
}

impl Avx512 {
    /// Returns the bytes done. No byte from `16 * ROWS` up has a codeword.
    #[inline(always)]
    fn append_steps<const ROWS: usize>(
        self,
        tables: &CodeTables<'_>,
        src: &[u8],
        cursor: &mut Cursor,
        dst: &mut [u8],
    ) -> usize {
        let (tables, (steps, rest)) =
            ([cast(*tables.tails), cast(*tables.lengths)], src.as_chunks::<64>());
        let mut append = core::convert::identity(
            #[inline(always)]
            |step: &[u8]| {
                self.apart_if_unoptimised(
                    #[inline(always)]
                    || self.append_step::<ROWS>(&tables, step, cursor, dst),
                )
            },
        );
        for (nth, step) in steps.iter().enumerate() {
            if append(step).is_none() {
                return 64 * nth;
            }
        }
        let all = rest.is_empty() || append(rest).is_some();
        if all { src.len() } else { src.len() - rest.len() }
    }

    #[inline(always)]
    fn append_step<const ROWS: usize>(
        self,
        [tails, lengths]: &[[__m512i; 4]; 2],
        src: &[u8],
        cursor: &mut Cursor,
        dst: &mut [u8],
    ) -> Option<()> {
        let (bytes, present) = self.load_front(src);
        let or_filler = |entries, filler| {
            let found = self.entries::<ROWS>(entries, bytes);
            self.bw._mm512_mask_blend_epi8(present, self.splat(filler), found)
        };
        let tails = or_filler(tails, !(u8::MAX >> FILLER_BITS));
        let lengths = or_filler(lengths, FILLER_BITS);
        let beyond = if ROWS == 16 { 0 } else { self.bw._mm512_movepi8_mask(bytes) };
        if self.equal(lengths, 0) | beyond != 0 {
            return None;
        }
        let [first, second] = self.fours(tails, lengths);
        let eights = Groups {
            bits: self.or(self.f._mm512_rorv_epi64(first.bits, second.lengths), second.bits),
            lengths: self.bw._mm512_sad_epu8(lengths, self.splat(0)),
        };
        if self.greater(eights.lengths, 64) == 0 {
            self.place(eights, cursor, dst);
        } else {
            let shortest = self.f._mm512_min_epu32(first.lengths, second.lengths);
            if self.greater(shortest, 7).count_ones() < 8 {
                return None;
            }
            self.place(self.interleave(first, second, [0, 8, 1, 9, 2, 10, 3, 11]), cursor, dst);
            self.place(self.interleave(first, second, [4, 12, 5, 13, 6, 14, 7, 15]), cursor, dst);
        }
        Some(())
    }

    /// Joins the first and the second four codewords of each eight.
    #[inline(always)]
    fn fours(self, tails: __m512i, lengths: __m512i) -> [Groups; 2] {
        let (f, bw) = (self.f, self.bw);
        let (top_bytes, top_halves) = (cast([0xFFu32 << 24; 16]), cast([u64::MAX << 32; 8]));
        // Two codewords at the top of each dword: bytes 0 and 1 in one register, 2 and 3 in another.
        let earlier = f._mm512_slli_epi32::<24>(tails);
        let earlier = f._mm512_rorv_epi32(earlier, f._mm512_srli_epi32::<8>(lengths));
        let front = self.or(earlier, self.and(f._mm512_slli_epi32::<16>(tails), top_bytes));
        let earlier = self.and(f._mm512_slli_epi32::<8>(tails), top_bytes);
        let earlier = f._mm512_rorv_epi32(earlier, f._mm512_srli_epi32::<24>(lengths));
        let back = self.or(earlier, self.and(tails, top_bytes));

        let of_two = bw._mm512_maddubs_epi16(lengths, self.splat(1));
        let of_four = bw._mm512_madd_epi16(of_two, cast([1u16; 32]));
        let earlier = f._mm512_slli_epi64::<32>(front);
        let earlier = f._mm512_rorv_epi64(earlier, f._mm512_srli_epi64::<16>(of_two));
        let first = self.or(earlier, f._mm512_slli_epi64::<32>(back));
        let earlier = self.and(front, top_halves);
        let earlier = f._mm512_rorv_epi64(earlier, f._mm512_srli_epi64::<48>(of_two));
        let second = self.or(earlier, self.and(back, top_halves));
        [
            Groups { bits: first, lengths: f._mm512_andnot_si512(top_halves, of_four) },
            Groups { bits: second, lengths: f._mm512_srli_epi64::<32>(of_four) },
        ]
    }

    #[inline(always)]
    fn interleave(self, a: Groups, b: Groups, order: [u64; 8]) -> Groups {
        Groups {
            bits: self.f._mm512_permutex2var_epi64(a.bits, cast(order), b.bits),
            lengths: self.f._mm512_permutex2var_epi64(a.lengths, cast(order), b.lengths),
        }
    }

    /// Writes the bytes that `groups` finish, as far as they fit. Each group has 8 to 64 bits, so a
    /// byte draws on at most two.
    #[inline(always)]
    fn place(self, Groups { bits, lengths }: Groups, cursor: &mut Cursor, dst: &mut [u8]) {
        /// Gives each word the lengths up to its own. Byte 1 is always zero.
        const UP_TO_OWN: [u8; 64] =
            const_bytes!(64, |i| if i % 8 <= i / 8 { i % 8 * 8 } else { 1 });
        const LOWEST_BYTE: [u8; 64] = const_bytes!(64, |i| i & 8);
        const BITS_ABOVE: [u8; 64] = const_bytes!(64, |i| 8 * (7 - i % 8));
        let (f, bw) = (self.f, self.bw);
        let sums = bw._mm512_sad_epu8(self.permute(cast(UP_TO_OWN), lengths), self.splat(0));
        let ends = f._mm512_add_epi64(sums, cursor.positions);
        let unfinished = self.and(ends, cast([7u64; 8]));
        let finished = f._mm512_sub_epi64(lengths, unfinished);
        let before = f._mm512_alignr_epi64::<7>(bits, cursor.recent);
        let own = f._mm512_sllv_epi64(bits, unfinished);
        let words =
            f._mm512_ternarylogic_epi64::<0x03>(own, f._mm512_srlv_epi64(before, finished), own);
        let finished = bw._mm512_shuffle_epi8(finished, cast(LOWEST_BYTE));
        let kept = bw._mm512_cmpgt_epi8_mask(finished, cast(BITS_ABOVE));
        self.store_front(
            self.compress(kept, words),
            dst.get_mut(cursor.position / 8..).unwrap_or_default(),
        );
        cursor.recent = bits;
        cursor.positions = f._mm512_permutexvar_epi64(cast([7u64; 8]), ends);
        cursor.position = cast::<_, [u64; 8]>(cursor.positions)[0] as usize;
    }
}
