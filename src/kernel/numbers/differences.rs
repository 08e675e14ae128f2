//! Passes that change elements in place: differences at a lag, and their running sum.
//!
//! A running sum at a short lag makes each element wait for the last. But adding to each element the
//! three that lie 1, 2 and 3 lags before it, which waits for nothing, leaves a sum at four times the lag:
//!
//! ```text
//! differences  a  b    c      d        e        f        …
//! widened      a  a+b  a+b+c  a+b+c+d  b+c+d+e  c+d+e+f  …     add the element 4 back to finish
//! ```
//!
//! That is repeated until the lag is longer than a vector.

use super::element::{Element, for_width};
use super::mapping::change;
use super::shortcuts::Shortcuts;
use crate::kernel::cpu::{Backend, MAX_STEP, Simd, dispatch};

/// A load this far behind an unaligned store no longer waits for it.
const SETTLED: usize = 8 * MAX_STEP;

/// Adds `amount` to each of a few elements.
pub(crate) fn add(width: usize, amount: u64, elements: &mut [u8]) {
    fn of<T: Element>(amount: u64, elements: &mut [u8]) {
        change(elements, |element: T| element.plus(T::of(amount)));
    }
    for_width!(width, of)(amount, elements);
}

/// Adds to each of `elements` the one at its place in `amounts`, which has at least as many.
pub(crate) fn add_each(backend: Backend, width: usize, amounts: &[u8], elements: &mut [u8]) {
    fn of<T: Element>(backend: Backend, amounts: &[u8], elements: &mut [u8]) {
        dispatch!(backend, |simd| combine(elements, amounts, T::plus));
    }
    if !elements.is_empty() {
        for_width!(width, of)(backend, &amounts[..elements.len()], elements);
    }
}

/// Subtracts from each element the one `lag` before it, if there is one. `lag` is not zero.
pub(crate) fn difference(backend: Backend, width: usize, lag: usize, elements: &mut [u8]) {
    fn of<T: Element>(backend: Backend, lag: usize, elements: &mut [u8]) {
        dispatch!(backend, |simd| backwards::<_, T, 1>(simd, lag * T::WIDTH, elements, T::minus));
    }
    for_width!(width, of)(backend, lag, elements);
}

/// As [`difference`], from `elements` to `out`, which is as long.
pub(crate) fn difference_into(
    backend: Backend,
    width: usize,
    lag: usize,
    elements: &[u8],
    out: &mut [u8],
) {
    fn of<T: Element>(backend: Backend, earlier: &[u8], later: &[u8], out: &mut [u8]) {
        let pairs = T::slice(earlier).iter().zip(T::slice(later));
        dispatch!(backend, |simd| for ((&earlier, &later), to) in pairs.zip(T::slice_mut(out)) {
            *to = T::load(later).minus(T::load(earlier)).store();
        });
    }
    let (first, later) = elements.split_at(elements.len().min(lag * width));
    let (front, rest) = out.split_at_mut(first.len());
    front.copy_from_slice(first);
    for_width!(width, of)(backend, elements, later, rest);
}

/// Undoes [`difference`].
pub(crate) fn accumulate(backend: Backend, width: usize, lag: usize, elements: &mut [u8]) {
    fn of<T: Element>(backend: Backend, lag: usize, elements: &mut [u8]) {
        dispatch!(backend, |simd| running_sum::<_, T>(simd, lag * T::WIDTH, elements));
    }
    for_width!(width, of)(backend, lag, elements);
}

#[inline(always)]
fn running_sum<const STEP: usize, T: Element>(
    simd: impl Shortcuts<STEP>,
    mut distance: usize,
    bytes: &mut [u8],
) {
    assert!(distance != 0);
    let done = simd.sum_in_registers::<T>(distance, bytes);
    if done != 0 {
        (done..bytes.len())
            .step_by(T::WIDTH)
            .for_each(|at| combine_one(bytes, at, distance, T::plus));
        return;
    }
    // Wide elements are few enough to take one by one.
    if distance == T::WIDTH && T::WIDTH >= 4 {
        let mut sum = T::of(0);
        for element in T::slice_mut(bytes) {
            sum = sum.plus(T::load(*element));
            *element = sum.store();
        }
        return;
    }
    while distance < SETTLED && !distance.is_multiple_of(STEP) {
        backwards::<STEP, T, 3>(simd, distance, bytes, T::plus);
        distance *= 4;
    }
    let mut at = distance;
    while at + STEP <= bytes.len() {
        let mut step = *step_at::<STEP>(bytes, at);
        combine::<T>(&mut step, step_at::<STEP>(bytes, at - distance), T::plus);
        bytes[at..][..STEP].copy_from_slice(&step);
        at += STEP;
    }
    for at in (at..bytes.len()).step_by(T::WIDTH) {
        combine_one(bytes, at, distance, T::plus);
    }
}

/// Combines each element with those 1 to `TAPS` times `distance` bytes before it. It starts at the end,
/// so that those are still as they were.
#[inline(always)]
fn backwards<const STEP: usize, T: Element, const TAPS: usize>(
    _: impl Simd<STEP>,
    distance: usize,
    bytes: &mut [u8],
    operation: impl Fn(T, T) -> T + Copy,
) {
    let (reach, mut end) = (TAPS * distance, bytes.len());
    // The odd elements at the end go first, so that the steps lie as those of the other passes do.
    let one_by_one = |bytes: &mut [u8], start: usize, end: usize| {
        for at in (start.max(distance)..end).step_by(T::WIDTH).rev() {
            for tap in (1..=TAPS).take_while(|tap| tap * distance <= at) {
                combine_one(bytes, at, tap * distance, operation);
            }
        }
    };
    one_by_one(bytes, end - end % STEP, end);
    end -= end % STEP;
    while end >= reach + STEP {
        let window = &mut bytes[end - STEP - reach..end];
        let mut step = *step_at::<STEP>(window, reach);
        for tap in 0..TAPS {
            combine::<T>(&mut step, step_at::<STEP>(window, tap * distance), operation);
        }
        window[reach..].copy_from_slice(&step);
        end -= STEP;
    }
    one_by_one(bytes, 0, end);
}

#[inline(always)]
fn step_at<const STEP: usize>(bytes: &[u8], at: usize) -> &[u8; STEP] {
    bytes[at..].first_chunk().expect("the step lies within the elements")
}

#[inline(always)]
fn combine<T: Element>(into: &mut [u8], other: &[u8], operation: impl Fn(T, T) -> T) {
    for (into, &other) in T::slice_mut(into).iter_mut().zip(T::slice(other)) {
        *into = operation(T::load(*into), T::load(other)).store();
    }
}

#[inline(always)]
fn combine_one<T: Element>(
    bytes: &mut [u8],
    at: usize,
    distance: usize,
    operation: impl Fn(T, T) -> T,
) {
    let (before, own) = bytes.split_at_mut(at);
    combine(&mut own[..T::WIDTH], &before[at - distance..][..T::WIDTH], operation);
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::{vec, vec::Vec};

    #[test]
    fn both_differences_agree_and_are_undone_even_at_a_lag_past_the_end() {
        let mut rng = fastrand::Rng::with_seed(1);
        let elements = Vec::from_iter((0..200).map(|_| rng.u8(..)));
        for (backend, width) in Backend::available().flat_map(|b| [1, 2, 4, 8].map(|w| (b, w))) {
            for lag in 1..elements.len() / width + 3 {
                let (mut in_place, mut copied) = (elements.clone(), vec![0; elements.len()]);
                difference(backend, width, lag, &mut in_place);
                difference_into(backend, width, lag, &elements, &mut copied);
                assert_eq!(copied, in_place);
                accumulate(backend, width, lag, &mut copied);
                assert_eq!(copied, elements);
            }
        }
    }
}
