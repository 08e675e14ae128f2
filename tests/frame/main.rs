//! Frames: slices, streams, seeking, threads, and what damage does to each.

#[cfg_attr(not(feature = "std"), allow(dead_code, reason = "most tests of them need std"))]
mod arrays;
#[cfg(feature = "std")]
mod base;
#[cfg(feature = "std")]
mod cancel;
#[cfg(feature = "std")]
mod columns;
mod common;
#[cfg(feature = "std")]
mod damage;
#[cfg(feature = "std")]
mod ends;
#[cfg(feature = "std")]
mod faults;
#[cfg(feature = "std")]
mod golden;
#[cfg(feature = "std")]
mod groups;
mod long;
mod memory;
#[cfg(feature = "rayon")]
mod neighbours;
#[cfg(feature = "std")]
mod numbers;
#[cfg(feature = "std")]
mod passes;
#[cfg(feature = "std")]
mod plans;
#[allow(dead_code, reason = "the fuzz targets use parts of it")]
mod reference;
#[cfg(feature = "std")]
mod seek;
#[cfg(feature = "std")]
mod shared;
mod slices;
#[cfg(feature = "std")]
mod streams;
#[cfg(all(feature = "std", any(target_arch = "x86_64", target_arch = "aarch64")))]
mod subnormals;
#[cfg(feature = "safetensors")]
mod tensors;
#[cfg(feature = "rayon")]
mod threads;
