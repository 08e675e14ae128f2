//! The loops of the tuples form: `gather` packs the ranks of neighbouring bytes, and `spread` undoes it.

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx2;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx512;
mod gather;
mod spread;
mod steps;

pub(crate) use gather::gather;
pub(crate) use spread::{ESCAPES_LEAD, spread};
