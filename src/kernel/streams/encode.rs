//! Writing the codewords of a run of bytes, first bit lowest.
//!
//! All but the last eight bits of a canonical codeword for a byte are ones. So, complemented, a
//! codeword is one byte and a length, and a step of them is looked up and joined in vector registers.
//! Only groups of four or eight reach the serial part, which appends them to the output.

use super::codewords::{Codewords, GROUP_BITS, Group, MAX_LENGTH};
use super::joining::{Appended, CodeTables, Joined, Joining};
use super::tail::{OVERRUN, Tail, put_word};
use crate::kernel::cpu::{ASCII_BATCH, Backend, Simd, dispatch, on_cpu};
use crate::kernel::support::in_memory;
use bytemuck::cast_slice;

/// Writes the codewords of `src` as [`put_bits`](super::put_bits) would.
pub(crate) fn put_codewords(
    backend: Backend,
    codewords: &Codewords,
    src: &[u8],
    dst: &mut [u8],
    position: usize,
) -> Option<usize> {
    dispatch!(backend, |simd| put_run(simd, codewords, src, dst, position))
}

#[inline(always)]
fn put_run<const STEP: usize, S: Joining<STEP>>(
    simd: S,
    codewords: &Codewords,
    src: &[u8],
    dst: &mut [u8],
    position: usize,
) -> Option<usize> {
    let tables = CodeTables::new(&codewords.tails, &codewords.lengths);
    let (mut tail, mut filler) = (Tail::at(dst, position), 0);
    if !codewords.tails_suffice() {
        put_singly(codewords, src, dst, &mut tail);
    } else if S::APPENDS {
        let mut rest = src;
        while !rest.is_empty() {
            let appended = simd.append(&tables, rest, &mut tail, dst);
            let refused;
            (refused, rest) = rest[appended.done..].split_at(STEP.min(rest.len() - appended.done));
            filler = appended.filler;
            if !refused.is_empty() {
                put_groups::<4>(codewords, refused, dst, &mut tail);
            }
        }
    } else {
        let done = put_steps(simd, &tables, src, dst, &mut tail);
        put_singly(codewords, &src[done..], dst, &mut tail);
    }
    tail.finish(dst, filler)
}

/// As [`put_codewords`] for each of `runs` in turn, and returns the position after each. It is quick
/// to start, but gives up on most CPUs, at a byte without a codeword, and at some rare mixes.
#[inline(always)]
pub(crate) fn append_runs<const N: usize>(
    backend: Backend,
    codewords: &Codewords,
    runs: [&[u8]; N],
    dst: &mut [u8],
    start: usize,
) -> Option<[usize; N]> {
    fn appends<const STEP: usize, S: Joining<STEP>>(_: S) -> bool {
        S::APPENDS
    }
    if !(on_cpu!(backend, |simd| appends(simd)) && codewords.tails_suffice()) {
        return None;
    }
    dispatch!(backend, |simd| {
        let tables = CodeTables::new(&codewords.tails, &codewords.lengths);
        let (mut position, mut ends) = (start, [0; N]);
        for (run, end) in runs.into_iter().zip(&mut ends) {
            let mut tail = Tail::at(dst, position);
            let Appended { done, filler } = simd.append(&tables, run, &mut tail, dst);
            if done < run.len() {
                return None;
            }
            position = tail.finish(dst, filler)?;
            *end = position;
        }
        Some(ends)
    })
}

/// Writes whole steps for as long as `dst` has room for the longest, and returns the bytes done.
#[inline(always)]
fn put_steps<const STEP: usize, S: Joining<STEP>>(
    simd: S,
    tables: &CodeTables<'_>,
    src: &[u8],
    dst: &mut [u8],
    tail: &mut Tail,
) -> usize {
    let mut done = 0;
    for batch in src.as_chunks().0.chunks(ASCII_BATCH) {
        let written = if simd.all_ascii(batch) {
            put_batch::<STEP, S, 8>(simd, tables, batch, dst, tail, &mut done)
        } else {
            put_batch::<STEP, S, 16>(simd, tables, batch, dst, tail, &mut done)
        };
        if written.is_none() {
            break;
        }
    }
    done
}

#[inline(always)]
fn put_batch<const STEP: usize, S: Joining<STEP>, const ROWS: usize>(
    simd: S,
    tables: &CodeTables<'_>,
    batch: &[[u8; STEP]],
    dst: &mut [u8],
    tail: &mut Tail,
    done: &mut usize,
) -> Option<()> {
    // Where a step's last group may start, and the word that is stored from there.
    let step_room = ((STEP - 4) * MAX_LENGTH as usize).div_ceil(8) + OVERRUN;
    let last_start = dst.len().checked_sub(step_room)?;
    for step in batch {
        if tail.position / 8 > last_start {
            return None;
        }
        let mut put = |bits, length| {
            let (at, word) = tail.append(Group { bits, length });
            debug_assert!(at + OVERRUN <= dst.len());
            // SAFETY: `join` adds up lengths that `Codewords` holds, and none is above `MAX_LENGTH`. So
            // a word from any group of this step is within the room just checked.
            unsafe { *dst.as_mut_ptr().add(at).cast() = word.to_le_bytes() };
        };
        let Joined { mut fours, mut eights, eights_fit } =
            simd.join::<ROWS>(tables, simd.load(step))?;
        // From memory each word costs one load. Extracting it from a register would cost more.
        if eights_fit {
            let words: &[u64] = cast_slice(in_memory(&mut eights));
            (0..STEP / 8).for_each(|i| put(words[i], words[STEP / 8 + i]));
        } else {
            let words: &[u64] = cast_slice(in_memory(&mut fours));
            let places = (0..STEP / 4).map(|i| i % 2 * STEP / 4 + i / 2);
            places.for_each(|at| put(words[at], words[STEP / 8 + at]));
        }
        *done += STEP;
    }
    Some(())
}

#[inline(always)]
fn put_singly(codewords: &Codewords, src: &[u8], dst: &mut [u8], tail: &mut Tail) {
    if 5 * u64::from(codewords.longest) <= GROUP_BITS {
        put_groups::<5>(codewords, src, dst, tail);
    } else {
        put_groups::<4>(codewords, src, dst, tail);
    }
}

#[inline(always)]
fn put_groups<const GROUP: usize>(
    codewords: &Codewords,
    src: &[u8],
    dst: &mut [u8],
    tail: &mut Tail,
) {
    let (groups, rest) = src.as_chunks::<GROUP>();
    for group in groups {
        let (at, word) = tail.append(codewords.join(group));
        put_word(dst, at, word);
    }
    let (at, word) = tail.append(codewords.join(rest));
    put_word(dst, at, word);
}

#[cfg(test)]
mod tests {
    use super::super::tail::put_bits;
    use super::*;
    use crate::kernel::cpu::MAX_STEP;

    /// Runs of one bit and of 14 make groups that are too long for a word, or too short for a byte.
    #[test]
    fn any_mix_of_lengths_is_written_bit_for_bit() {
        let mut codewords = Codewords::new();
        for length in 1..=MAX_LENGTH {
            codewords.set(length, core::iter::once((length as u8, !(1 << (length - 1)))));
        }
        let mut rng = fastrand::Rng::with_seed(1);
        for case in 0..600 {
            let lengths = [rng.u8(1..=3), rng.u8(6..=14), rng.u8(1..=14)];
            let mut src = alloc::vec::Vec::new();
            while src.len() < case / 3 {
                src.extend(core::iter::repeat_n(lengths[rng.usize(..3)], rng.usize(1..10)));
            }
            let (start, mut expected) = (case % 8, [0; 400]);
            let end = src.iter().fold(start, |at, &length| {
                let ones = usize::from(length) - 1;
                put_bits(&mut expected, at, (1 << ones) - 1, ones + 1).unwrap()
            });
            for backend in Backend::available() {
                let mut dst = alloc::vec![0xA5; end.div_ceil(8)];
                dst.iter_mut().take(1).for_each(|first| *first = 0);
                assert_eq!(put_codewords(backend, &codewords, &src, &mut dst, start), Some(end));
                assert_eq!(dst, expected[..dst.len()], "{backend}");
            }
        }
    }

    /// A block's codewords are too short to reach the bound of the unchecked loop.
    #[test]
    fn the_longest_codewords_stay_inside_any_room() {
        let mut codewords = Codewords::new();
        codewords.set(MAX_LENGTH, core::iter::once((0, u32::MAX)));
        let (src, end) = ([0; 2 * MAX_STEP], 2 * MAX_STEP * MAX_LENGTH as usize);
        for backend in Backend::available() {
            for room in 0..256 {
                let mut dst = [0xA5; 512];
                let written = put_codewords(backend, &codewords, &src, &mut dst[..room], 0);
                assert_eq!(written, (end <= 8 * room).then_some(end));
                assert!(dst[room..].iter().all(|&byte| byte == 0xA5));
            }
        }
    }
}
