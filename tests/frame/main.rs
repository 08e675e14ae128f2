//! Frames: slices, streams, seeking, threads, and what damage does to each.

#[cfg(feature = "std")]
mod cancel;
mod common;
#[cfg(feature = "std")]
mod damage;
#[cfg(feature = "std")]
mod ends;
#[cfg(feature = "std")]
mod faults;
#[cfg(feature = "std")]
mod golden;
mod long;
mod memory;
#[cfg(feature = "rayon")]
mod neighbours;
#[cfg(feature = "std")]
mod numbers;
#[cfg(feature = "std")]
mod passes;
#[cfg_attr(not(feature = "std"), expect(dead_code, reason = "the tests of damage need std"))]
mod reference;
#[cfg(feature = "std")]
mod seek;
#[cfg(feature = "std")]
mod shared;
mod slices;
#[cfg(feature = "std")]
mod streams;
#[cfg(feature = "rayon")]
mod threads;
