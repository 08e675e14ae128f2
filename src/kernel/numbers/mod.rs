//! The loops for arrays of numbers, each beside its inverse.
//!
//! Elements are little-endian, of 1, 2, 4 or 8 bytes, and their arithmetic wraps. Most loops are plain
//! ones of a shape that the compiler vectorises for each CPU.

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx2;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx512;
mod differences;
mod element;
mod fields;
mod mapping;
mod mask;
mod palette;
mod planes;
mod scaling;
mod shortcuts;
mod unlikeness;

pub(crate) use differences::{
    accumulate, add, add_each, difference, difference_into, subtract_into,
};
pub(crate) use fields::{Word, cut_words, join_words, read_words, write_words};
pub(crate) use mapping::{Mapping, map, unmap};
pub(crate) use mask::{MASK_MARGIN, Tally, compact, copy_bits, count_ones, expand, mark, tally};
pub(crate) use palette::{Distinct, MAX_PICKS, look_up, repeats};
pub(crate) use planes::{MAX_WIDTH, join, live_planes, split};
pub(crate) use scaling::{Formula, correction, count_steps, scale, swap_into, take_steps, unscale};
pub(crate) use shortcuts::RUN_LEN;
pub(crate) use unlikeness::{TRAITS, most_equal, steady_bytes, traits, unlikeness};
