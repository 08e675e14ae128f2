//! The loops for short records, whose code is used often enough to pay for large tables.

#[cfg(target_arch = "x86_64")]
mod avx512;
mod decode;
mod encode;

pub(crate) use decode::Lookahead;
pub(crate) use encode::Pairs;
