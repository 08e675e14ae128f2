//! Encoding tuples: ranking bytes, packing the ranks, and setting aside the bytes that have none.
//!
//! One step, for pairs whose common bytes are `e`, `t`, `a`…, with `-` for the escape:
//!
//! ```text
//! bytes    t  e  X  t  a  Y  Z  e
//! ranks    1  0  -  1  2  -  -  0
//! tuples   [1 0] [- 1] [2 -] [- 0]
//! escapes  X  Y  Z
//! ```

use super::steps::{Steps, escape, ranks_of};
use crate::kernel::cpu::{Backend, MAX_STEP, Simd, dispatch, first_bits};
use crate::kernel::support::Bounds;

/// This many steps are ranked before any escape is moved, so that no store waits to learn its address.
const BATCH: usize = 32;

/// Packs each byte's index in `common` into `bits` bits of `tuples`, and pads them with zeros. Bytes
/// that are not there get the escape, and go to `escapes`. Returns their number.
///
/// `bits` is 1, 2 or 4. `common` has distinct bytes, at least one and fewer than there are ranks. Both
/// outputs have room for all of `src`, rounded up to a whole step, and `tuples` for a step more.
pub(crate) fn gather(
    backend: Backend,
    common: &[u8],
    bits: usize,
    src: &[u8],
    tuples: &mut [u8],
    escapes: &mut [u8],
) -> usize {
    fn of_bits<const BITS: usize>(
        backend: Backend,
        common: &[u8],
        src: &[u8],
        tuples: &mut [u8],
        escapes: &mut [u8],
    ) -> usize {
        dispatch!(backend, |simd| gather_steps::<_, _, BITS>(simd, common, src, tuples, escapes))
    }
    let gather = match bits {
        1 => of_bits::<1>,
        2 => of_bits::<2>,
        _ => of_bits::<4>,
    };
    gather(backend, common, src, tuples, escapes)
}

#[inline(always)]
fn gather_steps<const STEP: usize, S: Steps<STEP>, const BITS: usize>(
    simd: S,
    common: &[u8],
    src: &[u8],
    tuples: &mut [u8],
    escapes: &mut [u8],
) -> usize {
    let padded_len = src.len().next_multiple_of(MAX_STEP);
    assert!(escapes.len() >= padded_len && tuples.len() >= padded_len / 8 * BITS + MAX_STEP);
    let (all_tuples, all_escapes) = (Bounds::of(tuples), Bounds::of(escapes));
    let first_escape = escapes.as_mut_ptr();
    let (mut tuples, mut escapes) = (tuples.as_mut_ptr(), first_escape);
    let (commonest, table) = (common[0], ranks_of(common, BITS));
    let rank = simd.ranker::<BITS>(common, &table);
    let (steps, rest) = src.as_chunks::<STEP>();
    let mut last = [commonest; STEP];
    last[..rest.len()].copy_from_slice(rest);
    let mut masks = [[0; 8]; BATCH];
    for batch in steps.chunks(BATCH).chain([&[last][..rest.len().min(1)]]) {
        for (step, places) in batch.iter().zip(&mut masks) {
            debug_assert!(all_tuples.hold(tuples, STEP));
            // SAFETY: each earlier step took its share of the room asserted above, and a step is spare.
            let packed: &mut [u8; STEP] = unsafe { &mut *tuples.cast() };
            tuples = tuples.wrapping_add(STEP / 8 * BITS);
            if BITS == 1 {
                *places = (simd.equal(simd.load(step), commonest) ^ u64::MAX >> (64 - STEP))
                    .to_le_bytes();
                packed[..STEP / 8].copy_from_slice(&places[..STEP / 8]);
            } else {
                let ranks = rank(simd.load(step));
                simd.narrow::<BITS>(ranks, packed);
                *places = simd.equal(ranks, escape(BITS)).to_le_bytes();
            }
        }
        if masks[..batch.len()].iter().fold(0, |any, places| any | u64::from_le_bytes(*places)) == 0
        {
            continue;
        }
        for (step, places) in batch.iter().zip(&masks) {
            debug_assert!(all_escapes.hold(escapes, STEP));
            // SAFETY: each earlier step moved `escapes` on by at most a step, and there is room for all.
            let escaped = unsafe { &mut *escapes.cast() };
            simd.split_stored::<false>(places, simd.load(step), &mut [0; STEP], escaped);
            escapes = escapes.wrapping_add(first_bits::<STEP>(places).count_ones() as usize);
        }
    }
    escapes.addr() - first_escape.addr()
}
