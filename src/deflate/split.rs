//! Where to start a new block.
//!
//! The input is counted a chunk at a time. A chunk joins the block before it unless a code of its
//! own would save more than a header costs, judged by entropy, so no code is built and then dropped.

use crate::kernel::{Backend, count_bytes};

/// The most bytes that are split at once. It keeps the sums in [`entropy`] within 32 bits.
pub(super) const WINDOW_LEN: usize = 1 << 18;

pub(super) const CHUNK_LEN: usize = 1 << 13;

/// Logarithms have this many bits after the point.
const FRACTION_BITS: u32 = 10;

/// About what a header takes, and a charge for the time that a block costs.
const HEADER_BITS: u32 = 300;
const HEADER_BITS_PER_SYMBOL: u32 = 3;

/// Passes each block of `window`, with its counts and whether it is the last, to `emit`.
/// An empty window is one empty block.
pub(super) fn split(
    backend: Backend,
    window: &[u8],
    mut emit: impl FnMut(&[u8], &[u32; 256], bool),
) {
    let (mut block, mut block_counts, mut block_bits) = (0..0, [0; 256], 0);
    for chunk in window.chunks(CHUNK_LEN) {
        let mut counts = [0; 256];
        count_bytes(chunk, &mut counts);
        backend.vectorize(
            #[inline(always)]
            || {
                let joined_counts = core::array::from_fn(|byte| block_counts[byte] + counts[byte]);
                let (bits, joined_bits) = (entropy(&counts), entropy(&joined_counts));
                let symbols: u32 = counts.iter().map(|&count| u32::from(count > 0)).sum();
                let header_bits = HEADER_BITS + HEADER_BITS_PER_SYMBOL * symbols;
                if joined_bits <= block_bits + bits + header_bits {
                    (block_counts, block_bits) = (joined_counts, joined_bits);
                } else {
                    emit(&window[block.clone()], &block_counts, false);
                    (block.start, block_counts, block_bits) = (block.end, counts, bits);
                }
            },
        );
        block.end += chunk.len();
    }
    emit(&window[block], &block_counts, true);
}

/// The bits that an ideal code would take.
#[inline(always)]
fn entropy(counts: &[u32; 256]) -> u32 {
    let total = log2(counts.iter().sum());
    let cost = |&count: &u32| count * total.saturating_sub(log2(count));
    counts.iter().map(cost).sum::<u32>() >> FRACTION_BITS
}

/// Within 0.002 of the logarithm, and zero for zero.
#[inline(always)]
fn log2(count: u32) -> u32 {
    // The conversion is exact, and finds the leading bit in a way that vectorises.
    let float = (count.max(1) as i32 as f32).to_bits();
    let (whole, x) = ((float >> 23) - 127, float >> 8 & 0x7fff);
    // log2(1 + x) is close to x + x (1 - x) (0.4229 - 0.1592 x).
    let bow = ((x * (0x8000 - x)) >> 15) * (13857 - ((5217 * x) >> 15));
    ((whole << 15) + x + (bow >> 15)) >> (15 - FRACTION_BITS)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn logarithms_are_close() {
        for count in 1..=WINDOW_LEN as u32 {
            let found = f64::from(log2(count)) / f64::from(1 << FRACTION_BITS);
            assert!((found - f64::from(count).log2()).abs() < 0.002, "{count}: {found}");
        }
    }

    #[test]
    fn the_greatest_entropy_fits() {
        assert_eq!(entropy(&[WINDOW_LEN as u32 / 256; 256]), 8 * WINDOW_LEN as u32);
    }
}
