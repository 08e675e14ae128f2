//! Decoding a branch of a pivot tree: merging its two children as its bitmap says.
//!
//! ```text
//! zeros   a  b  c  d  e | f …      moves on by 5
//!         │  └──┐  …
//! bitmap  0  1  0  0  1  1  0  0
//! out     a  X  b  c  Y  Z  d  e
//!         ┌──┘  …
//! ones    X  Y  Z | W …            moves on by 3, the ones in the bitmap
//! ```
//!
//! A shuffle moves bytes only within a lane of 16. So on such CPUs, a child's *window* is placed with
//! its centre between the bytes for the two lanes, and one load serves both:
//!
//! ```text
//! bitmap  0  1  0  0 | 1  1  0  0
//! zeros   .  a  b  c | d  e  .  .
//! ones    .  .  .  X | Y  Z  .  .
//! ```
//!
//! No step waits for the one before it, except for one addition. Loops run in whole steps, so inputs
//! carry [`MARGIN`] readable bytes beyond their data; an output is overrun only where it has room.

use super::shortcuts::{Shortcuts, ZerosWindow};
use crate::kernel::cpu::{Backend, MAX_STEP, Simd, dispatch, on_cpu};
use crate::kernel::support::{Bounds, Pin, fill_steps};
use core::convert::identity as inlined;

/// The bytes around its data that an input must have. Their values do not matter.
pub(crate) const MARGIN: usize = 2 * MAX_STEP;

/// The bytes before its data that the bitmap of [`Zeros::Pair`] must have.
pub(crate) const PAIR_LEAD: usize = 2;

/// Where a merge finds the bytes for the zeros of its bitmap.
#[derive(Clone, Copy)]
pub(crate) enum Zeros<'a> {
    /// From this index of the children's buffer.
    From(usize),
    /// They are all this byte.
    Constant(u8),
    /// They are the bytes of a pair that another bitmap indexes. That starts [`PAIR_LEAD`] bytes in.
    Pair([u8; 2], &'a [u8]),
}

/// The two children of a branch, decoded.
#[derive(Clone, Copy)]
pub(crate) struct Children<'a> {
    pub(crate) buffer: &'a [u8],
    pub(crate) zeros: Zeros<'a>,
    /// Where the bytes for ones start in `buffer`.
    pub(crate) ones_at: usize,
}

impl Children<'_> {
    /// What is left after the bytes that `bitmap` takes. A pair cannot start within a byte.
    pub(crate) fn after(self, bitmap: &[u8]) -> Option<Self> {
        let ones: usize = bitmap.iter().map(|byte| byte.count_ones() as usize).sum();
        let zeros = match self.zeros {
            Zeros::From(at) => Zeros::From(at + 8 * bitmap.len() - ones),
            Zeros::Constant(byte) => Zeros::Constant(byte),
            Zeros::Pair(..) => return None,
        };
        Some(Self { zeros, ones_at: self.ones_at + ones, ..self })
    }
}

/// Whether [`Zeros::Pair`] beats unpacking the pair in a pass of its own.
#[inline(always)]
pub(crate) fn merges_pairs(backend: Backend) -> bool {
    fn of<const STEP: usize, S: Shortcuts<STEP>>(_: S) -> bool {
        S::MERGES_PAIRS
    }
    on_cpu!(backend, |simd| of(simd))
}

/// The number of ones in `bytes`.
#[inline]
pub(crate) fn count_ones(backend: Backend, bytes: &[u8]) -> usize {
    dispatch!(backend, |simd| simd.count_ones(bytes))
}

/// Fills the first `len` bytes of `out` with the next byte of one child or of the other, as
/// each bit of `bitmap` says.
///
/// Either child must have room for all `len` bytes and both margins, so no bitmap can stray.
// Unoptimised, it would swell each level of a recursion through the tree.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn merge(
    backend: Backend,
    bitmap: &[u8],
    Children { buffer, zeros, ones_at }: Children<'_>,
    out: &mut [u8],
    len: usize,
) {
    let child = |at: usize| &buffer[at - MARGIN..][..len + 2 * MARGIN];
    let (bitmap, ones) = (&bitmap[..len / 8 + MARGIN], child(ones_at));
    match zeros {
        Zeros::From(at) => {
            let zeros = child(at);
            // SAFETY: the three inputs were just cut to the lengths asked for.
            dispatch!(backend, |simd| unsafe {
                merge_steps(simd, bitmap, Listed(zeros), ones, out, len)
            });
        }
        Zeros::Constant(byte) => {
            // SAFETY: the two inputs were just cut to the lengths asked for.
            dispatch!(backend, |simd| unsafe {
                merge_steps(simd, bitmap, Constant(byte), ones, out, len)
            });
        }
        Zeros::Pair(pair, choices) => {
            let zeros = Pair(pair, &choices[..PAIR_LEAD + len / 8 + MARGIN]);
            // SAFETY: the three inputs were just cut to the lengths asked for.
            dispatch!(backend, |simd| unsafe { merge_steps(simd, bitmap, zeros, ones, out, len) });
        }
    }
}

/// One kind of child for zeros. Each gets a loop of its own.
trait ZerosChild<'a>: Copy {
    /// The place of the child's first byte, which is 16 or more. Places count up in its bytes.
    fn start(self) -> usize;

    /// The window at `place`, from which the next step's is a step on, less `ones`.
    ///
    /// # Safety
    ///
    /// `place` is from 16 before the start to `len + STEP` after it, where `len` is as in [`merge_steps`].
    unsafe fn window_at<const STEP: usize>(
        self,
        place: usize,
        ones: usize,
    ) -> ZerosWindow<'a, STEP>;
}

#[derive(Clone, Copy)]
struct Listed<'a>(&'a [u8]);

impl<'a> ZerosChild<'a> for Listed<'a> {
    #[inline(always)]
    fn start(self) -> usize {
        self.0.as_ptr().addr() + MARGIN
    }

    #[inline(always)]
    unsafe fn window_at<const STEP: usize>(self, place: usize, _: usize) -> ZerosWindow<'a, STEP> {
        // SAFETY: the window lies within the margins.
        ZerosWindow::Listed(unsafe { window(self.0, self.0.as_ptr().with_addr(place)) })
    }
}

#[derive(Clone, Copy)]
struct Constant(u8);

impl<'a> ZerosChild<'a> for Constant {
    #[inline(always)]
    fn start(self) -> usize {
        MARGIN
    }

    #[inline(always)]
    unsafe fn window_at<const STEP: usize>(self, _: usize, _: usize) -> ZerosWindow<'a, STEP> {
        ZerosWindow::Constant(self.0)
    }
}

#[derive(Clone, Copy)]
struct Pair<'a>([u8; 2], &'a [u8]);

impl<'a> ZerosChild<'a> for Pair<'a> {
    #[inline(always)]
    fn start(self) -> usize {
        8 * PAIR_LEAD
    }

    #[inline(always)]
    unsafe fn window_at<const STEP: usize>(
        self,
        place: usize,
        ones: usize,
    ) -> ZerosWindow<'a, STEP> {
        let Self(pair, choices) = self;
        let word = |skip| {
            // SAFETY: nine bytes from that of `place` lie within the lead and the margin.
            u64::from_le_bytes(unsafe { *window(choices, choices.as_ptr().add(place / 8 + skip)) })
        };
        let mut choices = word(0) >> (place % 8);
        // A word has 57 bits from any place on. Only a step of 64, which counts its own `ones`, can need more.
        if STEP > 56 && ones < STEP - 56 {
            core::hint::cold_path();
            choices |= word(1) << (8 - place % 8);
        }
        ZerosWindow::Pair(pair, choices)
    }
}

/// # Safety
///
/// `N` bytes from `at` on lie within `buffer`, which `at` was made from.
#[inline(always)]
unsafe fn window<const N: usize>(buffer: &[u8], at: *const u8) -> &[u8; N] {
    debug_assert!(Bounds::of(buffer).hold(at, N));
    // SAFETY: the caller's promise.
    unsafe { &*at.cast() }
}

/// # Safety
///
/// Each bitmap has `len / 8 + MARGIN` bytes from its data on, and each list `len` between two margins.
#[inline(always)]
unsafe fn merge_steps<'a, const STEP: usize, S: Shortcuts<STEP>>(
    simd: S,
    bitmap: &[u8],
    zeros: impl ZerosChild<'a>,
    ones: &'a [u8],
    out: &mut [u8],
    len: usize,
) {
    let read = |at: *const u8| {
        // SAFETY: fewer than `len + 2 * MAX_STEP` bits are read, which is within the margin.
        u64::from_le_bytes(unsafe { *window(bitmap, at) }) & u64::MAX >> (64 - STEP)
    };
    // The windows move with the bits between the centres of steps.
    let first_ones = (read(bitmap.as_ptr()) & ((1 << S::CENTRE) - 1)).count_ones() as usize;
    let mut ones_at = ones.as_ptr().wrapping_add(MARGIN - S::CENTRE + first_ones);
    let mut place = zeros.start() - first_ones;
    // Counting has a pointer of its own, so that a step's bits go from memory straight to a mask or a
    // vector. The way through an ordinary register costs a fifth of the time on Zen 5.
    let mut counted = bitmap.as_ptr().wrapping_add(S::CENTRE / 8).pin();
    let mut next_windows = inlined(
        #[inline(always)]
        || {
            let taken = read(counted).count_ones() as usize;
            // SAFETY: this runs once for each step. The first windows start at most half a narrow step
            // before the data, and each is at most a step after the last. So all start less than
            // `len + STEP` into it.
            let windows = unsafe { (zeros.window_at(place, taken), window(ones, ones_at)) };
            (place, ones_at) =
                (place.wrapping_sub(taken).wrapping_add(STEP), ones_at.wrapping_add(taken));
            counted = counted.wrapping_add(STEP / 8);
            windows
        },
    );
    let done = simd.merge_front(bitmap, &mut out[..len], &mut next_windows);
    let mut bits = bitmap.as_ptr().wrapping_add(done / 8);
    fill_steps(
        &mut out[done..],
        len - done,
        #[inline(always)]
        |steps| {
            for merged in steps {
                match next_windows() {
                    (ZerosWindow::Listed(zeros), ones) => {
                        simd.merge(read(bits), zeros, ones, merged)
                    }
                    (ZerosWindow::Constant(zero), ones) => {
                        simd.merge_constant(read(bits), zero, ones, merged)
                    }
                    (ZerosWindow::Pair(pair, choices), ones) => simd.merge(
                        read(bits),
                        &simd.store(simd.either(choices, pair)),
                        ones,
                        merged,
                    ),
                }
                bits = bits.wrapping_add(STEP / 8);
            }
        },
    );
}
