//! Counting bytes.
//!
//! An increment must wait for the last one to the same counter, so neighbouring bytes go to
//! different tables, which are summed at the end.

use super::sampling::{PIECE, for_each_batch};
use crate::kernel::cpu::{Backend, ByteSet, MAX_STEP, Simd, dispatch};
use crate::kernel::support::Pin;

/// With fewer, a run of one value waits for its counters.
const TABLES: usize = 8;

/// Adds the number of times that each value occurs in `bytes` to `counts`. The sums must fit.
pub(crate) fn count_bytes(bytes: &[u8], counts: &mut [u32; 256]) {
    let found = sample_counts(Backend::default(), bytes, 1);
    counts.iter_mut().zip(found).for_each(|(count, found)| *count += found);
}

/// A [sample](sample_counts) and the values that it [missed](count_missed).
pub(crate) fn estimate_counts(backend: Backend, bytes: &[u8], stride: usize) -> [u32; 256] {
    let mut counts = sample_counts(backend, bytes, stride);
    if stride > 1 {
        count_missed(backend, bytes, &mut counts);
    }
    counts
}

/// Counts one byte in every `stride`, and scales the result.
pub(crate) fn sample_counts(backend: Backend, bytes: &[u8], stride: usize) -> [u32; 256] {
    let (whole, rest) = bytes.split_at(bytes.len() - bytes.len() % MAX_STEP);
    let mut counts = [0; 256];
    count_sample(backend, whole, stride, &mut counts);
    rest.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
    counts
}

/// Counts exactly the values that a sample of `bytes` missed, so that a count is zero only if its
/// value does not occur. Returns whether there were any.
pub(crate) fn count_missed(backend: Backend, bytes: &[u8], counts: &mut [u32; 256]) -> bool {
    dispatch!(backend, |simd| {
        let unseen =
            |counts: &[u32; 256]| counts.iter().map(|&count| u32::from(count == 0)).sum::<u32>();
        let before = unseen(counts);
        if before != 0 {
            count_outside(simd, bytes, counts);
        }
        unseen(counts) != before
    })
}

/// Fills the zeros of `counts` for the sample of `bytes`, scaled.
fn count_sample(backend: Backend, bytes: &[u8], stride: usize, counts: &mut [u32; 256]) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    if let crate::kernel::cpu::Cpu::Avx512(simd) = backend.0 {
        return simd.vectorize(
            #[inline(always)]
            || {
                for_each_batch(
                    bytes,
                    stride,
                    #[inline(always)]
                    |batch| super::avx512::count(simd, batch, counts),
                );
                counts.iter_mut().for_each(|count| *count *= stride as u32);
            },
        );
    }
    backend.vectorize(
        #[inline(always)]
        || count_in_tables(bytes, stride, counts),
    );
}

#[inline(always)]
fn count_in_tables(bytes: &[u8], stride: usize, counts: &mut [u32; 256]) {
    // The padding keeps one value's counters from lying 4 KiB apart, which CPUs take for a conflict.
    let mut tables = [[0u32; 256 + 8]; TABLES];
    for_each_batch(
        bytes,
        stride,
        #[inline(always)]
        |batch| {
            for piece in batch.as_chunks::<PIECE>().0 {
                // Loads are scarcer than shifts, so one load serves four bytes.
                for (at, &four) in piece.as_chunks().0.iter().enumerate() {
                    let mut word = u32::from_le_bytes(four) as usize;
                    for table in [4 * at, 4 * at + 2] {
                        word = word.pin();
                        tables[table % TABLES][word & 0xFF] += 1;
                        tables[(table + 1) % TABLES][word >> 8 & 0xFF] += 1;
                        word >>= 16;
                    }
                }
            }
        },
    );
    for (value, count) in counts.iter_mut().enumerate() {
        *count = stride as u32 * tables.iter().map(|table| table[value]).sum::<u32>();
    }
}

#[inline(always)]
fn count_outside<const STEP: usize>(simd: impl Simd<STEP>, bytes: &[u8], counts: &mut [u32; 256]) {
    let seen = ByteSet::counted_in(counts);
    let (lines, rest) = bytes.as_chunks::<MAX_STEP>();
    for byte in rest.iter().map(|&byte| usize::from(byte)) {
        counts[byte] += u32::from(seen.absent[byte]);
    }
    if seen.is_ascii() {
        count_marked(
            lines,
            counts,
            #[inline(always)]
            |step| simd.outside_ascii(step, &seen),
        );
    } else {
        count_marked(
            lines,
            counts,
            #[inline(always)]
            |step| simd.outside(step, &seen),
        );
    }
}

/// Counts the few bytes that `mark` gives ones for.
#[inline(always)]
fn count_marked<const STEP: usize>(
    lines: &[[u8; MAX_STEP]],
    counts: &mut [u32; 256],
    mark: impl Fn(&[u8; STEP]) -> u64,
) {
    for line in lines {
        let mut marked = 0;
        for (nth, step) in line.as_chunks().0.iter().enumerate() {
            marked |= mark(step) << (STEP * nth);
        }
        while marked != 0 {
            counts[usize::from(line[marked.trailing_zeros() as usize])] += 1;
            marked &= marked - 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::vec::Vec;

    /// Bytes in one quarter of the values, in two or in all, and runs that fill any narrow counter.
    #[test]
    fn every_backend_counts_exactly_and_samples_alike() {
        let mut rng = fastrand::Rng::with_seed(1);
        for len in [0, 1, 63, 64, 65, 1984, 1985, 3967, 3968, 4032, 8000, 30_001] {
            for varying in [0, 1, 63, 127, 128, 255] {
                let first = rng.u8(..);
                let mut bytes = Vec::from_iter((0..len).map(|_| first ^ rng.u8(..) & varying));
                bytes.iter_mut().skip(len * 2 / 3).take(1).for_each(|byte| *byte = rng.u8(..));
                let mut exact = [0; 256];
                bytes.iter().for_each(|&byte| exact[usize::from(byte)] += 1);
                let estimate = estimate_counts(Backend::default(), &bytes, 5);
                assert_eq!(estimate.map(|count| count == 0), exact.map(|count| count == 0));
                for backend in Backend::available() {
                    assert_eq!(sample_counts(backend, &bytes, 1), exact, "{backend}, {len}");
                    assert_eq!(estimate_counts(backend, &bytes, 5), estimate, "{backend}, {len}");
                }
            }
        }
    }
}
