//! Copying a block out to memory, while the next one's input comes in.
//!
//! An ordinary store first fetches its line, and the decoder waits for that. These fetch nothing, and drain
//! while the checksum of the same bytes is taken: in the same loop, or else between short bursts.
//!
//! ```text
//! core     burst  checksum  burst  checksum  …
//! memory      └─ 32 lines out, and some in ─┘
//! ```

use super::crc::{Crc, Stride};
use super::shortcuts::{Line, STRIDE_LINES, Shortcuts};
use crate::kernel::cpu::{Backend, Simd, dispatch, on_cpu};
use crate::kernel::support::prefetch;

/// With twice as many lines, the core waits for room in its queues. With half, the checksum is slower.
const BURST_STRIDES: usize = 32 / STRIDE_LINES;

/// Whether [`past_cache`] beats writing a long output in place.
pub(crate) fn bypass_pays(backend: Backend) -> bool {
    on_cpu!(backend, |simd| simd.bypass_pays())
}

/// Lets `fill` write `dst` from its front, and meanwhile fetches `upcoming` into the cache.
pub(crate) fn past_cache<R>(
    backend: Backend,
    dst: &mut [u8],
    upcoming: &[u8],
    fill: impl FnOnce(&mut Bypass<'_>) -> R,
) -> R {
    let fetched_each = upcoming.len().div_ceil(1 + dst.len() / size_of::<Stride>());
    let _fence = Fence(backend);
    fill(&mut Bypass { backend, dst, upcoming: upcoming.as_ptr(), fetched_each })
}

/// Fences when it is dropped, so also after a panic.
struct Fence(Backend);

impl Drop for Fence {
    fn drop(&mut self) {
        on_cpu!(self.0, |simd| simd.fence());
    }
}

/// What is left of an output that is written past the cache.
///
/// A fence orders only its own thread's stores, so this must not be `Send`. The raw pointer sees to that.
pub(crate) struct Bypass<'a> {
    backend: Backend,
    dst: &'a mut [u8],
    /// What to fetch next, and by how many bytes to move on for each stride that is written.
    upcoming: *const u8,
    fetched_each: usize,
}

impl Bypass<'_> {
    /// Copies `src` to the next bytes of the output, and adds it to `crc`.
    pub(crate) fn write(&mut self, src: &[u8], mut crc: Option<&mut Crc>) {
        let dst = self.dst.split_off_mut(..src.len()).expect("the output has room");
        // SAFETY: any bytes make lines, and lines have nothing but bytes.
        let (front, lines, back) = unsafe { dst.align_to_mut::<Line>() };
        let (head, rest) = src.split_at(front.len());
        let (whole, tail) = rest.as_chunks();
        let ((strides, odd), (targets, odd_targets)) = (whole.as_chunks(), lines.as_chunks_mut());
        front.copy_from_slice(head);
        crc.iter_mut().for_each(|crc| crc.add(head));
        let (this, strides_crc) = (&mut *self, crc.as_deref_mut());
        dispatch!(this.backend, |simd| {
            this.write_strides(simd, strides, targets, strides_crc);
            for (bytes, line) in odd.iter().zip(odd_targets) {
                // SAFETY: as in `write_strides`.
                unsafe { simd.store_past_cache(bytes, line) };
            }
        });
        back.copy_from_slice(tail);
        crc.into_iter().for_each(|crc| crc.add(&rest[size_of_val(strides)..]));
    }

    #[inline(always)]
    fn write_strides<const STEP: usize>(
        &mut self,
        simd: impl Shortcuts<STEP>,
        strides: &[Stride],
        targets: &mut [[Line; STRIDE_LINES]],
        mut crc: Option<&mut Crc>,
    ) {
        let (mut targets, mut upcoming, fetched_each) =
            (targets.iter_mut(), self.upcoming, self.fetched_each);
        self.upcoming = upcoming.wrapping_add(strides.len() * fetched_each);
        let mut store = core::convert::identity(
            #[inline(always)]
            |stride: &Stride| {
                let lines = targets.next().expect("each stride has its target");
                for (nth, (bytes, line)) in stride.iter().zip(lines).enumerate() {
                    // SAFETY: each line is handed out once, and `past_cache` holds the output until it has
                    // fenced, on this thread.
                    unsafe { simd.store_past_cache(bytes, line) };
                    prefetch(upcoming.wrapping_add(nth * fetched_each / STRIDE_LINES));
                }
                upcoming = upcoming.wrapping_add(fetched_each);
            },
        );
        if crc.as_mut().is_some_and(
            #[inline(always)]
            |crc| crc.fold(simd, strides, &mut store),
        ) {
            return;
        }
        for burst in strides.chunks(BURST_STRIDES) {
            for stride in burst {
                store(stride);
            }
            crc.iter_mut().for_each(|crc| crc.add(burst.as_flattened().as_flattened()));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::{vec, vec::Vec};

    #[test]
    fn every_byte_is_copied_and_summed_once_at_any_alignment() {
        let src: Vec<u8> = (1..=251).cycle().take(5000).collect();
        for (backend, at) in Backend::available().flat_map(|b| (0..64).map(move |at| (b, at))) {
            for len in [0, 1, 63, 64, 65, 255, 256, 257, 320, 511, 512, 2048, 2049, 2368, src.len()]
            {
                let (mut dst, mut crc) = (vec![0; at + len + 64], Crc::new(backend));
                past_cache(backend, &mut dst[at..][..len], &src[len..], |bypass| {
                    src[..len].chunks(2560).for_each(|piece| bypass.write(piece, Some(&mut crc)));
                });
                assert_eq!(crc.finish(), crc32fast::hash(&src[..len]));
                assert_eq!(dst, [&vec![0; at], &src[..len], &[0; 64]].concat());
            }
        }
    }
}
