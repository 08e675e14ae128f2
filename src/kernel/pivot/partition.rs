//! Encoding a branch of a pivot tree: sorting ranks by a bitmap.
//!
//! One step, with a bound of 3. Each output is stored whole, and the next step overwrites its rest.
//!
//! ```text
//! ranks   2  7  0  3  5  4  1  2
//! bitmap  0  1  0  0  1  1  0  0     rank > 3
//! zeros   2  0  3  1  2 | .  .  .    a new list, which moves on by 5
//! ones    7  5  4 | .  .  .  .  .    over the ranks already read; moves on by 3
//! ```
//!
//! Loops run in whole steps, so each buffer has a step of room past its data. What lies there is
//! read, but never reaches the result.

use super::ranks::{RankTable, Sink, translate};
use crate::kernel::cpu::{Backend, Simd, dispatch, first_bits, on_cpu};
use crate::kernel::support::{Bounds, Pin};
use core::convert::identity as inlined;
use core::marker::PhantomData;

/// Where a partition finds its ranks.
#[derive(Clone, Copy)]
pub(crate) enum Ranks<'a> {
    /// This many are at the front of the list.
    Listed(usize),
    /// They are those of these bytes. Looking them up on the way saves a pass, and fills idle ports.
    Of(&'a [u8], &'a RankTable),
}

impl Ranks<'_> {
    #[inline(always)]
    pub(crate) fn len(self) -> usize {
        match self {
            Self::Listed(len) => len,
            Self::Of(bytes, _) => bytes.len(),
        }
    }
}

/// Writes a bit to `bitmap` for each of `ranks`: one if it exceeds `bound`, as signed. Those ranks move to
/// the front of `list`, and the others to `zeros` if it is given.
///
/// Returns the number of ones. The last byte of the bitmap is padded with zeros.
#[inline(always)]
pub(crate) fn partition(
    backend: Backend,
    ranks: Ranks<'_>,
    list: &mut [u8],
    bound: u8,
    zeros: Option<&mut [u8]>,
    bitmap: &mut [u8],
) -> usize {
    match zeros {
        Some(zeros) => partition_to::<true>(backend, ranks, bound, [list, zeros, bitmap]),
        None => partition_to::<false>(backend, ranks, bound, [list, &mut [], bitmap]),
    }
}

#[inline(always)]
fn partition_to<const KEEP_ZEROS: bool>(
    backend: Backend,
    mut ranks: Ranks<'_>,
    bound: u8,
    buffers: [&mut [u8]; 3],
) -> usize {
    fn in_registers<const STEP: usize, S: Simd<STEP>>(_: S) -> bool {
        S::LOOKS_UP_IN_REGISTERS
    }
    if let Ranks::Of(bytes, table) = ranks
        && !on_cpu!(backend, |simd| in_registers(simd))
    {
        // A load of bytes that were just stored one by one would have to wait for them.
        translate(backend, table, bytes, buffers[0]);
        ranks = Ranks::Listed(bytes.len());
    }
    match ranks {
        Ranks::Listed(len) => dispatch!(backend, |simd| {
            Sorter::<_, _, KEEP_ZEROS>::new(simd, len, bound, buffers).sort_listed(len)
        }),
        Ranks::Of(bytes, table) => dispatch!(backend, |simd| {
            let mut sorter = Sorter::<_, _, KEEP_ZEROS>::new(simd, bytes.len(), bound, buffers);
            table.feed(simd, bytes, &mut sorter);
            sorter.finish()
        }),
    }
}

/// A partition under way. Each step is first *marked* in the bitmap, and some steps later sorted.
struct Sorter<'a, const STEP: usize, S, const KEEP_ZEROS: bool> {
    simd: S,
    bound: u8,
    /// How many steps the buffers have room for, and how many have been marked.
    steps: usize,
    marked: usize,
    list: *mut u8,
    bitmap: *mut u8,
    /// Where the next ranks of each kind go.
    zeros: *mut u8,
    ones: *mut u8,
    /// Of the list, the zeros and the bitmap.
    bounds: [Bounds; 3],
    buffers: PhantomData<&'a mut [u8]>,
}

impl<'a, const STEP: usize, S: Simd<STEP>, const KEEP_ZEROS: bool> Sorter<'a, STEP, S, KEEP_ZEROS> {
    #[inline(always)]
    fn new(simd: S, len: usize, bound: u8, [list, zeros, bitmap]: [&'a mut [u8]; 3]) -> Self {
        let steps = len.div_ceil(STEP);
        assert!(list.len() / STEP >= steps && bitmap.len() / (STEP / 8) >= steps);
        assert!(!KEEP_ZEROS || zeros.len() / STEP >= steps);
        let bounds = [Bounds::of(list), Bounds::of(zeros), Bounds::of(bitmap)];
        let (list, zeros, bitmap) = (list.as_mut_ptr(), zeros.as_mut_ptr(), bitmap.as_mut_ptr());
        let buffers = PhantomData;
        Self { simd, bound, steps, marked: 0, list, bitmap, zeros, ones: list, bounds, buffers }
    }

    #[inline(always)]
    fn sort_listed(mut self, len: usize) -> usize {
        let Some(last) = self.steps.checked_sub(1) else { return 0 };
        let simd = self.simd;
        let ranks_at = inlined(
            #[inline(always)]
            |_, listed: &mut [u8; STEP]| simd.load(listed),
        );
        // Two steps to a turn share the work of moving on.
        self.advance::<2>(last, u64::MAX, ranks_at);
        self.advance::<1>(1, u64::MAX >> (64 - (len - STEP * last)), ranks_at);
        self.finish()
    }

    /// Marks `count` more steps, and sorts those that become due. Ranks that are not `present` count as zeros,
    /// and so land behind everything else.
    ///
    /// `ranks_at` gets the number of each among these steps, and its place in the list. It leaves the ranks
    /// there too, unless the lead is zero.
    #[inline(always)]
    fn advance<const TURN: usize>(
        &mut self,
        count: usize,
        present: u64,
        ranks_at: impl Fn(usize, &mut [u8; STEP]) -> S::Bytes,
    ) {
        assert!(count <= self.steps - self.marked);
        let (first, end) = (self.marked, self.marked + count);
        let mut take = inlined(
            #[inline(always)]
            |step: usize, is_due: bool| {
                // SAFETY: the buffers have room for the steps before `end`, which come here once each, in
                // order. One is due from the lead on.
                unsafe {
                    let ranks = ranks_at(step - first, &mut *self.listed(step));
                    let bits = (self.simd.greater(ranks, self.bound) & present).to_le_bytes();
                    self.bits(step).copy_from_nonoverlapping(bits.as_ptr(), STEP / 8);
                    if S::SPLIT_LEAD == 0 {
                        self.sort(&bits, ranks);
                    } else if is_due {
                        self.sort_marked(step - S::SPLIT_LEAD);
                    }
                }
            },
        );
        // Apart, the first steps leave the main loop with no test of whether one is due.
        let main = S::SPLIT_LEAD.clamp(first, end);
        let turns = (end - main) / TURN;
        for step in first..main {
            take(step, false);
        }
        for turn in 0..turns {
            for nth in 0..TURN {
                take(main + TURN * turn + nth, true);
            }
        }
        if TURN > 1 {
            for step in main + TURN * turns..end {
                take(step, true);
            }
        }
        self.marked = end;
    }

    /// Sorts the steps that are only marked, and returns the number of ones.
    #[inline(always)]
    fn finish(mut self) -> usize {
        for step in self.marked.saturating_sub(S::SPLIT_LEAD)..self.marked {
            // SAFETY: it is marked, and the next in order.
            unsafe { self.sort_marked(step) };
        }
        self.ones.addr() - self.list.addr()
    }

    /// # Safety
    ///
    /// `step` is marked, and is the next to sort.
    #[inline(always)]
    unsafe fn sort_marked(&mut self, step: usize) {
        // SAFETY: the buffers have room for every step that is marked.
        unsafe {
            let bitmap = core::slice::from_raw_parts(self.bits(step), STEP / 8);
            self.sort(bitmap, self.simd.load(&*self.listed(step)));
        }
    }

    /// # Safety
    ///
    /// Fewer than `steps` have been sorted.
    #[inline(always)]
    unsafe fn sort(&mut self, bitmap: &[u8], ranks: S::Bytes) {
        let ([list, zeros, _], mut unused) = (self.bounds, [0; STEP]);
        debug_assert!(list.hold(self.ones, STEP) && (!KEEP_ZEROS || zeros.hold(self.zeros, STEP)));
        // SAFETY: neither output has moved on by more than the steps before. So both windows end by the end
        // of this step, which the buffers were checked to hold, and no later step is overwritten.
        unsafe {
            let zeros = if KEEP_ZEROS { &mut *self.zeros.cast() } else { &mut unused };
            self.simd.split_stored::<KEEP_ZEROS>(bitmap, ranks, zeros, &mut *self.ones.cast());
        }
        let taken = first_bits::<STEP>(bitmap).count_ones() as usize;
        self.ones = self.ones.wrapping_add(taken).pin();
        if KEEP_ZEROS {
            self.zeros = self.zeros.wrapping_sub(taken).pin().wrapping_add(STEP);
        }
    }

    #[inline(always)]
    fn listed(&self, step: usize) -> *mut [u8; STEP] {
        let at = self.list.wrapping_add(STEP * step);
        debug_assert!(self.bounds[0].hold(at, STEP));
        at.cast()
    }

    #[inline(always)]
    fn bits(&self, step: usize) -> *mut u8 {
        let at = self.bitmap.wrapping_add(STEP / 8 * step);
        debug_assert!(self.bounds[2].hold(at, STEP / 8));
        at
    }
}

impl<const STEP: usize, S: Simd<STEP>, const KEEP_ZEROS: bool> Sink<STEP>
    for Sorter<'_, STEP, S, KEEP_ZEROS>
{
    #[inline(always)]
    fn put(
        &mut self,
        steps: &[[u8; STEP]],
        present: u64,
        look_up: impl Fn(&[u8; STEP], &mut [u8; STEP]),
    ) {
        let simd = self.simd;
        self.advance::<1>(
            steps.len(),
            present,
            #[inline(always)]
            |nth, listed| {
                let mut ranks = [0; STEP];
                // SAFETY: `advance` numbers as many steps as it is told.
                look_up(unsafe { steps.get_unchecked(nth) }, &mut ranks);
                if S::SPLIT_LEAD != 0 {
                    *listed = ranks;
                }
                simd.load(&ranks)
            },
        );
    }
}
