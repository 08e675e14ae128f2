//! Picking symbols out of a short list by a bitmap, which is how a header stores code lengths.

use super::unclaimed::{List, ROW, Unclaimed, VALUES};
use crate::kernel::cpu::{NARROW_STEP as STEP, Simd, Step};

/// The symbols and their lengths, in two lists that each pick closes up.
pub(super) struct Listed<S> {
    simd: S,
    symbols: List,
    lengths: List,
    len: usize,
}

impl<S: Simd<STEP>> Listed<S> {
    #[inline(always)]
    pub(super) fn empty(simd: S) -> Self {
        Self { simd, symbols: [0; _], lengths: [0; _], len: 0 }
    }

    /// Lists the symbols of the `rows` that have a one, and their `lengths` if those are known.
    #[inline(always)]
    pub(super) fn fill(&mut self, rows: u16, lengths: Option<&[u8; 256]>) -> &mut Self {
        let mut len = 0;
        for row in 0..256 / ROW {
            self.symbols[len..][..ROW].copy_from_slice(&VALUES.as_chunks::<ROW>().0[row]);
            if let Some(lengths) = lengths {
                self.lengths[len..][..ROW].copy_from_slice(&lengths.as_chunks::<ROW>().0[row]);
            }
            len += ROW * usize::from(rows >> row & 1);
        }
        self.len = len;
        self
    }

    /// `choose` is given the lengths, where a step starts, where its symbols that stay will go, and their number.
    #[inline(always)]
    fn pick_steps(
        &mut self,
        picked: &mut List,
        mut choose: impl FnMut(&mut List, usize, usize, usize) -> u32,
    ) -> usize {
        let (simd, mut from, mut moved) = (self.simd, 0, 0);
        while from < self.len {
            let count = (self.len - from).min(STEP);
            let bits =
                simd.low_bits(choose(&mut self.lengths, from, from - moved, count), count as u32);
            let step = simd.load(step_at(&mut self.symbols, from));
            simd.split::<true>(
                bits.into(),
                step,
                step_at(&mut self.symbols, from - moved),
                step_at(picked, moved),
            );
            (from, moved) = (from + STEP, moved + bits.count_ones() as usize);
        }
        self.len -= moved;
        moved
    }
}

impl<S: Simd<STEP>> Unclaimed for Listed<S> {
    #[inline(always)]
    fn pick(&mut self, picked: &mut List, mut next_bits: impl FnMut(usize) -> u32) -> usize {
        self.pick_steps(
            picked,
            #[inline(always)]
            |_, _, _, count| next_bits(count),
        )
    }

    #[inline(always)]
    fn pick_length(
        &mut self,
        length: u8,
        picked: &mut List,
        mut put_bits: impl FnMut(u32, usize),
    ) -> usize {
        let simd = self.simd;
        self.pick_steps(
            picked,
            #[inline(always)]
            |lengths, from, to, count| {
                let step = simd.load(step_at(lengths, from));
                let bits = simd.low_bits(simd.equal(step, length) as u32, count as u32);
                simd.split::<false>((!bits).into(), step, &mut [0; STEP], step_at(lengths, to));
                put_bits(bits, count);
                bits
            },
        )
    }

    #[inline(always)]
    fn pick_rest(&mut self, picked: &mut List) -> usize {
        picked[..256].copy_from_slice(&self.symbols[..256]);
        core::mem::take(&mut self.len)
    }
}

#[inline(always)]
fn step_at(list: &mut List, at: usize) -> &mut Step {
    list[at % 256..].first_chunk_mut().expect("a list has a step of room")
}
