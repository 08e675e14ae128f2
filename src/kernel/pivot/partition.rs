//! Encoding a branch of a pivot tree: ranking bytes, and sorting them by a bitmap.
//!
//! One step, with a bound of 3. Each output is stored whole, and the next step overwrites its rest.
//!
//! ```text
//! ranks   2  7  0  3  5  4  1  2
//! bitmap  0  1  0  0  1  1  0  0     rank > 3
//! zeros   2  0  3  1  2 | .  .  .    a new list, which moves on by 5
//! ones    7  5  4 | .  .  .  .  .    over the ranks already read; moves on by 3
//! ```
//!
//! Loops run in whole steps, so each buffer has a step of room past its data. What lies there is
//! read, but never reaches the result.

use crate::kernel::cpu::{ASCII_BATCH, Backend, Simd, dispatch};
use crate::kernel::support::{Bounds, Pin};

/// Writes the entry in `table` of each byte of `src` to `out`.
pub(crate) fn translate(backend: Backend, table: &[u8; 256], src: &[u8], out: &mut [u8]) {
    dispatch!(backend, |simd| {
        let ((steps, rest), (out, _)) = (src.as_chunks(), out.as_chunks_mut());
        let (half, whole) = (simd.table::<8>(table), simd.table::<16>(table));
        for (from, to) in steps.chunks(ASCII_BATCH).zip(out.chunks_mut(ASCII_BATCH)) {
            let ascii = simd.all_ascii(from);
            for (from, to) in from.iter().zip(to) {
                if ascii {
                    simd.lookup::<8>(&half, simd.load(from), to);
                } else {
                    simd.lookup::<16>(&whole, simd.load(from), to);
                }
            }
        }
        if !rest.is_empty() {
            let last = &mut out[steps.len()];
            last[..rest.len()].copy_from_slice(rest);
            simd.lookup::<16>(&whole, simd.load(last), last);
        }
    });
}

/// Writes a bit to `bitmap` for each of the first `len` ranks: one if it exceeds `bound`, as signed.
/// Those ranks move to the front of `ranks`, and the others to `zeros` if it is given.
///
/// Returns the number of ones. The last byte of the bitmap is padded with zeros.
#[inline]
pub(crate) fn partition(
    backend: Backend,
    ranks: &mut [u8],
    len: usize,
    bound: u8,
    zeros: Option<&mut [u8]>,
    bitmap: &mut [u8],
) -> usize {
    match zeros {
        Some(zeros) => {
            dispatch!(backend, |simd| partition_steps::<_, _, true>(
                simd, ranks, len, bound, zeros, bitmap
            ))
        }
        None => {
            dispatch!(backend, |simd| partition_steps::<_, _, false>(
                simd,
                ranks,
                len,
                bound,
                &mut [],
                bitmap
            ))
        }
    }
}

#[inline(always)]
fn partition_steps<const STEP: usize, S: Simd<STEP>, const KEEP_ZEROS: bool>(
    simd: S,
    ranks: &mut [u8],
    len: usize,
    bound: u8,
    zeros: &mut [u8],
    bitmap: &mut [u8],
) -> usize {
    let steps = len.div_ceil(STEP);
    assert!(ranks.len() / STEP >= steps && (!KEEP_ZEROS || zeros.len() / STEP >= steps));
    let (all_ranks, all_zeros) = (Bounds::of(ranks), Bounds::of(zeros));
    let (ranks, mut zeros) = (ranks.as_mut_ptr(), zeros.as_mut_ptr());
    let mut ones = ranks;
    for_each_step::<STEP>(
        bitmap,
        len,
        #[inline(always)]
        |step, wanted, to| {
            let mut unused = [0; STEP];
            debug_assert!(all_ranks.hold(ranks.wrapping_add(STEP * step), STEP));
            debug_assert!(
                all_ranks.hold(ones, STEP) && (!KEEP_ZEROS || all_zeros.hold(zeros, STEP))
            );
            // SAFETY: steps are sorted in order, and neither output has moved on by more than the steps
            // before. So all three windows end by the end of this step, which both buffers were checked
            // to hold. The load is over before `ranks` is borrowed again.
            let bits = unsafe {
                let bytes = simd.load(&*ranks.add(STEP * step).cast());
                let bits = simd.greater(bytes, bound) & wanted;
                let zeros = if KEEP_ZEROS { &mut *zeros.cast() } else { &mut unused };
                simd.split::<KEEP_ZEROS>(bits, bytes, zeros, &mut *ones.cast());
                bits
            };
            to.copy_from_slice(&bits.to_le_bytes()[..STEP / 8]);
            let taken = bits.count_ones() as usize;
            ones = ones.wrapping_add(taken).pin();
            if KEEP_ZEROS {
                zeros = zeros.wrapping_sub(taken).pin().wrapping_add(STEP);
            }
        },
    );
    ones.addr() - ranks.addr()
}

/// Gives `visit` each step that `len` bytes touch, the mask of those bytes, and its part of `bitmap`.
/// Masked, what lies past the data counts as zeros, and so lands behind everything else.
#[inline(always)]
fn for_each_step<const STEP: usize>(
    bitmap: &mut [u8],
    len: usize,
    mut visit: impl FnMut(usize, u64, &mut [u8]),
) {
    let Some(last) = len.div_ceil(STEP).checked_sub(1) else { return };
    let (whole, partial) = bitmap[..STEP / 8 * (last + 1)].split_at_mut(STEP / 8 * last);
    for (step, to) in whole.chunks_exact_mut(STEP / 8).enumerate() {
        visit(step, u64::MAX, to);
    }
    visit(last, u64::MAX >> (64 - (len - STEP * last)), partial);
}
