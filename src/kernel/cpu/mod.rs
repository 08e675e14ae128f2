//! The primitives of each CPU, and the choice among them. Nothing here knows a layout or a format.

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx2;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx512;
mod backend;
mod lanes;
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
mod neon;
mod pairs;
mod scalar;
mod shuffles;
mod simd;
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
mod simd128;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod sse4;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod x86;

pub use backend::Backend;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub(super) use backend::Cpu;
pub(super) use backend::{Narrow, dispatch, on_cpu};
pub(super) use lanes::Lanes;
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
pub(super) use neon::Neon;
pub(super) use scalar::Scalar;
pub(super) use shuffles::row_differences;
pub(crate) use simd::MAX_STEP;
pub(super) use simd::{ASCII_BATCH, ByteSet, NARROW_STEP, Simd, Step, first_bits};
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
pub(super) use simd128::Simd128;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub(super) use {
    avx2::Avx2,
    avx512::Avx512,
    sse4::Sse4,
    x86::{is_amd, multiplies_widely},
};
