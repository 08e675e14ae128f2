//! Stores that go straight to memory, on the CPUs that have them.

use crate::kernel::cpu::{self, NARROW_STEP, Simd};

/// A line of the cache.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub(super) struct Line(pub(super) [u8; 64]);

pub(super) trait Stores<const STEP: usize>: Simd<STEP> {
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

impl Stores<NARROW_STEP> for cpu::Scalar {}

impl<L: cpu::Lanes> Stores<NARROW_STEP> for L {}
