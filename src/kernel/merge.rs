//! Decoding a branch of a pivot tree: merging its two children as its bitmap says.
//!
//! No step waits for the one before it, except for one addition. Loops run in whole steps, so inputs
//! carry [`MARGIN`] readable bytes beyond their data; an output is overrun only where it has room.

use super::backend::{Backend, dispatch};
use super::bounds::Bounds;
use super::simd::{MAX_STEP, Simd};

/// The bytes around its data that an input must have. Their values do not matter.
pub(crate) const MARGIN: usize = 2 * MAX_STEP;

/// Where a merge finds the bytes for the zeros of its bitmap.
#[derive(Clone, Copy)]
pub(crate) enum Zeros {
    /// From this index of the children's buffer.
    From(usize),
    /// They are all this byte.
    Constant(u8),
}

/// The number of ones in the first `len` of `bytes`. It is found sooner if a step follows them.
#[inline]
pub(crate) fn count_ones(backend: Backend, bytes: &[u8], len: usize) -> usize {
    dispatch!(backend, |simd| simd.count_ones(bytes, len))
}

/// Fills the first `len` bytes of `out` from `children`, taking the next byte from `zeros` or from
/// `ones_at` as each bit of `bitmap` says.
///
/// Either child must have room for all `len` bytes and both margins, so no bitmap can stray.
#[inline]
pub(crate) fn merge(
    backend: Backend,
    bitmap: &[u8],
    children: &[u8],
    (zeros, ones_at): (Zeros, usize),
    out: &mut [u8],
    len: usize,
) {
    let child = |at: usize| &children[at - MARGIN..][..len + 2 * MARGIN];
    let (bitmap, ones) = (&bitmap[..len / 8 + MARGIN], child(ones_at));
    match zeros {
        Zeros::From(at) => {
            let zeros = child(at);
            // SAFETY: the three inputs were just cut to the lengths asked for.
            dispatch!(backend, |simd| unsafe {
                merge_steps(simd, bitmap, (zeros, None), ones, out, len)
            });
        }
        Zeros::Constant(byte) => {
            // SAFETY: the two inputs were just cut to the lengths asked for.
            dispatch!(backend, |simd| unsafe {
                merge_steps(simd, bitmap, (&[], Some(byte)), ones, out, len)
            });
        }
    }
}

/// # Safety
///
/// `bitmap` has `len / 8 + MARGIN` bytes. Each child has `len` bytes between two margins, except
/// that `zeros` is not read if a `constant` stands in for it.
#[inline(always)]
unsafe fn merge_steps<const STEP: usize, S: Simd<STEP>>(
    simd: S,
    bitmap: &[u8],
    (zeros, constant): (&[u8], Option<u8>),
    ones: &[u8],
    out: &mut [u8],
    len: usize,
) {
    let read = |at: *const u8| {
        debug_assert!(Bounds::of(bitmap).hold(at, STEP / 8));
        let mut word = [0; 8];
        // SAFETY: fewer than `len + MAX_STEP + CENTRE` bits are read, which is within the margin.
        word[..STEP / 8].copy_from_slice(unsafe { core::slice::from_raw_parts(at, STEP / 8) });
        u64::from_le_bytes(word)
    };
    let window = |child: Bounds, at: *const u8| {
        debug_assert!(child.hold(at, STEP));
        // SAFETY: the first window starts at most half a step before the child's data, and each is
        // at most a step after the last. So all end less than `len + MAX_STEP` bytes into the data.
        unsafe { &*at.cast::<[u8; STEP]>() }
    };
    let (all_zeros, all_ones) = (Bounds::of(zeros), Bounds::of(ones));
    let mut bits = bitmap.as_ptr();
    // The windows move with the bits between the centres of steps.
    let first_ones = (read(bits) & ((1 << S::CENTRE) - 1)).count_ones() as usize;
    let mut ones = ones.as_ptr().wrapping_add(MARGIN - S::CENTRE + first_ones);
    let mut zeros = zeros.as_ptr().wrapping_add(MARGIN - first_ones);
    fill_steps(
        out,
        len,
        #[inline(always)]
        |steps| {
            for (step, merged) in steps.iter_mut().enumerate() {
                let step_bits = bits.wrapping_add(STEP / 8 * step);
                let taken = read(step_bits.wrapping_add(S::CENTRE / 8)).count_ones() as usize;
                let (step_bits, from_ones) = (read(step_bits), window(all_ones, ones));
                if let Some(byte) = constant {
                    simd.merge_constant(step_bits, byte, from_ones, merged);
                } else {
                    let from_zeros = window(all_zeros, zeros.wrapping_add(STEP * step));
                    simd.merge(step_bits, from_zeros, from_ones, merged);
                }
                (zeros, ones) = (zeros.wrapping_sub(taken), ones.wrapping_add(taken));
            }
            (zeros, bits) = (zeros.wrapping_add(MAX_STEP), bits.wrapping_add(MAX_STEP / 8));
        },
    );
}

/// Has `make` fill the steps of each `MAX_STEP` bytes that `len` touches, and stores what fits in `out`.
#[inline(always)]
pub(super) fn fill_steps<const STEP: usize>(
    out: &mut [u8],
    len: usize,
    mut make: impl FnMut(&mut [[u8; STEP]]),
) {
    assert!(len <= out.len());
    let touched = len.next_multiple_of(MAX_STEP).min(out.len());
    let (whole, rest) = out[..touched].as_chunks_mut::<MAX_STEP>();
    for to in whole {
        make(to.as_chunks_mut().0);
    }
    if !rest.is_empty() {
        let mut last = [0; MAX_STEP];
        make(last.as_chunks_mut().0);
        rest.copy_from_slice(&last[..rest.len()]);
    }
}
