//! The loops behind a code for bytes: counting them, sorting the counts, and storing the lengths.

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx512;
pub(crate) mod claim;
pub(crate) mod histogram;
mod lists;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod network;
pub(crate) mod sampling;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod set;
pub(crate) mod sort;
pub(crate) mod unclaimed;
