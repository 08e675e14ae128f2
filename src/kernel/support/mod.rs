//! What all kernels need from the compiler and from memory.

mod arrays;
mod bounds;
mod memory;
mod pin;
mod prefetch;
mod steps;
mod unwritten;

pub(super) use arrays::{Each, const_bytes};
pub(super) use bounds::Bounds;
pub(crate) use memory::{boxed_array, uncleared_vec, with_scratch};
pub(super) use pin::{Pin, in_memory};
pub(super) use prefetch::prefetch;
pub(super) use steps::fill_steps;
pub(crate) use steps::unaligned_head;
pub(crate) use unwritten::check_written;
pub use unwritten::fill_unwritten;
