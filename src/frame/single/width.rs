//! Detects the width of a block's elements.

use crate::Backend;
use crate::block::Goal;
use crate::block::estimate::{self, Counts, Estimate};
use crate::frame::options::{Options, Width};

pub(super) const MAX: usize = 8;

/// The number of planes for a block, none of them empty.
pub(super) fn for_block(options: &Options, src: &[u8]) -> usize {
    match options.width {
        _ if src.len() < MAX => 1,
        Width::Auto => detect(options.backend, options.goal, src),
        Width::One => 1,
        Width::Two => 2,
        Width::Four => 4,
        Width::Eight => 8,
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
                    bits += Estimate::of(counts, stride as u32).bytewise;
                }
                if bits - bits / margin <= best_bits {
                    (best_width, best_bits) = (width, bits.min(best_bits));
                }
                let (low, high) = planes.split_at_mut(width / 2);
                for (low, high) in low.iter_mut().zip(high) {
                    estimate::add(low, high);
                }
            }
            best_width
        },
    )
}
