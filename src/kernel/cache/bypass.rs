//! Copying a block out to memory, while the next one's input comes in.
//!
//! An ordinary store first fetches its line, and the decoder waits for that. These fetch nothing. They
//! go in short bursts, which drain while the caller takes the checksum of the same bytes:
//!
//! ```text
//! core     burst  checksum  burst  checksum  …
//! memory      └─ 32 lines out, and some in ─┘
//! ```

use super::stores::{Line, Stores};
use crate::kernel::cpu::{Backend, Simd, dispatch, on_cpu};
use crate::kernel::support::prefetch;

/// With twice as many, the core waits for room in its queues. With half, the checksum is slower.
const BURST_LINES: usize = 32;

/// Whether [`copy_past_cache`] beats writing a long output in place.
pub(crate) fn bypass_pays(backend: Backend) -> bool {
    on_cpu!(backend, |simd| simd.bypass_pays())
}

/// Copies `src` to `dst`, which is as long, and fetches `upcoming` into the cache. `meanwhile` is given
/// all of `src` in order.
pub(crate) fn copy_past_cache(
    backend: Backend,
    src: &[u8],
    dst: &mut [u8],
    upcoming: &[u8],
    meanwhile: &mut dyn FnMut(&[u8]),
) {
    assert_eq!(src.len(), dst.len());
    dispatch!(backend, |simd| copy_bursts(simd, src, dst, upcoming, meanwhile));
}

#[inline(always)]
fn copy_bursts<const STEP: usize>(
    simd: impl Stores<STEP>,
    src: &[u8],
    dst: &mut [u8],
    upcoming: &[u8],
    meanwhile: &mut dyn FnMut(&[u8]),
) {
    // SAFETY: any bytes make a line, and a line has nothing but bytes.
    let (front, lines, back) = unsafe { dst.align_to_mut::<Line>() };
    let (head, rest) = src.split_at(front.len());
    let (body, tail) = rest.as_chunks();
    front.copy_from_slice(head);
    back.copy_from_slice(tail);
    meanwhile(head);
    let fetches_each =
        upcoming.len().div_ceil(size_of::<Line>()).div_ceil(1 + body.len() / BURST_LINES);
    let mut upcoming = upcoming.chunks(size_of::<Line>());
    let _fence = Fence(simd);
    for (burst, lines) in body.chunks(BURST_LINES).zip(lines.chunks_mut(BURST_LINES)) {
        for (bytes, line) in burst.iter().zip(lines) {
            // SAFETY: `dst` is ours alone until `_fence` is dropped, and each line is written once.
            unsafe { simd.store_past_cache(bytes, line) };
        }
        for line in upcoming.by_ref().take(fetches_each) {
            prefetch(line.as_ptr());
        }
        meanwhile(burst.as_flattened());
    }
    meanwhile(tail);
}

/// Fences when it is dropped, so also after a panic.
struct Fence<const STEP: usize, S: Stores<STEP>>(S);

impl<const STEP: usize, S: Stores<STEP>> Drop for Fence<STEP, S> {
    #[inline(always)]
    fn drop(&mut self) {
        self.0.fence();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::{vec, vec::Vec};

    #[test]
    fn every_byte_is_copied_and_shown_once_at_any_alignment() {
        let src: Vec<u8> = (1..=251).cycle().take(5000).collect();
        for (backend, at) in Backend::available().flat_map(|b| (0..64).map(move |at| (b, at))) {
            for len in [0, 1, 63, 64, 65, 127, 2048, 2049, 2112, src.len()] {
                let (mut dst, mut shown) = (vec![0; at + len + 64], Vec::new());
                let mut show = |bytes: &[u8]| shown.extend_from_slice(bytes);
                copy_past_cache(
                    backend,
                    &src[..len],
                    &mut dst[at..][..len],
                    &src[len..],
                    &mut show,
                );
                assert_eq!(shown, src[..len]);
                assert_eq!(dst, [&vec![0; at], &src[..len], &[0; 64]].concat());
            }
        }
    }
}
