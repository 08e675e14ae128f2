//! Decoding one stream with no lookup waiting for the last.
//!
//! A codeword is decoded at each of the 64 bits of a window, as if one started there. That says where
//! the next would start. Composing this jump with itself gives jumps over 2, 4, 8… codewords, and
//! from those every true start is found at once. Only the way into the next window is serial.

use crate::kernel::cpu::{Avx512, Simd};
use crate::kernel::support::const_bytes;
use alloc::vec::Vec;
use bytemuck::cast;
use core::arch::x86_64::__m512i;
use core::array;
use core::hint::select_unpredictable;

/// A codeword is looked up by its first seven bits, and then by the four after them.
const PREFIX_BITS: usize = 7;
const PREFIXES: usize = 1 << PREFIX_BITS;

const POSITIONS: [u8; 64] = const_bytes!(64, |i| i);
/// A jump that has left the window stays where it is.
const OUTSIDE: [u8; 64] = const_bytes!(64, |i| 64 + i);

/// A code of at most 11 bits, in tables that fit in registers.
#[repr(C, align(64))]
pub(super) struct Speculation {
    /// For each prefix: the length of a codeword that ends in it, or else 16 times its tree's number.
    heads: [u8; PREFIXES],
    /// For each prefix: the rank of its first symbol.
    first_ranks: [u8; PREFIXES],
    /// For each tree and four more bits: the length, under what to add to the rank. Tree 0 is empty.
    trees: [[u8; 16]; 8],
    by_rank: [u8; 256],
    /// Whether a window can hold more than 32 codewords.
    crowded: bool,
    /// Whether the second half of `by_rank` is unused.
    few_symbols: bool,
}

impl Speculation {
    /// `first_symbol` decodes the codeword in the lowest bits of a number. The code is canonical.
    pub(super) fn new(lengths: &[u8; 256], first_symbol: impl Fn(usize) -> u8) -> Self {
        let mut by_rank: [u8; 256] = array::from_fn(|symbol| symbol as u8);
        by_rank.sort_by_key(|&symbol| lengths[usize::from(symbol)].wrapping_sub(1));
        let mut ranks = [0; 256];
        (0..=u8::MAX).zip(by_rank).for_each(|(rank, symbol)| ranks[usize::from(symbol)] = rank);

        let (mut heads, mut first_ranks) = ([0; PREFIXES], [0; PREFIXES]);
        let mut trees = Vec::from([[0; 16]]);
        for prefix in 0..PREFIXES {
            let symbol = |rest: usize| usize::from(first_symbol(rest << PREFIX_BITS | prefix));
            (heads[prefix], first_ranks[prefix]) = (lengths[symbol(0)], ranks[symbol(0)]);
            if usize::from(heads[prefix]) > PREFIX_BITS {
                let entry =
                    |symbol: usize| (ranks[symbol] - first_ranks[prefix]) << 4 | lengths[symbol];
                let tree = array::from_fn(|rest| entry(symbol(rest)));
                let number = trees.iter().position(|known| *known == tree).unwrap_or(trees.len());
                trees.extend((number == trees.len()).then_some(tree));
                heads[prefix] = 16 * number as u8;
            }
        }
        assert!(trees.len() <= 8, "four lengths make four even trees, and three where they meet");
        let trees = array::from_fn(|number| trees.get(number).copied().unwrap_or_default());
        let few_symbols = lengths[usize::from(by_rank[128])] == 0;
        Self { heads, first_ranks, trees, by_rank, crowded: lengths.contains(&1), few_symbols }
    }

    /// Fills `dst` from bit `start` of `src`, and returns the position after the last codeword. May
    /// give `None` if that is past the end of `src`.
    #[inline(always)]
    pub(super) fn decode(
        &self,
        simd: Avx512,
        src: &[u8],
        start: usize,
        dst: &mut [u8],
    ) -> Option<usize> {
        match self.few_symbols {
            true => simd.vectorize(
                #[inline(always)]
                || self.decode_windows::<8>(simd, src, start, dst),
            ),
            false => simd.vectorize(
                #[inline(always)]
                || self.decode_windows::<16>(simd, src, start, dst),
            ),
        }
    }

    /// Ranks are below `16 * ROWS`.
    #[inline(always)]
    fn decode_windows<const ROWS: usize>(
        &self,
        simd: Avx512,
        src: &[u8],
        start: usize,
        dst: &mut [u8],
    ) -> Option<usize> {
        let (mut entry, mut done, mut end) = (simd.splat(start as u8 % 8), 0, 0);
        // Counted from the input, so that the loop's end is known long before its results.
        for window in 0..src.len().saturating_sub(start / 8) / 8 + 1 {
            let place = start / 8 + 8 * window;
            let (lengths, ranks) =
                self.at_every_bit(simd, simd.load_front(&src[place.min(src.len())..]).0);
            let starts = self.follow(simd, lengths, &mut entry);
            let symbols = simd.entries::<ROWS>(&cast(self.by_rank), simd.permute(starts, ranks));
            let (len, filled) = (dst.len(), done.min(dst.len()));
            simd.store_front(symbols, &mut dst[filled..]);
            // The stream ends where a codeword after its last would start.
            let bit = usize::from(simd.store(starts)[(len - filled) % 64]);
            end = select_unpredictable(done <= len, 8 * place + bit, end);
            done += 64 - simd.greater(starts, 63).count_ones() as usize;
        }
        (done > dst.len()).then_some(end)
    }

    /// The length and the rank of the codeword at each of the first 64 bits of `bytes`.
    #[inline(always)]
    fn at_every_bit(&self, simd: Avx512, bytes: __m512i) -> (__m512i, __m512i) {
        const FROM_OWN_BYTE: [u8; 64] = const_bytes!(64, |i| i / 8 + i % 8);
        const FIRST_BITS: [u8; 64] = const_bytes!(64, |i| i % 8);
        const LATER_BITS: [u8; 64] = const_bytes!(64, |i| i % 8 + PREFIX_BITS);
        let words = simd.permute(cast(FROM_OWN_BYTE), bytes);
        let (prefixes, rests) =
            (simd.fields_at(cast(FIRST_BITS), words), simd.fields_at(cast(LATER_BITS), words));
        let heads = simd.look_up(cast(self.heads), prefixes);
        let tails = simd.look_up(cast(self.trees), simd.select(simd.splat(15), rests, heads));
        let offsets = simd.shift(tails, -4, 15);
        let ranks =
            simd.bw._mm512_add_epi8(simd.look_up(cast(self.first_ranks), prefixes), offsets);
        (simd.and(simd.or(heads, tails), simd.splat(15)), ranks)
    }

    /// The bit at which each codeword from the window's `entry` on starts, and after the last of them
    /// numbers from 64 up. Moves `entry` on to the next window.
    #[inline(always)]
    fn follow(&self, simd: Avx512, lengths: __m512i, entry: &mut __m512i) -> __m512i {
        /// The codewords whose number has each bit set.
        const TAKE_JUMP: [u64; 6] = [
            0xAAAA_AAAA_AAAA_AAAA,
            0xCCCC_CCCC_CCCC_CCCC,
            0xF0F0_F0F0_F0F0_F0F0,
            0xFF00_FF00_FF00_FF00,
            0xFFFF_0000_FFFF_0000,
            0xFFFF_FFFF_0000_0000,
        ];
        let (mut jump, mut starts) = (simd.bw._mm512_add_epi8(lengths, cast(POSITIONS)), *entry);
        for (round, takers) in TAKE_JUMP.into_iter().enumerate() {
            if round == 5 && !self.crowded {
                starts = simd.bw._mm512_mask_blend_epi8(takers, starts, simd.splat(64));
                break;
            }
            let table = [jump, cast(OUTSIDE)];
            starts = simd.bw._mm512_mask_blend_epi8(takers, starts, simd.look_up(table, starts));
            jump = simd.look_up(table, jump);
        }
        *entry = simd.less(simd.permute(*entry, jump), 64);
        starts
    }
}
