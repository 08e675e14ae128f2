//! The symbols of a header as a set of bits, from which AVX-512 lists them. Unlike a list, which is stored
//! and loaded again for each length, the set stays in registers.

use super::unclaimed::{List, Unclaimed, VALUES};
use crate::kernel::cpu::{Avx512, Simd};
use crate::kernel::support::Each;

pub(super) struct Set<'a> {
    simd: Avx512,
    words: [u64; 4],
    lengths: &'a [u8; 256],
}

impl<'a> Set<'a> {
    /// The symbols of the `rows` that have a one, and their `lengths` if those are known.
    #[inline(always)]
    pub(super) fn new(simd: Avx512, rows: u16, lengths: Option<&'a [u8; 256]>) -> Self {
        let words = [0, 4, 8, 12].each(
            #[inline(always)]
            |first| simd.deposit((rows >> first).into(), 0x0001_0001_0001_0001) * 0xFFFF,
        );
        Self { simd, words, lengths: lengths.unwrap_or(&[0; 256]) }
    }

    /// `choose` is given each word's number and its members, and returns those to move.
    #[inline(always)]
    fn pick_words(
        &mut self,
        picked: &mut List,
        mut choose: impl FnMut(usize, u64) -> u64,
    ) -> usize {
        let (simd, mut moved) = (self.simd, 0);
        for (nth, word) in self.words.iter_mut().enumerate() {
            if *word != 0 {
                let chosen = choose(nth, *word);
                let symbols = simd.compress(chosen, simd.load(&VALUES.as_chunks().0[nth]));
                picked[moved..][..64].copy_from_slice(&simd.store(symbols));
                (*word, moved) = (*word ^ chosen, moved + chosen.count_ones() as usize);
            }
        }
        moved
    }
}

impl Unclaimed for Set<'_> {
    #[inline(always)]
    fn pick(&mut self, picked: &mut List, mut next_bits: impl FnMut(usize) -> u32) -> usize {
        let simd = self.simd;
        self.pick_words(
            picked,
            #[inline(always)]
            |_, word| {
                let count = word.count_ones() as usize;
                let (low, high) = (next_bits(count.min(32)), next_bits(count.saturating_sub(32)));
                simd.deposit(u64::from(low) | u64::from(high) << 32, word)
            },
        )
    }

    #[inline(always)]
    fn pick_length(
        &mut self,
        length: u8,
        picked: &mut List,
        mut put_bits: impl FnMut(u32, usize),
    ) -> usize {
        let Self { simd, lengths, .. } = *self;
        self.pick_words(
            picked,
            #[inline(always)]
            |nth, word| {
                let chosen = simd.equal(simd.load(&lengths.as_chunks().0[nth]), length) & word;
                let (bits, count) = (simd.extract(chosen, word), word.count_ones() as usize);
                put_bits(bits as u32, count.min(32));
                put_bits((bits >> 32) as u32, count.saturating_sub(32));
                chosen
            },
        )
    }

    #[inline(always)]
    fn pick_rest(&mut self, picked: &mut List) -> usize {
        self.pick_words(
            picked,
            #[inline(always)]
            |_, word| word,
        )
    }
}
