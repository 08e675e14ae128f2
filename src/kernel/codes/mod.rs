//! The loops behind a code for bytes: counting them, and storing the lengths.

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx512;
pub(crate) mod histogram;
pub(crate) mod lists;
