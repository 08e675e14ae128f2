//! Byte planes: byte `p` of every element is gathered in plane `p`.
//!
//! Moving the even bytes in front of the odd ones sorts them by the lowest bit of their position, so
//! doing that once for each bit of the width sorts them into planes. The compiler turns this one step
//! into the packs of any CPU, which it does not do for wider strides.

use super::element::{Element, for_width};
use crate::kernel::cpu::{Backend, Simd, dispatch};
use core::mem::swap;

pub(crate) const MAX_WIDTH: usize = 8;

/// The steps work through this many bytes at a time, which stay in the first-level cache.
const TILE_LEN: usize = 2048;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Tile([u8; TILE_LEN]);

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
        dispatch!(backend, |simd| split_tiles::<T>(mapping, elements, planes));
    }
    for_width!(width, of)(backend, mapping, elements, &mut planes[..elements.len()]);
}

#[inline(always)]
fn split_tiles<T: Element>(mapping: Mapping, elements: &[u8], planes: &mut [u8]) {
    if T::WIDTH == 1 {
        return map::<T>(mapping, elements, planes);
    }
    let count = elements.len() / T::WIDTH;
    let (low, high) = planes.split_at_mut(elements.len() / 2);
    let [Tile(sorted), Tile(spare)] = &mut [Tile([0; TILE_LEN]); 2];
    let (mut sorted, mut spare) = (sorted, spare);
    for (tile, start) in elements.chunks(TILE_LEN).zip((0..).step_by(TILE_LEN / T::WIDTH)) {
        let len = tile.len();
        map::<T>(mapping, tile, sorted);
        for _ in 1..T::WIDTH.ilog2() {
            let (even, odd) = spare[..len].split_at_mut(len / 2);
            unzip(&sorted[..len], even, odd);
            swap(&mut sorted, &mut spare);
        }
        for (plane, pairs) in sorted[..len].chunks(len / T::WIDTH * 2).enumerate() {
            let at = plane * count + start;
            unzip(pairs, &mut low[at..], &mut high[at..]);
        }
    }
}

#[inline(always)]
fn map<T: Element>(mapping: Mapping, from: &[u8], to: &mut [u8]) {
    let pairs = T::slice(from).iter().zip(T::slice_mut(to));
    match mapping {
        Mapping::Rotate(left) => pairs.for_each(
            #[inline(always)]
            |(&from, to)| *to = T::load(from).rotated(left).store(),
        ),
        Mapping::Zigzag(centre) => {
            pairs.for_each(
                #[inline(always)]
                |(&from, to)| *to = T::load(from).minus(T::of(centre)).zigzag().store(),
            );
        }
    }
}

#[inline(always)]
fn unzip(pairs: &[u8], even: &mut [u8], odd: &mut [u8]) {
    for ((&pair, even), odd) in pairs.as_chunks().0.iter().zip(even).zip(odd) {
        let pair = u16::from_le_bytes(pair);
        (*even, *odd) = (pair as u8, (pair >> 8) as u8);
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
