//! Picking symbols out of a short list by a bitmap, which is how a header stores code lengths.

use crate::kernel::cpu::{Backend, NARROW_STEP as STEP, Simd, Step, dispatch};

/// Up to 256 bytes, and room for a step to start at any of them.
pub(crate) type List = [u8; 256 + STEP];

/// Moves bytes from among the first `len` of `list` to `picked`, and closes up the rest. For each
/// step, `next_bits` is told how many bytes it has, and gives ones for those to move.
///
/// Returns how many were moved.
#[inline(always)]
pub(crate) fn pick(
    backend: Backend,
    list: &mut List,
    len: usize,
    picked: &mut List,
    mut next_bits: impl FnMut(usize) -> u32,
) -> usize {
    dispatch!(narrow backend, |simd| pick_steps(
        simd,
        list,
        len,
        picked,
        #[inline(always)]
        |_, _, count| next_bits(count)
    ))
}

/// As [`pick`], but moves the bytes whose entries in the parallel list `keys` equal `key`, and closes
/// up that list too. For each step, `put_bits` is given the bitmap and its length.
#[inline(always)]
pub(crate) fn pick_by_key(
    backend: Backend,
    list: &mut List,
    len: usize,
    keys: &mut List,
    key: u8,
    picked: &mut List,
    mut put_bits: impl FnMut(u32, usize),
) -> usize {
    dispatch!(narrow backend, |simd| pick_steps(
        simd,
        list,
        len,
        picked,
        #[inline(always)]
        |from, to, count| {
            let step = simd.load(step_at(keys, from));
            let bits = simd.low_bits(simd.equal(step, key) as u32, count as u32);
            simd.split::<false>((!bits).into(), step, &mut [0; STEP], step_at(keys, to));
            put_bits(bits, count);
            bits
        }
    ))
}

/// `choose` is told where a step starts, where the bytes that stay will go, and the step's length.
#[inline(always)]
fn pick_steps<S: Simd<STEP>>(
    simd: S,
    list: &mut List,
    len: usize,
    picked: &mut List,
    mut choose: impl FnMut(usize, usize, usize) -> u32,
) -> usize {
    let (mut from, mut moved) = (0, 0);
    while from < len {
        let count = (len - from).min(STEP);
        let bits = simd.low_bits(choose(from, from - moved, count), count as u32);
        let step = simd.load(step_at(list, from));
        simd.split::<true>(bits.into(), step, step_at(list, from - moved), step_at(picked, moved));
        (from, moved) = (from + STEP, moved + bits.count_ones() as usize);
    }
    moved
}

#[inline(always)]
fn step_at(list: &mut List, at: usize) -> &mut Step {
    list[at % 256..].first_chunk_mut().expect("a list has a step of room")
}
