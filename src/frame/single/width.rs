//! The element width: the option, and its detection.

use super::cost::{self, Counts};
use crate::Backend;
use crate::block::Goal;

pub(super) const MAX: usize = 8;

/// How many bytes each element of the input has.
///
/// In an array of numbers, each byte position has its own statistics: the byte that holds a float's
/// exponent is predictable, and the lowest is noise. With the right width, each position is coded apart.
/// The input may have any length and alignment, and a decoder needs no option.
///
/// ```
/// use huffkraft::frame::{Encoder, Width};
///
/// let samples: Vec<u8> = (0..60_000u16).flat_map(|i| (0x4000 + i % 251).to_le_bytes()).collect();
/// let size = |width| Encoder::new().with_width(width).encode_to_vec(&samples).map(|f| f.len());
/// assert!(size(Width::Two)? < size(Width::One)?);
/// assert_eq!(size(Width::Auto)?, size(Width::Two)?);
/// # Ok::<(), huffkraft::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Width {
    /// Detected for each block, from a sample.
    Auto,
    /// Plain bytes.
    #[default]
    One,
    /// Such as `u16`, `f16` or bfloat16.
    Two,
    /// Such as `u32` or `f32`.
    Four,
    /// Such as `u64` or `f64`.
    Eight,
}

impl Width {
    /// The number of planes for a block, none of them empty.
    pub(super) fn for_block(self, backend: Backend, goal: Goal, src: &[u8]) -> usize {
        match self {
            _ if src.len() < MAX => 1,
            Self::Auto => detect(backend, goal, src),
            Self::One => 1,
            Self::Two => 2,
            Self::Four => 4,
            Self::Eight => 8,
        }
    }
}

/// About how many of the widest elements are sampled when speed is the goal.
const SAMPLED_ELEMENTS: usize = 320;

fn detect(backend: Backend, goal: Goal, src: &[u8]) -> usize {
    let elements = src.as_chunks::<MAX>().0;
    // Planes take time, so they must save one part in `margin`.
    let (stride, margin) = match goal {
        Goal::Speed => ((elements.len() / SAMPLED_ELEMENTS).max(1), 32),
        Goal::Size => (1, 128),
    };
    let mut planes: [Counts; MAX] = [[0; 256]; MAX];
    let mut random = 0u32;
    for group in elements.chunks_exact(stride) {
        // At a fixed stride, the columns of a table with rows of that length would pass for planes.
        random = random.wrapping_mul(0x2C92_77B5).wrapping_add(0xAC56_4B05);
        let element = &group[((random >> 16) as usize * stride) >> 16];
        for (counts, &byte) in planes.iter_mut().zip(element) {
            counts[usize::from(byte)] += 1;
        }
    }
    backend.vectorize(
        #[inline(always)]
        || {
            let (mut best_width, mut best_bits) = (MAX, u32::MAX);
            for width in [8, 4, 2, 1] {
                let mut bits = 0;
                for counts in &planes[..width] {
                    bits += cost::part_bits(counts, stride as u32);
                }
                if bits - bits / margin <= best_bits {
                    (best_width, best_bits) = (width, bits.min(best_bits));
                }
                let (low, high) = planes.split_at_mut(width / 2);
                for (low, high) in low.iter_mut().zip(high) {
                    cost::add(low, high);
                }
            }
            best_width
        },
    )
}
