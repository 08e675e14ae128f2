//! The primitives of each CPU, and the choice among them. Nothing here knows a layout or a format.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod backend;
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
mod neon;
mod scalar;
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
mod shuffles;
mod simd;
#[cfg(target_arch = "x86_64")]
mod x86;

pub use backend::Backend;
#[cfg(target_arch = "x86_64")]
pub(super) use backend::Cpu;
pub(super) use backend::{Narrow, dispatch, on_cpu};
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
pub(super) use neon::Neon;
pub(super) use scalar::Scalar;
pub(crate) use simd::MAX_STEP;
pub(super) use simd::{ASCII_BATCH, ByteSet, NARROW_STEP, Simd, Step};
#[cfg(target_arch = "x86_64")]
pub(super) use {avx2::Avx2, avx512::Avx512};
