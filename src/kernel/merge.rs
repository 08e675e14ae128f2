//! Decoding a branch of a pivot tree: merging its two children as its bitmap says.
//!
//! No step waits for the one before it, except for one addition. Loops run in whole steps, so inputs
//! carry [`MARGIN`] readable bytes beyond their data; an output is overrun only where it has room.

use super::backend::{Backend, dispatch};
use super::bounds::Bounds;
use super::simd::{STEP, Simd, Step};

/// The bytes around its data that an input must have. Their values do not matter.
pub(crate) const MARGIN: usize = 4 * STEP;

/// Where a merge finds the bytes for the zeros of its bitmap.
#[derive(Clone, Copy)]
pub(crate) enum Zeros {
    /// From this index of the children's buffer.
    From(usize),
    /// They are all this byte.
    Constant(u8),
}

/// The number of ones in `bytes`.
pub(crate) fn count_ones(backend: Backend, bytes: &[u8]) -> usize {
    dispatch!(backend, |simd| {
        let (words, rest) = bytes.as_chunks();
        let rest = match bytes.last_chunk() {
            Some(&last) => u64::from_le_bytes(last) >> 8 >> (56 - 8 * rest.len()),
            None => rest.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)),
        };
        let ones = |word: u64| word.count_ones() as usize;
        words.iter().map(|&word| ones(u64::from_le_bytes(word))).sum::<usize>() + ones(rest)
    })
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
unsafe fn merge_steps<S: Simd>(
    simd: S,
    bitmap: &[u8],
    (zeros, constant): (&[u8], Option<u8>),
    ones: &[u8],
    out: &mut [u8],
    len: usize,
) {
    let read = |at: *const u8| {
        debug_assert!(Bounds::of(bitmap).hold(at, 4));
        // SAFETY: fewer than `len + 2 * STEP` bits are used, and two bytes more: within the margin.
        u32::from_le_bytes(unsafe { *at.cast() })
    };
    let window = |child: Bounds, at: *const u8| {
        debug_assert!(child.hold(at, STEP));
        // SAFETY: the first window starts at most half a step before the child's data, and each is
        // at most a step after the last. So all end less than `len + 2 * STEP` bytes into the data.
        unsafe { &*at.cast::<Step>() }
    };
    let (all_zeros, all_ones) = (Bounds::of(zeros), Bounds::of(ones));
    let mut bits = bitmap.as_ptr();
    // The windows are centred on the middle of a step, so they move with the bits between middles.
    let first_ones = (read(bits) & 0xFFFF).count_ones() as usize;
    let mut ones = ones.as_ptr().wrapping_add(MARGIN - STEP / 2 + first_ones);
    let mut zeros = zeros.as_ptr().wrapping_add(MARGIN - first_ones);
    fill_steps(
        out,
        len,
        #[inline(always)]
        |pair| {
            for (step, merged) in pair.iter_mut().enumerate() {
                let from_zeros = match constant {
                    Some(byte) => &[byte; STEP],
                    None => window(all_zeros, zeros.wrapping_add(STEP * step)),
                };
                let step_bits = read(bits.wrapping_add(4 * step));
                simd.merge(step_bits, from_zeros, window(all_ones, ones), merged);
                let taken = read(bits.wrapping_add(4 * step + 2)).count_ones() as usize;
                (zeros, ones) = (zeros.wrapping_sub(taken), ones.wrapping_add(taken));
            }
            (zeros, bits) = (zeros.wrapping_add(2 * STEP), bits.wrapping_add(8));
        },
    );
}

/// Calls `make` for each pair of steps that `len` bytes touch, and stores what fits in `out`.
#[inline(always)]
pub(super) fn fill_steps(out: &mut [u8], len: usize, mut make: impl FnMut(&mut [Step; 2])) {
    assert!(len <= out.len());
    let touched = len.next_multiple_of(2 * STEP).min(out.len());
    let (whole, rest) = out[..touched].as_chunks_mut::<{ 2 * STEP }>();
    for to in whole {
        make(bytemuck::cast_mut(to));
    }
    if !rest.is_empty() {
        let mut last = [[0; STEP]; 2];
        make(&mut last);
        rest.copy_from_slice(&last.as_flattened()[..rest.len()]);
    }
}
