//! How unlike some runs of bytes are to those a distance before them, which shows channels and rows.

use super::shortcuts::{RUN_LEN, Shortcuts};
use crate::kernel::cpu::{Backend, Simd, dispatch};
use crate::kernel::support::Each;

/// Gives `each` of `distances` with a score: about the bits that the bytes in the `runs` would take,
/// less those that distance before them. No run starts nearer to the front, and they are 4, 8 or 16.
#[inline(always)]
pub(crate) fn unlikeness<const RUNS: usize>(
    backend: Backend,
    bytes: &[u8],
    runs: [usize; RUNS],
    distances: impl Iterator<Item = usize>,
    mut each: impl FnMut(usize, u32),
) {
    dispatch!(backend, |simd| {
        let mut own = [[0; RUN_LEN]; RUNS];
        for (own, start) in own.iter_mut().zip(runs) {
            own.copy_from_slice(&bytes[start..][..RUN_LEN]);
        }
        for distance in distances {
            let mut sum = 0;
            for (own, starts) in own.as_chunks::<4>().0.iter().zip(runs.as_chunks::<4>().0) {
                let earlier = starts.each(
                    #[inline(always)]
                    |start| {
                        bytes[start - distance..]
                            .first_chunk()
                            .expect("the run lies within the bytes")
                    },
                );
                sum += simd.unlikeness(own, earlier);
            }
            each(distance, sum);
        }
    });
}
