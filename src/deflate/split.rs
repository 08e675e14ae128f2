//! Where to start a new block.
//!
//! The input is counted a chunk at a time. A chunk joins the block before it unless a code of its
//! own would save more than a header costs, judged by entropy, so no code is built and then dropped.
//! The longer a block has run, the sparser a sample of the next chunk will do. A chunk whose sample
//! does not look like the block is counted in full, so every block starts from exact counts.

use crate::code::{LOG_SHIFT, fixed_log2};
use crate::kernel::{Backend, estimate_counts};

/// The most bytes that are split at once. It keeps the sums in [`entropy`] within 32 bits.
pub(super) const WINDOW_LEN: usize = 1 << 18;

pub(super) const CHUNK_LEN: usize = 1 << 14;

/// The sparsest sample. Strides are odd, so that they do not fall in step with common record sizes.
const MAX_STRIDE: usize = 7;

/// About what a header takes, and a charge for the time that a block costs.
const HEADER_BITS: u32 = 400;
const HEADER_BITS_PER_SYMBOL: u32 = 3;

/// Passes each block of `window`, with its counts and whether it is the last, to `emit`.
/// Counts may be estimates, but are zero only for absent bytes. An empty window is one empty block.
pub(super) fn split(
    backend: Backend,
    window: &[u8],
    mut emit: impl FnMut(&[u8], &[u32; 256], bool),
) {
    let (mut block, mut tally) = (0..0, Tally { counts: [0; 256], bits: 0 });
    for chunk in window.chunks(CHUNK_LEN) {
        let stride = (block.len() / CHUNK_LEN).min(MAX_STRIDE) | 1;
        let sampled = stride > 1 && chunk.len() == CHUNK_LEN;
        let added = sampled && tally.try_add(backend, chunk, stride).is_ok();
        if !added && let Err(next) = tally.try_add(backend, chunk, 1) {
            emit(&window[block.clone()], &tally.counts, false);
            (block.start, tally) = (block.end, next);
        }
        block.end += chunk.len();
    }
    emit(&window[block], &tally.counts, true);
}

/// The counts of some bytes, and their entropy.
struct Tally {
    counts: [u32; 256],
    bits: u32,
}

impl Tally {
    /// Counts one part in `stride` of `chunk`. Adds it if it is alike, and else returns its tally.
    #[expect(clippy::result_large_err, reason = "either way it is the next tally")]
    fn try_add(&mut self, backend: Backend, chunk: &[u8], stride: usize) -> Result<(), Self> {
        let counts = estimate_counts(backend, chunk, stride);
        backend.vectorize(
            #[inline(always)]
            || {
                let mut joined = counts;
                joined.iter_mut().zip(&self.counts).for_each(|(sum, count)| *sum += count);
                let (bits, joined_bits) = (entropy(&counts), entropy(&joined));
                let symbols: u32 = counts.iter().map(|&count| u32::from(count > 0)).sum();
                let header_bits = HEADER_BITS + HEADER_BITS_PER_SYMBOL * symbols;
                // By chance alone, a sample seems to need a code of its own by about this much.
                let noise_bits = (stride as u32 - 1) * symbols * 3 / 4;
                if joined_bits > self.bits + bits + header_bits + noise_bits {
                    return Err(Self { counts, bits });
                }
                *self = Self { counts: joined, bits: joined_bits };
                Ok(())
            },
        )
    }
}

/// The bits that an ideal code would take.
#[inline(always)]
fn entropy(counts: &[u32; 256]) -> u32 {
    let total = fixed_log2(counts.iter().sum());
    let cost = |&count: &u32| count * total.saturating_sub(fixed_log2(count));
    counts.iter().map(cost).sum::<u32>() >> LOG_SHIFT
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_greatest_entropy_fits() {
        assert_eq!(entropy(&[WINDOW_LEN as u32 / 256; 256]), 8 * WINDOW_LEN as u32);
    }
}
