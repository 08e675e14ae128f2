//! What is done to each element by itself, on its way into planes or into another pass.

use super::element::{Element, for_width};
use crate::kernel::cpu::{Backend, Simd, dispatch};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mapping {
    /// Left, by this many bits.
    Rotate(u32),
    /// Less this centre, and then zigzagged.
    Zigzag(u64),
}

impl Mapping {
    pub(crate) const NONE: Self = Self::Rotate(0);
}

/// Evaluates `$body` with `$map` bound to a function on elements of `$type` that does the mapping, or that
/// undoes it. Each kind gets a copy of `$body`, so its loop has no branch.
macro_rules! with_mapping {
    (do $mapping:expr, $type:ty, |$map:ident| $body:expr) => {
        with_mapping!($mapping, $type, $map, $body, |x, left| x.rotated(left), |centre| x
            .minus(centre)
            .zigzag())
    };
    (undo $mapping:expr, $type:ty, |$map:ident| $body:expr) => {
        with_mapping!(
            $mapping,
            $type,
            $map,
            $body,
            |x, left| x.rotated(left.wrapping_neg()),
            |centre| x.unzigzag().plus(centre)
        )
    };
    ($mapping:expr, $type:ty, $map:ident, $body:expr, |$x:ident, $left:ident| $rotate:expr, |$centre:ident| $zigzag:expr) => {
        match $mapping {
            Mapping::Rotate($left) => {
                let $map = core::convert::identity(
                    #[inline(always)]
                    move |$x: $type| $rotate,
                );
                $body
            }
            Mapping::Zigzag(centre) => {
                let $centre = <$type>::of(centre);
                let $map = core::convert::identity(
                    #[inline(always)]
                    move |$x: $type| $zigzag,
                );
                $body
            }
        }
    };
}
pub(super) use with_mapping;

/// Writes the mapped `elements` to `out`, which is as long.
pub(crate) fn map(
    backend: Backend,
    width: usize,
    mapping: Mapping,
    elements: &[u8],
    out: &mut [u8],
) {
    fn of<T: Element>(backend: Backend, mapping: Mapping, elements: &[u8], out: &mut [u8]) {
        dispatch!(
            backend,
            |simd| with_mapping!(do mapping, T, |map| change_into(elements, out, map))
        );
    }
    for_width!(width, of)(backend, mapping, elements, out);
}

/// Undoes [`map`], in place.
pub(crate) fn unmap(backend: Backend, width: usize, mapping: Mapping, elements: &mut [u8]) {
    fn of<T: Element>(backend: Backend, mapping: Mapping, elements: &mut [u8]) {
        dispatch!(backend, |simd| with_mapping!(undo mapping, T, |unmap| change(elements, unmap)));
    }
    if mapping != Mapping::NONE {
        for_width!(width, of)(backend, mapping, elements);
    }
}

#[inline(always)]
pub(super) fn change<T: Element>(elements: &mut [u8], map: impl Fn(T) -> T) {
    for element in T::slice_mut(elements) {
        *element = map(T::load(*element)).store();
    }
}

#[inline(always)]
pub(super) fn change_into<T: Element, U: Element>(
    elements: &[u8],
    out: &mut [u8],
    map: impl Fn(T) -> U,
) {
    for (&element, to) in T::slice(elements).iter().zip(U::slice_mut(out)) {
        *to = map(T::load(element)).store();
    }
}

/// Combines each element of `into` with the one at its place in `other`.
#[inline(always)]
pub(super) fn combine<T: Element>(into: &mut [u8], other: &[u8], operation: impl Fn(T, T) -> T) {
    for (into, &other) in T::slice_mut(into).iter_mut().zip(T::slice(other)) {
        *into = operation(T::load(*into), T::load(other)).store();
    }
}

/// Writes the low half of each mapped element to `low`, and the other to `high`.
#[inline(always)]
pub(super) fn halve<T: Element, L: Element>(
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
