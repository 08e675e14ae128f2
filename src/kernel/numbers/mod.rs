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
mod mapping;
mod mask;
mod planes;
mod shortcuts;
mod unlikeness;

pub(crate) use differences::{accumulate, add, add_each, difference, difference_into};
pub(crate) use mapping::{Mapping, map, unmap};
pub(crate) use mask::{MASK_MARGIN, commonest, compact, copy_bits, count_ones, expand, mark};
pub(crate) use planes::{MAX_WIDTH, join, live_planes, split};
pub(crate) use shortcuts::RUN_LEN;
pub(crate) use unlikeness::unlikeness;
