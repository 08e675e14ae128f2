//! Giving a header the form of its symbols that suits the CPU.

use super::lists::Listed;
use super::unclaimed::Unclaimed;
use crate::kernel::cpu::{Backend, Simd, dispatch};

/// Reading or writing a header.
pub(crate) trait Claiming {
    type Output;

    /// It must be `#[inline(always)]`, to get the CPU's instructions.
    fn claim(self, unclaimed: &mut impl Unclaimed) -> Self::Output;
}

/// Runs `work` on the symbols of the `rows` that have a one. Only a writer knows each symbol's length.
#[inline(always)]
pub(crate) fn claim<C: Claiming>(
    backend: Backend,
    rows: u16,
    lengths: Option<&[u8; 256]>,
    work: C,
) -> C::Output {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    if let crate::kernel::cpu::Cpu::Avx512(simd) = backend.0 {
        return simd.vectorize(
            #[inline(always)]
            || work.claim(&mut super::set::Set::new(simd, rows, lengths)),
        );
    }
    dispatch!(narrow backend, |simd| work.claim(Listed::empty(simd).fill(rows, lengths)))
}
