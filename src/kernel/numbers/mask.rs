//! Leaving out the elements that equal a *fill* value. A bitmap has a one for each that is kept.
//!
//! Each bit is repeated for every byte of its element, and the bytes then move as those of a pivot
//! branch do.

use super::element::{Element, for_width};
use super::shortcuts::Shortcuts;
use crate::kernel::cpu::{Backend, MAX_STEP, NARROW_STEP, Simd, dispatch};
use crate::kernel::support::fill_steps;

/// The room that kept elements have on either side, and a bitmap after its end.
pub(crate) const MASK_MARGIN: usize = 2 * MAX_STEP;

/// For each `MAX_STEP` bytes of elements, the bits of `bitmap` with one for each byte.
#[inline(always)]
fn byte_masks<const STEP: usize, T: Element>(
    simd: impl Shortcuts<STEP>,
    bitmap: &[u8],
) -> impl Iterator<Item = u64> {
    bitmap.chunks_exact(8 / T::WIDTH).map(
        #[inline(always)]
        move |bits| simd.repeat_bits::<T>(bits),
    )
}

/// Writes the bitmap of `elements`, padded with zeros to a multiple of eight bytes.
pub(crate) fn mark(backend: Backend, width: usize, fill: u64, elements: &[u8], bitmap: &mut [u8]) {
    fn of<T: Element>(backend: Backend, fill: u64, elements: &[u8], bitmap: &mut [u8]) {
        dispatch!(narrow backend, |simd| {
            const BATCH: usize = 512;
            for (batch, bitmap) in T::slice(elements).chunks(BATCH).zip(bitmap.chunks_mut(BATCH / 8)) {
                let mut kept = [0; BATCH];
                for (kept, &element) in kept.iter_mut().zip(batch) {
                    *kept = u8::from(T::load(element) != T::of(fill));
                }
                let steps = kept[..batch.len().next_multiple_of(64)].as_chunks::<NARROW_STEP>().0;
                for (step, bits) in steps.iter().zip(bitmap.as_chunks_mut().0) {
                    *bits = (simd.equal(simd.load(step), 1) as u32).to_le_bytes();
                }
            }
        });
    }
    for_width!(width, of)(backend, fill, elements, bitmap);
}

/// Copies the elements that `bitmap` keeps to `kept`, and returns their length in bytes. Both are as
/// long as for all elements, and then have a margin, in which the bitmap has zeros up to a whole word.
pub(crate) fn compact(
    backend: Backend,
    width: usize,
    bitmap: &[u8],
    elements: &[u8],
    kept: &mut [u8],
) -> usize {
    fn of<T: Element>(backend: Backend, bitmap: &[u8], elements: &[u8], kept: &mut [u8]) -> usize {
        dispatch!(backend, |simd| compact_steps::<_, T>(simd, bitmap, elements, kept))
    }
    for_width!(width, of)(backend, bitmap, elements, kept)
}

#[inline(always)]
fn compact_steps<const STEP: usize, T: Element>(
    simd: impl Shortcuts<STEP>,
    bitmap: &[u8],
    elements: &[u8],
    kept: &mut [u8],
) -> usize {
    let (lines, rest) = elements.as_chunks::<MAX_STEP>();
    let mut last = [0; MAX_STEP];
    last[..rest.len()].copy_from_slice(rest);
    let (mut masks, mut len) = (byte_masks::<_, T>(simd, bitmap), 0);
    for lines in [lines, &[last][..rest.len().min(1)]] {
        for (line, mask) in lines.iter().zip(&mut masks) {
            for (nth, step) in line.as_chunks::<STEP>().0.iter().enumerate() {
                let bits = mask >> (STEP * nth) & u64::MAX >> (64 - STEP);
                let to = kept[len..].first_chunk_mut().expect("there is a margin");
                simd.split::<false>(bits, simd.load(step), &mut [0; STEP], to);
                len += bits.count_ones() as usize;
            }
        }
    }
    len
}

/// Undoes [`compact`]. `kept` starts with a margin, and has one after as many elements as `bitmap` keeps.
/// After the bits for `elements`, the bitmap has eight bytes of zeros.
pub(crate) fn expand(
    backend: Backend,
    width: usize,
    fill: u64,
    bitmap: &[u8],
    kept: &[u8],
    elements: &mut [u8],
) {
    fn of<T: Element>(
        backend: Backend,
        fill: u64,
        bitmap: &[u8],
        kept: &[u8],
        elements: &mut [u8],
    ) {
        dispatch!(backend, |simd| expand_steps::<_, _, T>(simd, fill, bitmap, kept, elements));
    }
    for_width!(width, of)(backend, fill, bitmap, kept, elements);
}

#[inline(always)]
fn expand_steps<const STEP: usize, S: Shortcuts<STEP>, T: Element>(
    simd: S,
    fill: u64,
    bitmap: &[u8],
    kept: &[u8],
    elements: &mut [u8],
) {
    // Whole elements are taken from it, so it never needs to move.
    let mut fills = [0; STEP];
    T::slice_mut(&mut fills).fill(T::of(fill).store());
    let (done, taken) = simd.expand_front::<T>(&fills, bitmap, &kept[MASK_MARGIN..], elements);
    let (bitmap, elements) = (&bitmap[done / T::WIDTH / 8..], &mut elements[done..]);
    let (mut masks, mut at, len) =
        (byte_masks::<_, T>(simd, bitmap), MASK_MARGIN + taken - S::CENTRE, elements.len());
    fill_steps(
        elements,
        len,
        #[inline(always)]
        |steps| {
            let mask = masks.next().expect("there is a margin");
            for (nth, step) in steps.iter_mut().enumerate() {
                let bits = mask >> (STEP * nth) & u64::MAX >> (64 - STEP);
                let before_centre = (bits & ((1 << S::CENTRE) - 1)).count_ones() as usize;
                let window = kept[at + before_centre..].first_chunk().expect("there is a margin");
                simd.merge(bits, &fills, window, step);
                at += bits.count_ones() as usize;
            }
        },
    );
}

/// The ones in `bitmap`, which ends with at least seven bytes of zeros.
pub(crate) fn count_ones(backend: Backend, bitmap: &[u8]) -> usize {
    dispatch!(backend, |simd| {
        let mut ones = 0;
        for &word in bitmap.as_chunks().0 {
            ones += u64::from_le_bytes(word).count_ones() as usize;
        }
        ones
    })
}

/// Copies `count` bits of `bitmap` from bit `start` on to `out`, and returns how many are ones. Both have a
/// margin, which in `out` becomes zeros.
pub(crate) fn copy_bits(
    backend: Backend,
    bitmap: &[u8],
    start: usize,
    count: usize,
    out: &mut [u8],
) -> usize {
    let (bytes, shift) = (&bitmap[start / 8..], start % 8);
    let (copied, margin) = out.split_at_mut(8 * count.div_ceil(64));
    let words = bytes.as_chunks().0.iter().zip(bytes[1..].as_chunks().0);
    dispatch!(backend, |simd| for (to, (&word, &later)) in
        copied.as_chunks_mut().0.iter_mut().zip(words)
    {
        *to = (u64::from_le_bytes(word) >> shift | u64::from_le_bytes(later) << (8 - shift))
            .to_le_bytes();
    });
    margin.fill(0);
    out[count / 8] &= (1 << (count % 8)) - 1;
    out[count / 8 + 1..][..7].fill(0);
    count_ones(backend, out)
}

/// Some values of a sample, each with the number of times that it occurs.
pub(crate) struct Tally {
    /// Of the extremes and a few picks.
    pub(crate) commonest: (u64, usize),
    /// The least and the greatest, with and without a sign.
    pub(crate) extremes: [(u64, usize); 4],
}

/// There are 1 to 65,535 `elements`.
pub(crate) fn tally(backend: Backend, width: usize, elements: &[u8]) -> Tally {
    fn of<T: Element>(backend: Backend, bytes: &[u8]) -> Tally {
        const PICKS: usize = 10;
        dispatch!(backend, |simd| {
            let (elements, sign) = (T::slice(bytes), T::of(1 << (8 * T::WIDTH - 1)));
            let mut values = [T::of(u64::MAX), T::of(0), T::of(u64::MAX), T::of(0)];
            for &element in elements {
                let (plain, offset) = (T::load(element), T::load(element).plus(sign));
                values = [
                    values[0].min(plain),
                    values[1].max(plain),
                    values[2].min(offset),
                    values[3].max(offset),
                ];
            }
            (values[2], values[3]) = (values[2].plus(sign), values[3].plus(sign));
            let mut tally = Tally { commonest: (0, 0), extremes: [(0, 0); 4] };
            for nth in 0..values.len() + PICKS {
                let pick =
                    || T::load(elements[(elements.len() - 1) * (nth - values.len()) / PICKS]);
                let (value, mut times) = (values.get(nth).copied().unwrap_or_else(pick), 0u16);
                for &element in elements {
                    times = times.wrapping_add((T::load(element) == value).into());
                }
                let counted = (value.into(), usize::from(times));
                tally.extremes.get_mut(nth).into_iter().for_each(|extreme| *extreme = counted);
                if counted.1 > tally.commonest.1 {
                    tally.commonest = counted;
                }
            }
            tally
        })
    }
    for_width!(width, of)(backend, elements)
}
