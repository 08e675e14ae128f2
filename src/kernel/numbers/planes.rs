//! Byte planes: byte `p` of every element is gathered in plane `p`. Small numbers have planes of zeros at
//! the top, so only the *live* planes below those are moved: 1, 2, 4 or 8 of them.
//!
//! In the shared loop, elements are cut in halves, and those again, until they are bytes. The compiler turns
//! this one step into the packs of any CPU, which it does not do for wider strides.

use super::element::{Element, for_width};
use super::mapping::{Mapping, change_into, with_mapping};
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
            split_with(elements, planes, #[inline(always)] |x: T| L::of(map(x).into()))
        }));
    }
    assert!(planes.iter().all(|plane| plane.len() >= elements.len() / width));
    for_live_planes!(width, planes.len(), of)(backend, mapping, elements, planes);
}

#[inline(always)]
fn split_with<T: Element, L: Element>(
    elements: &[u8],
    planes: &mut [&mut [u8]],
    map: impl Fn(T) -> L + Copy,
) {
    match (L::WIDTH, planes) {
        (1, [plane]) => change_into(elements, plane, map),
        (2, [low, high]) => halve(elements, low, high, map),
        (4.., planes) => with_scratch(
            #[inline(always)]
            |tiles: &mut [u8; 2 * TILE_LEN]| {
                let (mut sorted, mut spare) = tiles.split_at_mut(TILE_LEN);
                let starts = (0..).step_by(TILE_LEN / T::WIDTH);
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

/// Writes the low half of each mapped element to `low`, and the other to `high`.
#[inline(always)]
fn halve<T: Element, L: Element>(
    elements: &[u8],
    low: &mut [u8],
    high: &mut [u8],
    map: impl Fn(T) -> L,
) {
    let halves = L::Half::slice_mut(low).iter_mut().zip(L::Half::slice_mut(high));
    for (&element, (low, high)) in T::slice(elements).iter().zip(halves) {
        let halves = map(T::load(element)).halves();
        (*low, *high) = (halves.0.store(), halves.1.store());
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
            join_with::<T, L>(planes, elements, unmap)
        }));
    }
    for_live_planes!(width, planes.len(), of)(backend, mapping, planes, elements);
}

#[inline(always)]
fn join_with<T: Element, L: Element>(
    planes: &[&[u8]],
    elements: &mut [u8],
    unmap: impl Fn(T) -> T,
) {
    let elements = T::slice_mut(elements);
    let mut exact: [&[u8]; MAX_WIDTH] = [&[]; _];
    for place in 0..L::WIDTH {
        exact[place] = &planes[place][..elements.len()];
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
