//! The hot loops, and the only `unsafe` in the crate.
//!
//! Each loop is written once over the primitives in [`simd`], which `avx512`, `avx2`, `neon` and
//! `scalar` supply. Every function that leaves this module is safe: it checks its buffers before its
//! loop starts, so that no data can lead the loop outside them.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod backend;
mod bounds;
pub(crate) mod flat;
mod histogram;
pub(crate) mod lists;
pub(crate) mod lockstep;
pub(crate) mod merge;
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
mod neon;
pub(crate) mod pack;
pub(crate) mod pairs;
pub(crate) mod partition;
mod pin;
pub(crate) mod planes;
pub(crate) mod records;
mod scalar;
mod scratch;
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
mod shuffles;
mod simd;

pub use backend::Backend;
pub(crate) use histogram::{count_bytes, estimate_counts};
pub(crate) use scratch::with_scratch;
pub(crate) use simd::MAX_STEP;

/// A table made directly on the heap, whatever its size.
pub(crate) fn boxed_array<T: Copy, const N: usize>(value: T) -> alloc::boxed::Box<[T; N]> {
    let Ok(array) = alloc::vec![value; N].try_into() else { unreachable!("the lengths agree") };
    array
}

/// Builds a byte array in a constant, from an expression in the index.
macro_rules! const_bytes {
    ($len:expr, |$index:ident| $byte:expr) => {{
        let mut bytes = [0; $len];
        let mut $index = 0usize;
        while $index < $len {
            bytes[$index] = $byte as u8;
            $index += 1;
        }
        bytes
    }};
}
use const_bytes;
