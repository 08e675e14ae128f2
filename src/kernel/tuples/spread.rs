//! Decoding tuples: one pass spreads the ranks, looks them up, and merges the escaped bytes in.
//!
//! One step, for pairs whose common bytes are `e`, `t`, `a`…, with `-` for the escape:
//!
//! ```text
//! tuples   [1 0] [- 1] [2 -] [- 0]
//! found    t  e  .  t  a  .  .  e     one shuffle of a table of 16
//! escapes        X        Y  Z        moves on by 3
//! ```

use super::steps::{Steps, among_constant, escape};
use crate::kernel::cpu::{Backend, MAX_STEP, Simd, dispatch, first_bits};
use crate::kernel::support::{Bounds, Pin, fill_steps, unaligned_head};
use core::convert::identity as inlined;

/// The bytes that must lie before the first escaped byte. Their values do not matter.
pub(crate) const ESCAPES_LEAD: usize = MAX_STEP;

/// Where a step's escapes lie depends on all the ranks before. Those are read this many steps early, so
/// that no load waits for its address.
const AHEAD: usize = 3;

/// With fewer escapes than one in this many bytes, a branch around them is predicted well enough.
const RARE: usize = 1024;

/// Fills `out` with the byte of `common` that each rank in `tuples` names, or with the next of `escapes`.
/// Returns how many of those it took. `expected` is that number if all is well, and affects only speed.
///
/// `common` has 1, 3 or 15 bytes, for ranks of 1, 2 or 4 bits. After its lead, `escapes` has a step
/// more than `out`, so that no ranks can stray. After its ranks, `tuples` has three steps of zeros.
pub(crate) fn spread(
    backend: Backend,
    common: &[u8],
    tuples: &[u8],
    escapes: &[u8],
    expected: usize,
    out: &mut [u8],
) -> usize {
    fn of_bits<const BITS: usize, const RARE: bool>(
        backend: Backend,
        common: &[u8; 256],
        tuples: &[u8],
        escapes: &[u8],
        out: &mut [u8],
    ) -> usize {
        dispatch!(backend, |simd| {
            spread_steps::<_, _, BITS, RARE>(simd, common, tuples, escapes, out)
        })
    }
    let bits = (common.len() + 1).ilog2() as usize;
    let spread = match (bits, expected < out.len() / RARE) {
        (1, false) => of_bits::<1, false>,
        (1, true) => of_bits::<1, true>,
        (2, false) => of_bits::<2, false>,
        (2, true) => of_bits::<2, true>,
        (_, false) => of_bits::<4, false>,
        (_, true) => of_bits::<4, true>,
    };
    let mut table = [0; 256];
    table[..common.len()].copy_from_slice(common);
    let head = unaligned_head(out);
    let (head, rest) = out.split_at_mut(head);
    let mut taken = 0;
    if !head.is_empty() {
        let (mut first_tuples, len) = ([0; 4 * MAX_STEP], head.len() / 8 * bits);
        first_tuples[..len].copy_from_slice(&tuples[..len]);
        taken = spread(backend, &table, &first_tuples, escapes, head);
    }
    taken + spread(backend, &table, &tuples[head.len() / 8 * bits..], &escapes[taken..], rest)
}

#[inline(always)]
fn spread_steps<const STEP: usize, S: Steps<STEP>, const BITS: usize, const RARE: bool>(
    simd: S,
    common: &[u8; 256],
    tuples: &[u8],
    escapes: &[u8],
    out: &mut [u8],
) -> usize {
    let (len, padded_len) = (out.len(), out.len().next_multiple_of(MAX_STEP));
    assert!(escapes.len() >= ESCAPES_LEAD + padded_len);
    assert!(tuples.len() >= (padded_len + AHEAD * MAX_STEP) / 8 * BITS + MAX_STEP);
    let (all_tuples, all_escapes) = (Bounds::of(tuples), Bounds::of(escapes));
    let first_window = escapes.as_ptr().wrapping_add(ESCAPES_LEAD - STEP);
    let (mut tuples, mut escapes) = (tuples.as_ptr(), first_window);
    // Ranks of one bit are read again through this, so that they go from memory straight to a mask or a vector.
    let mut bitmap = tuples.pin();
    let (commonest, table) = (common[0], simd.table::<1>(common));
    let mut next_ranks = inlined(
        #[inline(always)]
        || {
            debug_assert!(all_tuples.hold(tuples, STEP));
            // SAFETY: this runs once for each step and `AHEAD` times more, and the room after the ranks
            // has a step for the last window, and a step's ranks for each of those.
            let packed: &[u8; STEP] = unsafe { &*tuples.cast() };
            tuples = tuples.wrapping_add(STEP / 8 * BITS);
            if BITS == 1 {
                (simd.splat(0), first_bits::<STEP>(packed))
            } else {
                let ranks = simd.widen::<BITS>(packed);
                (ranks, simd.equal(ranks, escape(BITS)))
            }
        },
    );
    // Ranks of one bit are their own places, so they need no lead.
    let mut ahead: [_; AHEAD] = if BITS == 1 {
        [(simd.splat(0), 0); AHEAD]
    } else {
        [next_ranks(), next_ranks(), next_ranks()]
    };
    fill_steps(
        out,
        len,
        #[inline(always)]
        |steps| {
            for step in steps {
                let (ranks, places) = if BITS == 1 { next_ranks() } else { ahead[0] };
                if BITS > 1 {
                    ahead = [ahead[1], ahead[2], next_ranks()];
                }
                let own_bits = bitmap;
                bitmap = bitmap.wrapping_add(STEP / 8);
                let mut found = [commonest; STEP];
                if BITS > 1 {
                    simd.lookup::<1>(&table, ranks, &mut found);
                }
                if RARE && places == 0 {
                    *step = found;
                    continue;
                }
                debug_assert!(all_escapes.hold(escapes, 2 * STEP));
                // SAFETY: each earlier step took at most a step of bytes, so this window starts in
                // the lead or after it, and ends at the latest where this step's own bytes would.
                let window = unsafe { &*escapes.cast() };
                *step = match BITS {
                    // SAFETY: `next_ranks` has just read these bytes.
                    1 => among_constant(
                        simd,
                        first_bits::<STEP>(unsafe { &*own_bits.cast::<[u8; 8]>() }),
                        commonest,
                        window,
                    ),
                    _ => simd.store(simd.fill_escapes::<BITS>(
                        ranks,
                        places,
                        simd.load(&found),
                        window,
                    )),
                };
                escapes = escapes.wrapping_add(places.count_ones() as usize);
            }
        },
    );
    escapes.addr() - first_window.addr()
}
