//! The hot loops, and the only `unsafe` in the crate.
//!
//! `cpu` has each CPU's primitives, and knows no layout. Every other folder but `support` has the
//! loops of one feature, written once over those primitives, and knows no other feature.
//!
//! Every function that leaves this module is safe, but for the bindings' [`fill_unwritten`]. Each checks
//! its buffers before its loop starts, so that no data can lead the loop outside them.

pub(crate) mod checksum;
pub(crate) mod codes;
mod cpu;
pub(crate) mod numbers;
pub(crate) mod pivot;
pub(crate) mod records;
pub(crate) mod streams;
mod support;
pub(crate) mod tuples;

pub(crate) use codes::histogram::{count_bytes, count_missed, estimate_counts, sample_counts};
pub(crate) use codes::sampling::copy_half_sample;
pub use cpu::Backend;
pub(crate) use cpu::MAX_STEP;
pub use support::fill_unwritten;
pub(crate) use support::{boxed_array, check_written, unaligned_head, uncleared_vec, with_scratch};
