//! What only some CPUs have: a quick fold of the CRC, and stores that go straight to memory.

use crate::kernel::cpu::{self, NARROW_STEP, Simd};
use crate::kernel::support::prefetch;

/// A line of the cache.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub(super) struct Line(pub(super) [u8; 64]);

/// The lines that are folded side by side, so that no multiplication waits for the last.
pub(super) const STRIDE_LINES: usize = 4;

pub(super) trait Shortcuts<const STEP: usize>: Simd<STEP> {
    /// Whether [`fold`](Self::fold) is as quick as `crc32fast`, which uses the widest multiplier that
    /// the CPU has, whatever the backend.
    #[inline(always)]
    fn folds(self) -> bool {
        false
    }

    /// Moves `sum` on by a stride, modulo the CRC's polynomial, and adds `next`. Only if it [`folds`](Self::folds).
    #[inline(always)]
    fn fold(self, _sum: [u8; 64], _next: &[u8; 64]) -> [u8; 64] {
        unreachable!("this CPU leaves the checksum to crc32fast")
    }

    /// Starts to fetch a line that is needed once the fold is done.
    #[inline(always)]
    fn fetch(self, at: *const u8) {
        prefetch(at);
    }

    /// Whether going past the cache is known to be quicker on this CPU.
    #[inline(always)]
    fn bypass_pays(self) -> bool {
        false
    }

    /// Writes a line without fetching what it held.
    ///
    /// # Safety
    ///
    /// This thread calls [`fence`](Self::fence) before anything else touches `to`.
    #[inline(always)]
    unsafe fn store_past_cache(self, bytes: &[u8; 64], to: &mut Line) {
        to.0 = *bytes;
    }

    /// Orders those stores before all later ones.
    #[inline(always)]
    fn fence(self) {}
}

impl Shortcuts<NARROW_STEP> for cpu::Scalar {}

impl<L: cpu::Lanes> Shortcuts<NARROW_STEP> for L {}
