//! The CRC-32 of gzip, taken in pieces.
//!
//! A message keeps its CRC if its first stride is multiplied by a constant, and added to its second. Doing
//! so again and again *folds* it into one stride, which `crc32fast` finishes. That library folds too, but it
//! finishes at every call, and its loop cannot also store the bytes.

use super::shortcuts::{STRIDE_LINES, Shortcuts};
use crate::kernel::cpu::{Backend, Simd, dispatch};

pub(super) type Stride = [[u8; 64]; STRIDE_LINES];

/// Fewer strides do not repay finishing the fold.
const MIN_STRIDES: usize = 4;

pub(crate) struct Crc {
    backend: Backend,
    /// Of the bytes so far, unless there is a fold.
    hasher: crc32fast::Hasher,
    /// A message with the CRC of the bytes so far, if the register starts at zero.
    folded: Option<Stride>,
}

impl Crc {
    pub(crate) fn new(backend: Backend) -> Self {
        Self { backend, hasher: crc32fast::Hasher::new(), folded: None }
    }

    pub(crate) fn add(&mut self, bytes: &[u8]) {
        self.add_and_fetch(bytes, 0);
    }

    /// Also fetches as many bytes from `ahead` further on. The fold leaves the memory idle, so that is free.
    pub(crate) fn add_and_fetch(&mut self, bytes: &[u8], ahead: usize) {
        let strides = bytes.as_chunks().0.as_chunks().0;
        let mut rest = bytes;
        if strides.len() >= MIN_STRIDES {
            let crc = &mut *self;
            let is_folded = dispatch!(crc.backend, |simd| {
                let mut fetch = core::convert::identity(
                    #[inline(always)]
                    move |stride: &Stride| {
                        for line in stride {
                            simd.fetch(line.as_ptr().wrapping_add(ahead));
                        }
                    },
                );
                crc.fold(simd, strides, &mut fetch)
            });
            if is_folded {
                rest = &bytes[size_of_val(strides)..];
            }
        }
        if !rest.is_empty() {
            self.unfolded().update(rest);
        }
    }

    pub(crate) fn finish(mut self) -> u32 {
        self.unfolded().clone().finalize()
    }

    /// Adds `strides`, and shows each to `visit` in the same loop. Does nothing, and returns false, on a CPU
    /// that does not fold.
    #[inline(always)]
    pub(super) fn fold<const STEP: usize>(
        &mut self,
        simd: impl Shortcuts<STEP>,
        mut strides: &[Stride],
        visit: &mut impl FnMut(&Stride),
    ) -> bool {
        if !simd.folds() {
            return false;
        }
        let mut sums = match self.folded {
            Some(sums) => sums,
            None => {
                let Some(&(mut first)) = strides.split_off_first() else { return true };
                (*visit)(&first);
                let register = (!self.hasher.clone().finalize()).to_le_bytes();
                first[0].iter_mut().zip(register).for_each(|(byte, earlier)| *byte ^= earlier);
                first
            }
        };
        for stride in strides {
            for (sum, line) in sums.iter_mut().zip(stride) {
                *sum = simd.fold(*sum, line);
            }
            (*visit)(stride);
        }
        self.folded = Some(sums);
        true
    }

    fn unfolded(&mut self) -> &mut crc32fast::Hasher {
        if let Some(sums) = self.folded.take() {
            // A CRC is its register with every bit flipped.
            self.hasher = crc32fast::Hasher::new_with_initial(!0);
            self.hasher.update(sums.as_flattened());
        }
        &mut self.hasher
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::vec::Vec;

    #[test]
    fn any_pieces_at_any_alignment_give_the_crc_of_crc32fast() {
        let mut rng = fastrand::Rng::with_seed(1);
        let bytes = Vec::from_iter((0..6000).map(|_| rng.u8(..)));
        for backend in Backend::available() {
            for len in 0..=(MIN_STRIDES + 2) * size_of::<Stride>() + 1 {
                let (mut crc, start) = (Crc::new(backend), len % 67);
                let mut rest = &bytes[start..];
                for piece_len in [len % 9, len, len, 1024, len % 3] {
                    crc.add(rest.split_off(..piece_len).unwrap());
                }
                let whole = &bytes[start..bytes.len() - rest.len()];
                assert_eq!(crc.finish(), crc32fast::hash(whole), "{len} bytes on {backend}");
            }
        }
    }
}
