//! Writing an output that is too long to stay in the cache.

mod bypass;
mod stores;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod x86;

pub(crate) use bypass::{bypass_pays, copy_past_cache};
