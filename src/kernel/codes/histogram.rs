//! Counting bytes.
//!
//! An increment must wait for the last one to the same counter, so neighbouring bytes go to
//! different tables, which are summed at the end.

use crate::kernel::cpu::{Backend, ByteSet, MAX_STEP, Simd, Step, dispatch};
use crate::kernel::support::{Pin, prefetch};

/// With fewer, a run of one value waits for its counters.
const TABLES: usize = 8;

/// As a fraction of 2^32. Its multiples spread evenly, and never fall into a short cycle.
const GOLDEN_RATIO: u32 = 0x9E37_79B9;

/// The CPU cannot foresee a sample's places, so they are fetched this many steps before their turn.
const AHEAD: u32 = 16;

/// Adds the number of times that each value occurs in `bytes` to `counts`. The sums must fit.
pub(crate) fn count_bytes(bytes: &[u8], counts: &mut [u32; 256]) {
    let (steps, rest) = bytes.as_chunks();
    count_steps(Backend::default(), steps, 1, counts);
    rest.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
}

/// A [sample](sample_counts) and the values that it [missed](count_missed).
pub(crate) fn estimate_counts(backend: Backend, bytes: &[u8], stride: usize) -> [u32; 256] {
    let mut counts = sample_counts(backend, bytes, stride);
    if stride > 1 {
        count_missed(backend, bytes, &mut counts);
    }
    counts
}

/// Counts one step in every `stride`, and scales the result.
pub(crate) fn sample_counts(backend: Backend, bytes: &[u8], stride: usize) -> [u32; 256] {
    let (whole, rest) = bytes.split_at(bytes.len() - bytes.len() % MAX_STEP);
    let mut counts = [0; 256];
    count_steps(backend, whole.as_chunks().0, stride, &mut counts);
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

/// Copies half of the steps that [`sample_counts`] counts, the even or the odd, to `room`. Returns the
/// part that this fills.
pub(crate) fn copy_half_sample<'a>(
    bytes: &[u8],
    stride: usize,
    odd: bool,
    room: &'a mut [u8],
) -> &'a [u8] {
    let (steps, room) = (bytes.as_chunks::<{ size_of::<Step>() }>().0, room.as_chunks_mut().0);
    let half = &mut room[..steps.len() / stride / 2];
    for (pair, to) in half.iter_mut().enumerate() {
        let nth = 2 * pair + usize::from(odd);
        *to = steps[nth * stride + place(nth as u32, stride)];
    }
    half.as_flattened()
}

/// Which step is sampled in the `nth` group of `len`. A fixed place would see only some columns of
/// records that have the group's size.
#[inline(always)]
fn place(nth: u32, len: usize) -> usize {
    ((u64::from(nth.wrapping_mul(GOLDEN_RATIO)) * len as u64) >> 32) as usize
}

fn count_steps(backend: Backend, steps: &[Step], stride: usize, counts: &mut [u32; 256]) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    if let crate::kernel::cpu::Cpu::Avx512(simd) = backend.0 {
        return simd.vectorize(
            #[inline(always)]
            || {
                let len = steps.len().div_ceil(stride);
                if stride == 1 {
                    super::avx512::count(
                        simd,
                        len,
                        #[inline(always)]
                        |nth| &steps[nth],
                        counts,
                    );
                } else {
                    super::avx512::count(
                        simd,
                        len,
                        #[inline(always)]
                        |nth| sampled(steps, stride, nth),
                        counts,
                    );
                }
                if len % 2 == 1 {
                    sampled(steps, stride, len - 1)
                        .iter()
                        .for_each(|&byte| counts[usize::from(byte)] += 1);
                }
                counts.iter_mut().for_each(|count| *count *= stride as u32);
            },
        );
    }
    backend.vectorize(
        #[inline(always)]
        || count_in_tables(steps, stride, counts),
    );
}

/// The step that is sampled in the `nth` group of `stride`.
#[inline(always)]
fn sampled(steps: &[Step], stride: usize, nth: usize) -> &Step {
    &steps[nth * stride + place(nth as u32, stride.min(steps.len() - nth * stride))]
}

#[inline(always)]
fn count_in_tables(steps: &[Step], stride: usize, counts: &mut [u32; 256]) {
    // The padding keeps one value's counters from lying 4 KiB apart, which CPUs take for a conflict.
    let mut tables = [[0u32; 256 + 8]; TABLES];
    let mut count = |step: &Step| {
        // Loads are scarcer than shifts, so one load serves four bytes.
        for (at, &four) in step.as_chunks().0.iter().enumerate() {
            let mut word = u32::from_le_bytes(four) as usize;
            for table in [4 * at, 4 * at + 2] {
                word = word.pin();
                tables[table % TABLES][word & 0xFF] += 1;
                tables[(table + 1) % TABLES][word >> 8 & 0xFF] += 1;
                word >>= 16;
            }
        }
    };
    if stride == 1 {
        steps.iter().for_each(count);
    } else {
        for (nth, group) in (0u32..).zip(steps.chunks(stride)) {
            let later = AHEAD as usize * stride + place(nth + AHEAD, stride);
            let later = group.as_ptr().wrapping_add(later).cast::<u8>();
            prefetch(later);
            prefetch(later.wrapping_add(size_of::<Step>() - 1));
            count(&group[place(nth, group.len())]);
        }
    }
    for (value, count) in counts.iter_mut().enumerate() {
        *count += stride as u32 * tables.iter().map(|table| table[value]).sum::<u32>();
    }
}

#[inline(always)]
fn count_outside<const STEP: usize>(simd: impl Simd<STEP>, bytes: &[u8], counts: &mut [u32; 256]) {
    let seen = ByteSet::counted_in(counts);
    let (steps, rest) = bytes.as_chunks();
    for byte in rest.iter().map(|&byte| usize::from(byte)) {
        counts[byte] += u32::from(seen.absent[byte]);
    }
    for step in steps {
        let mut missed = simd.outside(step, &seen);
        while missed != 0 {
            counts[usize::from(step[missed.trailing_zeros() as usize])] += 1;
            missed &= missed - 1;
        }
    }
}
