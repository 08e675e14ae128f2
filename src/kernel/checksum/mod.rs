//! The CRC-32 of a block's bytes, and writing them past the cache in the loop that takes it.

mod bypass;
mod crc;
mod shortcuts;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod x86;

pub(crate) use bypass::{Bypass, bypass_pays, past_cache};
pub(crate) use crc::Crc;
