//! The loops for short records, whose code is used often enough to pay for large tables.

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx2;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx512;
mod decode;
mod encode;
mod pairs;

pub(crate) use decode::Lookahead;
pub(crate) use pairs::Pairs;
