//! Decoding records with tables too large to build for one block.
//!
//! A lookup reads 14 bits. Only its step, one byte in a table that fits the first cache, delays the
//! next lookup; its symbols can come from further away. Streams overshoot into scratch space, so
//! there is no careful loop at their ends.

use crate::kernel::cpu::{Backend, NARROW_STEP, Simd, dispatch};
use crate::kernel::support::{Pin, boxed_array, in_memory};
use alloc::boxed::Box;
use core::array;
use core::hint::select_unpredictable;

const BITS: usize = 14;
const LOOKUPS: usize = 56 / BITS;
/// The most symbols that a lookup yields.
const CAPACITY: usize = 4;
/// The most symbols that a stream decodes before they are copied out.
const PASS: usize = 256;

pub(crate) struct Lookahead {
    /// The bits that a lookup takes, and in the top two bits its symbols less one.
    steps: Box<[u8; 1 << BITS]>,
    symbols: Box<[[u8; CAPACITY]; 1 << BITS]>,
    lengths: [u8; 256],
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    speculation: Box<super::avx512::Speculation>,
}

impl Lookahead {
    /// `first_symbol` decodes the codeword in the lowest bits of a number. `lengths` are 1 to 11.
    pub(crate) fn new(lengths: [u8; 256], first_symbol: impl Fn(usize) -> u8) -> Self {
        let (mut steps, mut symbols) = (boxed_array(0), boxed_array([0; CAPACITY]));
        for (index, (step, symbols)) in steps.iter_mut().zip(symbols.iter_mut()).enumerate() {
            let mut taken = 0;
            for (nth, symbol) in (0..).zip(symbols) {
                *symbol = first_symbol(index >> taken);
                taken += lengths[usize::from(*symbol)];
                if usize::from(taken) > BITS {
                    break;
                }
                *step = nth << 6 | taken;
            }
        }
        Self {
            steps,
            symbols,
            lengths,
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            speculation: Box::new(super::avx512::Speculation::new(&lengths, first_symbol)),
        }
    }

    /// Decodes well-formed runs in a faster way, on a CPU that has one.
    #[inline(always)]
    #[allow(unused_variables, reason = "most CPUs have none")]
    fn speculate<const N: usize>(
        &self,
        backend: Backend,
        src: &[u8],
        starts: [usize; N],
        runs: &mut [&mut [u8]; N],
    ) -> Option<usize> {
        match backend.0 {
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            crate::kernel::cpu::Cpu::Avx512(simd) => {
                self.speculation.decode(simd, src, starts, runs)
            }
            _ => None,
        }
    }

    /// Fills `dst` from bit `position` of `src`, and returns the position after the last codeword.
    /// Bits past the end of `src` are zeros.
    #[inline(always)]
    pub(crate) fn decode_one(
        &self,
        backend: Backend,
        src: &[u8],
        position: usize,
        dst: &mut [u8],
    ) -> usize {
        if let Some(end) = self.speculate(backend, src, [position], &mut [dst]) {
            return end;
        }
        dispatch!(narrow backend, |simd| {
            let mut padded = [0; 8];
            self.one(Input::new(src, &mut padded), position, dst)
        })
    }

    /// As [`decode_one`](Self::decode_one) for each run, all in step. Returns the last one's end.
    #[inline(always)]
    pub(crate) fn decode_four(
        &self,
        backend: Backend,
        src: &[u8],
        mut positions: [usize; 4],
        mut runs: [&mut [u8]; 4],
    ) -> usize {
        if let Some(end) = self.speculate(backend, src, positions, &mut runs) {
            return end;
        }
        dispatch!(narrow backend, |simd| {
            let mut padded = [0; 8];
            let input = Input::new(src, &mut padded);
            let mut scratch = [[0; PASS]; 4];
            while runs[..3].iter().any(|run| !run.is_empty()) {
                let wanted = array::from_fn(|stream| runs[stream].len());
                let got = self.four(simd, input, &mut positions, wanted, &mut scratch);
                for ((run, got), scratch) in runs.iter_mut().zip(got).zip(&scratch) {
                    let filled = run.split_off_mut(..got.min(run.len())).unwrap_or_default();
                    filled.copy_from_slice(&scratch[..filled.len()]);
                }
            }
            self.one(input, positions[3], runs[3])
        })
    }

    #[inline(always)]
    fn one(&self, input: Input<'_>, mut position: usize, dst: &mut [u8]) -> usize {
        // `word` holds as many bits as the low six of `held` say, and they end at byte `next`. So the
        // address of a load is known a round before its bits are needed.
        let (mut word, mut held) = (input.bits_at(position), 56 - position as u32 % 8);
        let (mut next, mut done) = (position / 8 + 7, 0);
        'room: loop {
            word |= input.bits_at(8 * next).wrapping_shl(held);
            next += (!held as usize & 56) / 8;
            held |= 56;
            for _ in 0..LOOKUPS {
                let Some(to) = dst.get_mut(done..done + CAPACITY) else { break 'room };
                let index = word as usize % (1 << BITS);
                to.copy_from_slice(&self.symbols[index]);
                let step = u32::from(self.steps[index]);
                (word, held) = (word.wrapping_shr(step), held.wrapping_sub(step));
                done += (step >> 6) as usize + 1;
            }
        }
        position = 8 * next - held as usize % 64;
        word = input.bits_at(position);
        // Always as many turns, since their number could not be predicted.
        let mut unwanted = 0;
        for at in done..done + CAPACITY - 1 {
            let symbol = self.symbols[word as usize % (1 << BITS)][0];
            let length = self.lengths[usize::from(symbol)];
            word = word.wrapping_shr(length.into());
            position += usize::from(length) * usize::from(at < dst.len());
            let to = dst.get_mut(at);
            *select_unpredictable(to.is_some(), to, Some(&mut unwanted)).unwrap_or(&mut 0) = symbol;
        }
        position
    }

    /// Decodes until the first three streams have what is `wanted`, or `scratch` may be full. Returns
    /// how far each got. Only the last is kept from overshooting, so that its end can be found.
    #[inline(always)]
    fn four<S: Simd<NARROW_STEP>>(
        &self,
        simd: S,
        input: Input<'_>,
        positions: &mut [usize; 4],
        wanted: [usize; 4],
        scratch: &mut [[u8; PASS]; 4],
    ) -> [usize; 4] {
        // Borrowed once: each new borrow of `scratch` would invalidate the pointers before it.
        let rows = scratch.as_mut_ptr();
        let starts: [*mut u8; 4] = array::from_fn(|stream| rows.wrapping_add(stream).cast());
        let mut ends: [*mut u8; 4] =
            array::from_fn(|stream| starts[stream].wrapping_add(wanted[stream]));
        let (ends, positions) = (in_memory(&mut ends), in_memory(positions));
        let (steps, symbols, bits) = (&*self.steps, &*self.symbols, BITS.pin() as u32);
        let mut outputs = starts;
        let mut last = (positions[3], outputs[3]);
        for _ in 0..PASS / (LOOKUPS * CAPACITY) {
            let mut words = [0; 4];
            for (word, &position) in words.iter_mut().zip(&*positions) {
                *word = (input.bits_at(position) | 1 << 63).pin();
            }
            for nth in 0..LOOKUPS {
                debug_assert!(
                    (0..4).all(|i| outputs[i].addr() - starts[i].addr() + nth + CAPACITY <= PASS)
                );
                for (word, output) in words.iter_mut().zip(&mut outputs) {
                    let index = simd.low_bits(*word as u32, bits) as usize;
                    // SAFETY: the index has `BITS` bits. Each lookup moves an output on by at most
                    // `CAPACITY`, and there are only as many as fill its row of `scratch`.
                    let step = unsafe {
                        *output.add(nth).cast() = *symbols.get_unchecked(index);
                        *steps.get_unchecked(index)
                    };
                    *word = word.wrapping_shr(step.into()).pin();
                    // The one symbol that every lookup has is an offset until the round ends.
                    *output = output.wrapping_add(usize::from(step) / 64).pin();
                }
            }
            for stream in 0..4 {
                positions[stream] =
                    (positions[stream] + words[stream].leading_zeros() as usize).pin();
                outputs[stream] = outputs[stream].wrapping_add(LOOKUPS);
            }
            last = select_unpredictable(outputs[3] <= ends[3], (positions[3], outputs[3]), last);
            if (0..3).all(|stream| outputs[stream] >= ends[stream]) {
                break;
            }
        }
        (positions[3], outputs[3]) = last;
        array::from_fn(|stream| outputs[stream].addr() - starts[stream].addr())
    }
}

/// At least eight bytes.
#[derive(Clone, Copy)]
struct Input<'a>(&'a [u8]);

impl<'a> Input<'a> {
    #[inline(always)]
    fn new(src: &'a [u8], padded: &'a mut [u8; 8]) -> Self {
        if src.len() >= 8 {
            return Self(src);
        }
        padded.iter_mut().zip(src).for_each(|(to, &from)| *to = from);
        Self(padded)
    }

    /// At least 57 bits from `position` on, found without a branch. Those past the end are zeros.
    #[inline(always)]
    fn bits_at(self, position: usize) -> u64 {
        let at = (position / 8).min(self.0.len() - 8);
        debug_assert!(at + 8 <= self.0.len());
        // SAFETY: the slice has at least eight bytes, so as many follow `at`.
        let word = u64::from_le_bytes(unsafe { *self.0.as_ptr().add(at).cast() });
        word.checked_shr((position - 8 * at) as u32).unwrap_or(0)
    }
}
