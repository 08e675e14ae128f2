//! The constants of `docs/format-wide.md`.

pub(super) const VERSION: u32 = 1;

pub(super) const STORED: u32 = 0;
pub(super) const CONSTANT: u32 = 1;
pub(super) const CODED: u32 = 2;

/// The constant form repeats its value once for this many, so that no size is merely claimed.
pub(super) const CONSTANT_RUN: usize = 1 << 15;

/// The Exp-Golomb order of a stream's size.
pub(super) const SIZE_ORDER: u32 = 8;
