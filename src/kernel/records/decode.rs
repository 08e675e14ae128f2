//! Decoding records with a table too large to build for one block.
//!
//! A lookup reads 12 bits, in a table that still fits the first cache. Streams overshoot into scratch
//! space, so there is no careful loop at their ends, and only one branch to mispredict.

use crate::kernel::cpu::{Backend, NARROW_STEP, Simd, dispatch};
use crate::kernel::support::{Bounds, Each, Pin, boxed_array, in_memory, with_scratch};
use alloc::boxed::Box;
use core::hint::select_unpredictable;

const BITS: usize = 12;
const LOOKUPS: usize = 56 / BITS;
/// The most symbols that a lookup yields, and a round of them.
const CAPACITY: usize = 3;
const ROUND: usize = LOOKUPS * CAPACITY;

/// The longest run.
const MAX_RUN: usize = 512;
/// A run's scratch space. The run ends at `MAX_RUN`, and may overshoot for as many rounds as the
/// slowest needs.
const ROW: usize = MAX_RUN + MAX_RUN.div_ceil(LOOKUPS) * ROUND + size_of::<Entry>();

/// From the top down: three symbols, in two bits how many of them count, and the bits that those take.
/// So a big-endian store writes them out, and an entry is its own shift count.
type Entry = u32;

/// Where the count starts in an entry's lowest byte, its *step*.
const COUNT_SHIFT: u32 = 6;

pub(crate) struct Lookahead {
    entries: Box<[Entry; 1 << BITS]>,
    lengths: [u8; 256],
    /// The step of each entry. One stream waits for every lookup, and gets these sooner.
    steps: Box<[u8; 1 << BITS]>,
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    speculation: Box<super::avx512::Speculation>,
}

impl Lookahead {
    /// `first_symbol` decodes the codeword in the lowest bits of a number. `lengths` are 1 to 11.
    pub(crate) fn new(lengths: [u8; 256], first_symbol: impl Fn(usize) -> u8) -> Self {
        let mut entries = boxed_array(0);
        for (index, entry) in entries.iter_mut().enumerate() {
            let (mut bytes, mut taken) = ([0; 4], 0);
            for nth in 0..CAPACITY {
                bytes[nth] = first_symbol(index >> taken);
                taken += lengths[usize::from(bytes[nth])];
                if usize::from(taken) > BITS {
                    break;
                }
                bytes[CAPACITY] = (nth as u8 + 1) << COUNT_SHIFT | taken;
            }
            *entry = Entry::from_be_bytes(bytes);
        }
        let mut steps = boxed_array(0);
        steps.iter_mut().zip(entries.iter()).for_each(|(s, e)| *s = *e as u8);
        Self {
            steps,
            entries,
            lengths,
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            speculation: Box::new(super::avx512::Speculation::new(&lengths, first_symbol)),
        }
    }

    /// Fills `dst`, of up to 512 bytes, from bit `position` of `src`, and returns the position after
    /// the last codeword. Bits past the end of `src` are zeros.
    #[inline(always)]
    pub(crate) fn decode_one(
        &self,
        backend: Backend,
        src: &[u8],
        position: usize,
        dst: &mut [u8],
    ) -> usize {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        if let crate::kernel::cpu::Cpu::Avx512(simd) = backend.0
            && let Some(end) = self.speculation.decode(simd, src, position, dst)
        {
            return end;
        }
        dispatch!(narrow backend, |simd| with_scratch(
            #[inline(always)]
            |row| self.one(simd, Input::new(src, &mut [0; 8]), position, dst, row)
        ))
    }

    /// As [`decode_one`](Self::decode_one) for each run, all in step. Returns the last one's end.
    #[inline(always)]
    pub(crate) fn decode_four(
        &self,
        backend: Backend,
        src: &[u8],
        positions: [usize; 4],
        mut runs: [&mut [u8]; 4],
    ) -> usize {
        let (positions, runs) = (&positions, &mut runs);
        dispatch!(narrow backend, |simd| with_scratch(
            #[inline(always)]
            |rows| self.four(simd, Input::new(src, &mut [0; 8]), positions, runs, rows)
        ))
    }

    #[inline(always)]
    fn one(
        &self,
        simd: impl Simd<NARROW_STEP>,
        input: Input<'_>,
        position: usize,
        dst: &mut [u8],
        row: &mut [u8; MAX_RUN + 2 * ROUND],
    ) -> usize {
        assert!(dst.len() <= MAX_RUN);
        let (entries, steps, bits) = (&*self.entries, &*self.steps, BITS.pin() as u32);
        // `word` holds as many bits as the low six of `held` say, and they end at byte `next`. So the
        // address of a load is known a round before its bits are needed.
        let (mut word, mut held) = (input.bits_at(position), 56 - position as u32 % 8);
        let (mut next, mut done) = (position / 8 + 7, 0);
        let (last_position, last_done) = loop {
            word |= input.bits_from(next, 0).wrapping_shl(held);
            next += (!held as usize & 56) / 8;
            held |= 56;
            let before = (8 * next - held as usize % 64, done);
            for _ in 0..LOOKUPS {
                debug_assert!(done + size_of::<Entry>() <= row.len());
                // SAFETY: the index has `BITS` bits. A round starts at `MAX_RUN` or before, and each
                // lookup moves on by at most `CAPACITY`.
                let step = unsafe {
                    let index = simd.low_bits(word as u32, bits) as usize;
                    let step = *steps.get_unchecked(index);
                    *row.as_mut_ptr().add(done).cast() = entries.get_unchecked(index).to_be_bytes();
                    u32::from(step)
                };
                (word, held) = (word.wrapping_shr(step), held.wrapping_sub(step));
                done += step as usize >> COUNT_SHIFT;
            }
            if done >= dst.len() {
                break before;
            }
        };
        copy_short(dst, row);
        last_position + self.bits_of(&mut row[last_done..], dst.len() - last_done)
    }

    #[inline(always)]
    fn four(
        &self,
        simd: impl Simd<NARROW_STEP>,
        input: Input<'_>,
        starts: &[usize; 4],
        runs: &mut [&mut [u8]; 4],
        rows: &mut [u8; 4 * ROW],
    ) -> usize {
        assert!(runs.iter().all(|run| run.len() <= MAX_RUN));
        let (entries, bits) = (&*self.entries, BITS.pin() as u32);
        let (all_rows, ends) = (Bounds::of(rows), rows.as_mut_ptr().wrapping_add(MAX_RUN));
        // Counted from the end of each run, so that the sign says whether it is done.
        let mut places = [0, 1, 2, 3].each(|nth| -(runs[nth].len() as isize));
        let mut spilled = (starts.each(Pin::pin), starts[3], places[3], MAX_RUN.div_ceil(LOOKUPS));
        let (positions, last_position, last_place, rounds) = in_memory(&mut spilled);
        while *rounds != 0 && (places[0] | places[1] | places[2] | places[3]) < 0 {
            *last_position = select_unpredictable(places[3] < 0, positions[3], *last_position);
            *last_place = select_unpredictable(places[3] < 0, places[3], *last_place);
            let mut words = [0; 4];
            for (nth, word) in words.iter_mut().enumerate() {
                // Only the last run comes near the end of a record that is not damaged.
                let bits = if nth < 3 {
                    input.inner_bits_at(positions[nth])
                } else {
                    input.bits_at(positions[nth])
                };
                *word = (bits | 1 << 63).pin();
            }
            for _ in 0..LOOKUPS {
                for (nth, (word, place)) in words.iter_mut().zip(&mut places).enumerate() {
                    let to = ends.wrapping_add(nth * ROW).wrapping_offset(*place);
                    debug_assert!(all_rows.hold(to, size_of::<Entry>()));
                    // SAFETY: the index has `BITS` bits. Each lookup moves on by at most `CAPACITY`,
                    // and a row has room for that in all of the rounds.
                    let entry = unsafe {
                        let entry =
                            *entries.get_unchecked(simd.low_bits(*word as u32, bits) as usize);
                        *to.cast() = entry.to_be_bytes();
                        entry
                    };
                    *word = word.wrapping_shr(entry).pin();
                    // Pinned, the step is one move rather than a move and a mask.
                    *place =
                        (*place + ((entry as usize & 0xFF).pin() >> COUNT_SHIFT) as isize).pin();
                }
            }
            for (position, word) in positions.iter_mut().zip(words) {
                *position = (*position + word.leading_zeros() as usize).pin();
            }
            *rounds -= 1;
        }
        for (run, row) in runs.iter_mut().zip(rows.as_chunks::<ROW>().0) {
            copy_short(run, &row[MAX_RUN - run.len()..]);
        }
        let left = last_place.unsigned_abs();
        *last_position + self.bits_of(&mut rows[3 * ROW + MAX_RUN - left..], left)
    }

    /// The bits that the first `count` of `symbols` take, for up to a round. Overwrites the next ones,
    /// so as to add up a fixed number: a loop's end could not be predicted.
    #[inline(always)]
    fn bits_of(&self, symbols: &mut [u8], count: usize) -> usize {
        let length = |symbol: &u8| usize::from(self.lengths[usize::from(*symbol)]);
        symbols[count..][..ROUND].fill(0);
        symbols[..ROUND].iter().map(length).sum::<usize>() - (ROUND - count) * length(&0)
    }
}

/// Fills `dst` from the front of `src`. For the lengths of most lines, it needs no call and no branch.
#[inline(always)]
fn copy_short(dst: &mut [u8], src: &[u8]) {
    const PIECES: usize = 4;
    if (NARROW_STEP..=PIECES * NARROW_STEP).contains(&dst.len()) {
        for piece in 0..PIECES {
            let at = (piece * NARROW_STEP).min(dst.len() - NARROW_STEP);
            dst[at..][..NARROW_STEP].copy_from_slice(&src[at..][..NARROW_STEP]);
        }
    } else {
        dst.copy_from_slice(&src[..dst.len()]);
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

    /// As [`bits_at`](Self::bits_at), for a position that is seldom in the last eight bytes.
    #[inline(always)]
    fn inner_bits_at(self, position: usize) -> u64 {
        match self.0.get(position / 8..position / 8 + 8).and_then(<[u8]>::first_chunk) {
            Some(&word) => u64::from_le_bytes(word) >> (position % 8),
            None => {
                core::hint::cold_path();
                self.bits_at(position)
            }
        }
    }

    /// At least 57 bits from `position` on, found without a branch. Those past the end are zeros.
    #[inline(always)]
    fn bits_at(self, position: usize) -> u64 {
        self.bits_from(position / 8, position % 8)
    }

    /// As [`bits_at`](Self::bits_at), for a `bit` of a `byte`.
    #[inline(always)]
    fn bits_from(self, byte: usize, bit: usize) -> u64 {
        let at = byte.min(self.0.len() - 8);
        debug_assert!(at + 8 <= self.0.len());
        // SAFETY: the slice has at least eight bytes, so as many follow `at`.
        let word = u64::from_le_bytes(unsafe { *self.0.as_ptr().add(at).cast() });
        word.checked_shr((8 * (byte - at) + bit) as u32).unwrap_or(0)
    }
}
