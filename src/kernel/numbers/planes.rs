//! Byte planes: byte `p` of every element is gathered in plane `p`.
//!
//! Elements are cut in halves, and those again, until they are bytes. The compiler turns this one step
//! into the packs of any CPU, which it does not do for wider strides.

use super::element::{Element, for_width};
use crate::kernel::cpu::{Backend, Simd, dispatch};
use crate::kernel::support::with_scratch;
use core::{convert::identity, mem::swap};

pub(crate) const MAX_WIDTH: usize = 8;

/// The steps work through this many bytes at a time, which stay in the first-level cache.
const TILE_LEN: usize = 2048;

/// The last thing done to each element before it is split. It costs no pass of its own.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Mapping {
    /// Left, by this many bits.
    Rotate(u32),
    /// Less this centre, and then zigzagged.
    Zigzag(u64),
}

/// Writes the planes of `elements`, one after another, to `planes`, which is as long.
pub(crate) fn split(
    backend: Backend,
    width: usize,
    mapping: Mapping,
    elements: &[u8],
    planes: &mut [u8],
) {
    fn of<T: Element>(backend: Backend, mapping: Mapping, elements: &[u8], planes: &mut [u8]) {
        dispatch!(backend, |simd| match mapping {
            Mapping::Rotate(left) => split_with(
                elements,
                planes,
                #[inline(always)]
                |x: T| x.rotated(left)
            ),
            Mapping::Zigzag(centre) => split_with(
                elements,
                planes,
                #[inline(always)]
                |x: T| x.minus(T::of(centre)).zigzag()
            ),
        });
    }
    for_width!(width, of)(backend, mapping, elements, &mut planes[..elements.len()]);
}

#[inline(always)]
fn split_with<T: Element>(elements: &[u8], planes: &mut [u8], map: impl Fn(T) -> T + Copy) {
    let count = elements.len() / T::WIDTH;
    if T::WIDTH == 1 {
        for (&element, to) in T::slice(elements).iter().zip(T::slice_mut(planes)) {
            *to = map(T::load(element)).store();
        }
        return;
    }
    if T::WIDTH == 2 {
        let (low, high) = planes.split_at_mut(count);
        return halve(elements, low, high, map);
    }
    with_scratch(
        #[inline(always)]
        |tiles: &mut [u8; 2 * TILE_LEN]| {
            let (mut sorted, mut spare) = tiles.split_at_mut(TILE_LEN);
            for (tile, start) in elements.chunks(TILE_LEN).zip((0..).step_by(TILE_LEN / T::WIDTH)) {
                let (len, half) = (tile.len(), tile.len() / 2);
                let (low, high) = sorted[..len].split_at_mut(half);
                halve(tile, low, high, map);
                if T::WIDTH == 8 {
                    for (from, to) in sorted[..len].chunks(half).zip(spare.chunks_mut(half)) {
                        let (low, high) = to.split_at_mut(half / 2);
                        halve::<u32>(from, low, high, identity);
                    }
                    swap(&mut sorted, &mut spare);
                }
                let pairs = sorted[..len].chunks(len / T::WIDTH * 2);
                for (from, two_planes) in pairs.zip(planes.chunks_mut(2 * count)) {
                    let (low, high) = two_planes.split_at_mut(count);
                    halve::<u16>(from, &mut low[start..], &mut high[start..], identity);
                }
            }
        },
    );
}

/// Writes the low half of each mapped element to `low`, and the other to `high`.
#[inline(always)]
fn halve<T: Element>(elements: &[u8], low: &mut [u8], high: &mut [u8], map: impl Fn(T) -> T) {
    let halves = T::Half::slice_mut(low).iter_mut().zip(T::Half::slice_mut(high));
    for (&element, (low, high)) in T::slice(elements).iter().zip(halves) {
        let halves = map(T::load(element)).halves();
        (*low, *high) = (halves.0.store(), halves.1.store());
    }
}

/// Undoes [`split`]. There are as many `planes` as an element has bytes, and they may lie anywhere.
pub(crate) fn join(backend: Backend, planes: &[&[u8]], mapping: Mapping, elements: &mut [u8]) {
    fn of<T: Element>(backend: Backend, planes: &[&[u8]], mapping: Mapping, elements: &mut [u8]) {
        dispatch!(backend, |simd| match mapping {
            Mapping::Rotate(left) => join_with(
                planes,
                elements,
                #[inline(always)]
                |x: T| x.rotated(left.wrapping_neg())
            ),
            Mapping::Zigzag(centre) => join_with(
                planes,
                elements,
                #[inline(always)]
                |x: T| x.unzigzag().plus(T::of(centre))
            ),
        });
    }
    for_width!(planes.len(), of)(backend, planes, mapping, elements);
}

#[inline(always)]
fn join_with<T: Element>(planes: &[&[u8]], elements: &mut [u8], unmap: impl Fn(T) -> T) {
    let elements = T::slice_mut(elements);
    let mut exact: [&[u8]; MAX_WIDTH] = [&[]; _];
    for place in 0..T::WIDTH {
        exact[place] = &planes[place][..elements.len()];
    }
    for (at, element) in elements.iter_mut().enumerate() {
        let mut joined = T::of(0);
        for (place, plane) in exact[..T::WIDTH].iter().enumerate() {
            // SAFETY: each of these planes was just cut to as many bytes as there are elements.
            joined = joined.with_byte(unsafe { *plane.get_unchecked(at) }, place);
        }
        *element = unmap(joined).store();
    }
}
