//! Passes that change elements in place: differences at a lag, and their running sum.
//!
//! A running sum makes each element wait for the one a lag before it. Below a vector's length, it is taken
//! within registers, in as many rounds as it takes to double the lag up to that. From there on, each *row* of
//! one lag is added to the next, a vector at a time.

use super::element::{Element, for_width};
use super::mapping::{change, combine};
use super::shortcuts::{LANE, Shortcuts};
use crate::kernel::cpu::{Backend, MAX_STEP, Simd, dispatch};

/// A load this far behind the stores that it straddles no longer waits for them.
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
        dispatch!(backend, |simd| subtract_backwards::<_, T>(simd, lag * T::WIDTH, elements));
    }
    for_width!(width, of)(backend, lag, elements);
}

/// Writes each of `later` less the one at its place in `earlier`, which has at least as many, to `out`.
pub(crate) fn subtract_into(
    backend: Backend,
    width: usize,
    earlier: &[u8],
    later: &[u8],
    out: &mut [u8],
) {
    fn of<T: Element>(backend: Backend, earlier: &[u8], later: &[u8], out: &mut [u8]) {
        let pairs = T::slice(earlier).iter().zip(T::slice(later));
        dispatch!(backend, |simd| for ((&earlier, &later), to) in pairs.zip(T::slice_mut(out)) {
            *to = T::load(later).minus(T::load(earlier)).store();
        });
    }
    for_width!(width, of)(backend, earlier, later, out);
}

/// As [`difference`], from `elements` to `out`, which is as long.
pub(crate) fn difference_into(
    backend: Backend,
    width: usize,
    lag: usize,
    elements: &[u8],
    out: &mut [u8],
) {
    let first = elements.len().min(lag * width);
    // The stores of the long loop then begin on a cache line, as `out` does.
    let aligned = elements.len().min(first.next_multiple_of(MAX_STEP));
    out[..first].copy_from_slice(&elements[..first]);
    for range in [first..aligned, aligned..elements.len()] {
        subtract_into(
            backend,
            width,
            &elements[range.start - first..],
            &elements[range.clone()],
            &mut out[range],
        );
    }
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
    distance: usize,
    bytes: &mut [u8],
) {
    assert!(distance != 0);
    let done = match simd.sum_in_registers::<T>(distance, bytes) {
        0 if distance >= SETTLED => sum_steps::<STEP, T>(distance, bytes),
        0 if distance >= STEP => sum_rows::<STEP, T>(distance, bytes),
        0 if distance >= LANE => sum_rows::<LANE, T>(distance, bytes),
        done => done,
    };
    let mut at = done.max(distance);
    if distance == T::WIDTH && at <= bytes.len() {
        // Through a register, a sum need not wait for the store of the last.
        let mut sum = T::of(0);
        for element in T::slice_mut(&mut bytes[at - distance..]) {
            sum = sum.plus(T::load(*element));
            *element = sum.store();
        }
        return;
    }
    while at < bytes.len() {
        let len = if distance < LANE { T::WIDTH } else { distance.min(bytes.len() - at) };
        let (before, own) = bytes.split_at_mut(at);
        combine(&mut own[..len], &before[at - distance..][..len], T::plus);
        at += len;
    }
}

/// Sums up to the last whole step, with each store in its place in a cache line. Returns the bytes done.
#[inline(always)]
fn sum_steps<const STEP: usize, T: Element>(distance: usize, bytes: &mut [u8]) -> usize {
    let (first, end) = (distance.next_multiple_of(STEP), bytes.len() - bytes.len() % STEP);
    if first >= end {
        return 0;
    }
    let (front, odd) = bytes[..first].split_at_mut(distance);
    combine(odd, &front[..odd.len()], T::plus);
    for at in (first..end).step_by(STEP) {
        let window = &mut bytes[at - distance..at + STEP];
        let mut step = *step_at::<STEP>(window, distance);
        combine(&mut step, step_at::<STEP>(window, 0), T::plus);
        window[distance..].copy_from_slice(&step);
    }
    end
}

/// Sums the whole rows of `distance` bytes, which is at least `N`, and returns their length.
///
/// A row's last vector ends with it, and so overlaps the one before. It is stored first and carried in a
/// register, so that every load matches one earlier store exactly, and need not wait for it to retire.
#[inline(always)]
fn sum_rows<const N: usize, T: Element>(distance: usize, bytes: &mut [u8]) -> usize {
    let mut rows = bytes.chunks_exact_mut(distance);
    let Some(mut above) = rows.next() else { return 0 };
    let (mut first, mut last, mut done) =
        (*step_at::<N>(above, 0), *step_at::<N>(above, distance - N), distance);
    for row in rows {
        combine(&mut first, step_at::<N>(row, 0), T::plus);
        combine(&mut last, step_at::<N>(row, distance - N), T::plus);
        let whole = (distance - 1) / N;
        // The last of these is read before the row's end is written over it.
        let mut overlapped = first;
        if whole > 1 {
            overlapped = *step_at::<N>(above, (whole - 1) * N);
            combine(&mut overlapped, step_at::<N>(row, (whole - 1) * N), T::plus);
            let middle = N..(whole - 1) * N;
            let steps = row[middle.clone()]
                .as_chunks_mut::<N>()
                .0
                .iter_mut()
                .zip(above[middle].as_chunks::<N>().0);
            for (step, above) in steps {
                let mut sum = *step;
                combine(&mut sum, above, T::plus);
                *step = sum;
            }
        }
        row[distance - N..].copy_from_slice(&last);
        row[..N].copy_from_slice(&first);
        row[whole.saturating_sub(1) * N..][..N].copy_from_slice(&overlapped);
        (above, done) = (row, done + distance);
    }
    done
}

/// Subtracts from each element the one `distance` bytes before it. It starts at the end, so that those are
/// still as they were.
#[inline(always)]
fn subtract_backwards<const STEP: usize, T: Element>(
    _: impl Simd<STEP>,
    distance: usize,
    bytes: &mut [u8],
) {
    let one_by_one = |bytes: &mut [u8], start: usize, end: usize| {
        for at in (start.max(distance)..end).step_by(T::WIDTH).rev() {
            let (before, own) = bytes.split_at_mut(at);
            combine(&mut own[..T::WIDTH], &before[at - distance..][..T::WIDTH], T::minus);
        }
    };
    // The odd elements at the end go first, so that the steps lie as those of the other passes do.
    let mut end = bytes.len() - bytes.len() % STEP;
    one_by_one(bytes, end, bytes.len());
    while end >= distance + STEP {
        let window = &mut bytes[end - STEP - distance..end];
        let mut step = *step_at::<STEP>(window, distance);
        combine(&mut step, step_at::<STEP>(window, 0), T::minus);
        window[distance..].copy_from_slice(&step);
        end -= STEP;
    }
    one_by_one(bytes, 0, end);
}

#[inline(always)]
fn step_at<const STEP: usize>(bytes: &[u8], at: usize) -> &[u8; STEP] {
    bytes[at..].first_chunk().expect("the step lies within the elements")
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::{vec, vec::Vec};

    #[test]
    fn both_differences_agree_and_are_undone_even_at_a_lag_past_the_end() {
        let mut rng = fastrand::Rng::with_seed(1);
        let elements = Vec::from_iter((0..1400).map(|_| rng.u8(..)));
        for (backend, width) in Backend::available().flat_map(|b| [1, 2, 4, 8].map(|w| (b, w))) {
            for lag in
                (1..elements.len() / width + 3).filter(|lag| lag * width < 200 || lag % 7 == 0)
            {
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
