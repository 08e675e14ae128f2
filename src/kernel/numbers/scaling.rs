//! Numbers as counts of a step, for integers and for floats, and reversing their bytes.

use super::element::{Element, for_width};
use super::mapping::{change, change_into};
use crate::kernel::cpu::{Backend, Simd, dispatch};

/// Writes each of `elements` to `out` with its bytes reversed.
pub(crate) fn swap_into(backend: Backend, width: usize, elements: &[u8], out: &mut [u8]) {
    fn of<T: Element>(backend: Backend, elements: &[u8], out: &mut [u8]) {
        dispatch!(backend, |simd| change_into(elements, out, T::swapped));
    }
    for_width!(width, of)(backend, elements, out);
}

/// Writes to `counts` how many steps each element lies above the offset. The step is not zero.
pub(crate) fn count_steps(
    backend: Backend,
    width: usize,
    (step, offset): (u64, u64),
    elements: &[u8],
    counts: &mut [u8],
) {
    fn of<T: Element>(
        backend: Backend,
        [inverse, offset]: [u64; 2],
        twos: u32,
        elements: &[u8],
        counts: &mut [u8],
    ) {
        dispatch!(backend, |simd| change_into(
            elements,
            counts,
            #[inline(always)]
            |element: T| {
                element.minus(T::of(offset)).times(T::of(inverse)).rotated(twos.wrapping_neg())
            }
        ));
    }
    let (twos, odd) = (step.trailing_zeros(), step >> step.trailing_zeros());
    // An odd number is its own inverse in three bits, and each of Newton's steps doubles those.
    let inverse = (0..5)
        .fold(odd, |inverse, _| inverse.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(inverse))));
    for_width!(width, of)(backend, [inverse, offset], twos, elements, counts);
}

/// Undoes [`count_steps`], in place.
pub(crate) fn take_steps(
    backend: Backend,
    width: usize,
    (step, offset): (u64, u64),
    counts: &mut [u8],
) {
    fn of<T: Element>(backend: Backend, [odd, offset]: [u64; 2], twos: u32, counts: &mut [u8]) {
        dispatch!(backend, |simd| change(
            counts,
            #[inline(always)]
            |count: T| { count.rotated(twos).times(T::of(odd)).plus(T::of(offset)) }
        ));
    }
    let twos = step.trailing_zeros();
    for_width!(width, of)(backend, [step >> twos, offset], twos, counts);
}

/// What float a count stands for: `count / factor + offset`, or with a product.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Formula {
    pub(crate) multiplies: bool,
    pub(crate) factor: f64,
    pub(crate) offset: f64,
}

/// Adding this to a small float rounds it to an integer, which the low bits of the sum then hold. Unlike
/// a conversion to 64 bits, that has a vector instruction on every CPU.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// An element that is a float's bits, or a count.
trait Float: Element {
    /// Counts are below this, and above its negative.
    const LIMIT: f64;
    fn value(self) -> f64;
    fn nearest(value: f64) -> Self;
    fn count(self) -> f64;
}

impl Float for u32 {
    const LIMIT: f64 = i32::MAX as f64;

    #[inline(always)]
    fn value(self) -> f64 {
        f32::from_bits(self).into()
    }

    #[inline(always)]
    fn nearest(value: f64) -> Self {
        (value as f32).to_bits()
    }

    #[inline(always)]
    fn count(self) -> f64 {
        (self as i32).into()
    }
}

impl Float for u64 {
    const LIMIT: f64 = (1u64 << 50) as f64;

    #[inline(always)]
    fn value(self) -> f64 {
        f64::from_bits(self)
    }

    #[inline(always)]
    fn nearest(value: f64) -> Self {
        value.to_bits()
    }

    /// The low 52 bits, as a signed number.
    #[inline(always)]
    fn count(self) -> f64 {
        f64::from_bits(self & ((1 << 52) - 1) ^ ROUNDER.to_bits()) - ROUNDER
    }
}

impl Formula {
    #[inline(always)]
    fn float<T: Float, const MULTIPLIES: bool>(self, count: T) -> T {
        T::nearest(
            if MULTIPLIES { count.count() * self.factor } else { count.count() / self.factor }
                + self.offset,
        )
    }

    /// The nearest count, or zero if there is none, and what its float lacks.
    #[inline(always)]
    fn split<T: Float, const MULTIPLIES: bool>(self, element: T) -> (T, T) {
        let steps = (element.value() - self.offset)
            * if MULTIPLIES { 1.0 / self.factor } else { self.factor };
        let rounded = if steps.abs() < T::LIMIT { steps } else { 0.0 } + ROUNDER;
        let count = T::of(rounded.to_bits().wrapping_sub(ROUNDER.to_bits()));
        (count, element.minus(self.float::<T, MULTIPLIES>(count)))
    }
}

/// The instance of a generic function for floats of `$width` bytes, and for the formula's operation.
macro_rules! for_formula {
    ($width:expr, $formula:expr, $function:ident) => {
        match ($width, $formula.multiplies) {
            (4, false) => $function::<u32, false>,
            (4, true) => $function::<u32, true>,
            (_, false) => $function::<u64, false>,
            (_, true) => $function::<u64, true>,
        }
    };
}

/// The correction for one element of 4 or 8 bytes.
pub(crate) fn correction(width: usize, formula: Formula, element: u64) -> i64 {
    fn of<T: Float, const MULTIPLIES: bool>(formula: Formula, element: u64) -> i64 {
        let spare_bits = 64 - 8 * T::WIDTH;
        (formula.split::<T, MULTIPLIES>(T::of(element)).1.into() << spare_bits) as i64 >> spare_bits
    }
    for_formula!(width, formula, of)(formula, element)
}

/// Writes each element's count, and the correction that makes its float exact.
pub(crate) fn scale(
    backend: Backend,
    width: usize,
    formula: Formula,
    elements: &[u8],
    counts: &mut [u8],
    corrections: &mut [u8],
) {
    fn of<T: Float, const MULTIPLIES: bool>(
        backend: Backend,
        formula: Formula,
        elements: &[u8],
        counts: &mut [u8],
        corrections: &mut [u8],
    ) {
        let outputs = T::slice_mut(counts).iter_mut().zip(T::slice_mut(corrections));
        dispatch!(backend, |simd| for (&element, (count, correction)) in
            T::slice(elements).iter().zip(outputs)
        {
            let split = formula.split::<T, MULTIPLIES>(T::load(element));
            (*count, *correction) = (split.0.store(), split.1.store());
        });
    }
    for_formula!(width, formula, of)(backend, formula, elements, counts, corrections);
}

/// Undoes [`scale`], in the place of the counts.
pub(crate) fn unscale(
    backend: Backend,
    width: usize,
    formula: Formula,
    corrections: &[u8],
    counts: &mut [u8],
) {
    fn of<T: Float, const MULTIPLIES: bool>(
        backend: Backend,
        formula: Formula,
        corrections: &[u8],
        counts: &mut [u8],
    ) {
        dispatch!(backend, |simd| for (count, &correction) in
            T::slice_mut(counts).iter_mut().zip(T::slice(corrections))
        {
            *count =
                formula.float::<T, MULTIPLIES>(T::load(*count)).plus(T::load(correction)).store();
        });
    }
    for_formula!(width, formula, of)(backend, formula, corrections, counts);
}
