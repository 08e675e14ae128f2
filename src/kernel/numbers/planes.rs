//! Byte planes: byte `p` of every element is gathered in plane `p`. Small numbers have planes of zeros at
//! the top, so only the *live* planes below those are moved: 1, 2, 4 or 8 of them.
//!
//! In the shared loop, elements are cut in halves, and those again, until they are bytes. The compiler turns
//! this one step into the packs of any CPU, which it does not do for wider strides.

use super::element::{Element, for_width};
use super::mapping::{Mapping, change, change_into, halve, with_mapping};
use super::shortcuts::Shortcuts;
use crate::kernel::cpu::{Backend, Simd, dispatch};
use crate::kernel::support::with_scratch;
use core::{convert::identity, mem::swap};

pub(crate) const MAX_WIDTH: usize = 8;

/// The steps work through this many bytes at a time, which stay in the first-level cache.
const TILE_LEN: usize = 2048;

/// The instance of a generic function for elements of `$width` bytes, and the type of their `$live` low bytes.
macro_rules! for_live_planes {
    ($width:expr, $live:expr, $function:ident) => {
        match ($width, $live) {
            (1, 1) => $function::<u8, u8>,
            (2, 1) => $function::<u16, u8>,
            (2, 2) => $function::<u16, u16>,
            (4, 1) => $function::<u32, u8>,
            (4, 2) => $function::<u32, u16>,
            (4, 4) => $function::<u32, u32>,
            (8, 1) => $function::<u64, u8>,
            (8, 2) => $function::<u64, u16>,
            (8, 4) => $function::<u64, u32>,
            (8, 8) => $function::<u64, u64>,
            _ => unreachable!("the live planes are a power of two, and no more than the width"),
        }
    };
}

/// The number of live planes of the mapped `elements`.
pub(crate) fn live_planes(
    backend: Backend,
    width: usize,
    mapping: Mapping,
    elements: &[u8],
) -> usize {
    fn of<T: Element>(backend: Backend, mapping: Mapping, elements: &[u8]) -> usize {
        dispatch!(backend, |simd| with_mapping!(do mapping, T, |map| {
            let mut live = 1;
            // Most columns show at once that every plane is live.
            let (first, rest) = elements.split_at(elements.len().min(256));
            for piece in [first].into_iter().chain(rest.chunks(4 * TILE_LEN)) {
                if live == T::WIDTH {
                    break;
                }
                let mut ones = T::of(0);
                for &element in T::slice(piece) {
                    ones = ones | map(T::load(element));
                }
                let bits = u64::BITS - ones.into().leading_zeros();
                live = live.max((bits.div_ceil(8) as usize).next_power_of_two());
            }
            live
        }))
    }
    for_width!(width, of)(backend, mapping, elements)
}

/// Writes the live planes of the mapped `elements` to the fronts of `planes`.
pub(crate) fn split(
    backend: Backend,
    width: usize,
    mapping: Mapping,
    elements: &[u8],
    planes: &mut [&mut [u8]],
) {
    fn of<T: Element, L: Element>(
        backend: Backend,
        mapping: Mapping,
        elements: &[u8],
        planes: &mut [&mut [u8]],
    ) {
        dispatch!(backend, |simd| with_mapping!(do mapping, T, |map| {
            let done = unzip_steps::<_, _, T, L>(simd, elements, planes, map);
            split_with(elements, done, planes, #[inline(always)] |x: T| L::of(map(x).into()))
        }));
    }
    assert!(planes.iter().all(|plane| plane.len() >= elements.len() / width));
    for_live_planes!(width, planes.len(), of)(backend, mapping, elements, planes);
}

/// Splits whole steps of each plane, if the CPU unzips. Returns the elements done.
///
/// Each round takes the even bytes to the front and the odd ones to the back, so it sorts by one more bit of
/// the plane's number. The compiler drops what only dead planes need.
#[inline(always)]
fn unzip_steps<const STEP: usize, S: Shortcuts<STEP>, T: Element, L: Element>(
    simd: S,
    elements: &[u8],
    planes: &mut [&mut [u8]],
    map: impl Fn(T) -> T + Copy,
) -> usize {
    if !S::ZIPS || T::WIDTH == 1 {
        return 0;
    }
    let groups = elements.as_chunks::<STEP>().0.chunks_exact(T::WIDTH);
    let (count, mut starts) = (STEP * groups.len(), [core::ptr::null_mut(); MAX_WIDTH]);
    for place in 0..L::WIDTH {
        starts[place] = planes[place][..count].as_mut_ptr();
    }
    for (nth, group) in groups.enumerate() {
        let mut steps = [simd.splat(0); MAX_WIDTH];
        for place in 0..T::WIDTH {
            let mut mapped = group[place];
            change(&mut mapped, map);
            steps[place] = simd.load(&mapped);
        }
        for _ in 0..T::WIDTH.ilog2() {
            let before = steps;
            for pair in 0..T::WIDTH / 2 {
                [steps[pair], steps[T::WIDTH / 2 + pair]] =
                    simd.unzip([before[2 * pair], before[2 * pair + 1]]);
            }
        }
        for place in 0..L::WIDTH {
            // SAFETY: each of these planes was just cut to a step for each group.
            unsafe { *starts[place].cast::<[u8; STEP]>().add(nth) = simd.store(steps[place]) };
        }
    }
    count
}

/// Undoes [`unzip_steps`].
#[inline(always)]
fn zip_steps<const STEP: usize, S: Shortcuts<STEP>, T: Element, L: Element>(
    simd: S,
    planes: &[&[u8]],
    elements: &mut [u8],
    unmap: impl Fn(T) -> T + Copy,
) -> usize {
    // One plane is only widened, which the compiler does well.
    if !S::ZIPS || L::WIDTH == 1 {
        return 0;
    }
    let groups = elements.as_chunks_mut::<STEP>().0.chunks_exact_mut(T::WIDTH);
    let (count, mut exact) = (STEP * groups.len(), [&[][..]; MAX_WIDTH]);
    for place in 0..L::WIDTH {
        exact[place] = planes[place][..count].as_chunks::<STEP>().0;
    }
    for (nth, group) in groups.enumerate() {
        let mut steps = [simd.splat(0); MAX_WIDTH];
        for place in 0..L::WIDTH {
            // SAFETY: each of these planes was just cut to a step for each group.
            steps[place] = simd.load(unsafe { exact[place].get_unchecked(nth) });
        }
        for _ in 0..T::WIDTH.ilog2() {
            let before = steps;
            for pair in 0..T::WIDTH / 2 {
                [steps[2 * pair], steps[2 * pair + 1]] =
                    simd.zip([before[pair], before[T::WIDTH / 2 + pair]]);
            }
        }
        for place in 0..T::WIDTH {
            let mut joined = simd.store(steps[place]);
            change(&mut joined, unmap);
            group[place] = joined;
        }
    }
    count
}

/// Splits the elements from `done` on.
#[inline(always)]
fn split_with<T: Element, L: Element>(
    elements: &[u8],
    done: usize,
    planes: &mut [&mut [u8]],
    map: impl Fn(T) -> L + Copy,
) {
    let elements = &elements[done * T::WIDTH..];
    match (L::WIDTH, planes) {
        _ if elements.is_empty() => {}
        (1, [plane]) => change_into(elements, &mut plane[done..], map),
        (2, [low, high]) => halve(elements, &mut low[done..], &mut high[done..], map),
        (4.., planes) => with_scratch(
            #[inline(always)]
            |tiles: &mut [u8; 2 * TILE_LEN]| {
                let (mut sorted, mut spare) = tiles.split_at_mut(TILE_LEN);
                let starts = (done..).step_by(TILE_LEN / T::WIDTH);
                for (tile, start) in elements.chunks(TILE_LEN).zip(starts) {
                    let len = tile.len() / T::WIDTH * L::WIDTH;
                    let (low, high) = sorted[..len].split_at_mut(len / 2);
                    halve(tile, low, high, map);
                    if L::WIDTH == 8 {
                        for (from, to) in
                            sorted[..len].chunks(len / 2).zip(spare.chunks_mut(len / 2))
                        {
                            let (low, high) = to.split_at_mut(len / 4);
                            halve::<u32, u32>(from, low, high, identity);
                        }
                        swap(&mut sorted, &mut spare);
                    }
                    let pairs = sorted[..len].chunks(len / L::WIDTH * 2);
                    for (from, [low, high]) in pairs.zip(planes.as_chunks_mut().0) {
                        halve::<u16, u16>(from, &mut low[start..], &mut high[start..], identity);
                    }
                }
            },
        ),
        _ => unreachable!("each live byte has its plane"),
    }
}

/// Undoes [`split`].
pub(crate) fn join(
    backend: Backend,
    width: usize,
    mapping: Mapping,
    planes: &[&[u8]],
    elements: &mut [u8],
) {
    fn of<T: Element, L: Element>(
        backend: Backend,
        mapping: Mapping,
        planes: &[&[u8]],
        elements: &mut [u8],
    ) {
        dispatch!(backend, |simd| with_mapping!(undo mapping, T, |unmap| {
            let done = zip_steps::<_, _, T, L>(simd, planes, elements, unmap);
            join_with::<T, L>(planes, done, elements, unmap)
        }));
    }
    for_live_planes!(width, planes.len(), of)(backend, mapping, planes, elements);
}

/// Joins the elements from `done` on.
#[inline(always)]
fn join_with<T: Element, L: Element>(
    planes: &[&[u8]],
    done: usize,
    elements: &mut [u8],
    unmap: impl Fn(T) -> T,
) {
    let elements = &mut T::slice_mut(elements)[done..];
    let mut exact: [&[u8]; MAX_WIDTH] = [&[]; _];
    for place in 0..L::WIDTH {
        exact[place] = &planes[place][done..][..elements.len()];
    }
    for (at, element) in elements.iter_mut().enumerate() {
        let mut joined = T::of(0);
        for (place, plane) in exact[..L::WIDTH].iter().enumerate() {
            // SAFETY: each of these planes was just cut to as many bytes as there are elements.
            joined = joined.with_byte(unsafe { *plane.get_unchecked(at) }, place);
        }
        *element = unmap(joined).store();
    }
}
