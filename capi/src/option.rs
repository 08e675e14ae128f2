//! Options, each a number and a value. Both keep their meaning for good.

use std::ffi::{c_char, c_int};

use huffkraft::Backend;
use huffkraft::block::{self, Compatibility, Goal, Layout};
use huffkraft::frame::{self, Width};

use super::boundary::{INVALID, output, status_of};
use super::status::Failure;

/// Encoders: 1 gives each block of a frame a checksum, which is the default, and 0 does not.
pub const HUFFKRAFT_OPTION_CHECKSUMS: c_int = 1;
/// Encoders: the bytes in each element of the input, 1, 2, 4 or 8, or 0, the default, to detect them.
pub const HUFFKRAFT_OPTION_WIDTH: c_int = 2;
/// Encoders and block encoders: a `HUFFKRAFT_GOAL_*`.
pub const HUFFKRAFT_OPTION_GOAL: c_int = 3;
/// Encoders and block encoders: a `HUFFKRAFT_LAYOUT_*`.
pub const HUFFKRAFT_OPTION_LAYOUT: c_int = 4;
/// Encoders and decoders: the most threads to use, the calling one among them, or 0 for one on each
/// core. The default is 1. The bytes are the same for any value.
pub const HUFFKRAFT_OPTION_THREADS: c_int = 5;
/// Every coder: the CPU instructions to use, as an index of `huffkraft_backend_name`. The default is
/// 0, the fastest. The bytes are the same for any value.
pub const HUFFKRAFT_OPTION_BACKEND: c_int = 6;
/// Decoders: the most original bytes that an input may hold. The default is `UINT64_MAX`.
pub const HUFFKRAFT_OPTION_LIMIT: c_int = 7;
/// Decoders: 1 skips zeros after each frame, and 0, the default, refuses them.
pub const HUFFKRAFT_OPTION_ZERO_PADDING: c_int = 8;
/// Decoders: 1 stops at the end of the first frame, whatever follows it. The default is 0.
pub const HUFFKRAFT_OPTION_SINGLE_FRAME: c_int = 9;
/// Encoders: the number of interleaved channels, such as 3 for RGB. The default is 0, which detects it.
pub const HUFFKRAFT_OPTION_CHANNELS: c_int = 10;
/// Encoders and block encoders: a `HUFFKRAFT_COMPATIBILITY_*`.
pub const HUFFKRAFT_OPTION_COMPATIBILITY: c_int = 11;

/// The layout is chosen for each block from its length and counts, never from the CPU.
pub const HUFFKRAFT_LAYOUT_AUTO: c_int = 0;
/// Independent bit streams: the fastest for short blocks, and on CPUs without byte shuffles.
pub const HUFFKRAFT_LAYOUT_STREAMS: c_int = 1;
/// One bitmap for each node of the code's tree: the fastest elsewhere.
pub const HUFFKRAFT_LAYOUT_PIVOT: c_int = 2;

/// The code is chosen for speed in both directions.
pub const HUFFKRAFT_GOAL_SPEED: c_int = 0;
/// The code is chosen for the smallest output.
pub const HUFFKRAFT_GOAL_SIZE: c_int = 1;

/// Every stored form may be written. This is the default.
pub const HUFFKRAFT_COMPATIBILITY_LATEST: c_int = 0;
/// Only what release 0.1 can read is written.
pub const HUFFKRAFT_COMPATIBILITY_V0_1: c_int = 1;
/// Only what release 0.2 can read is written.
pub const HUFFKRAFT_COMPATIBILITY_V0_2: c_int = 2;

/// Names a backend that this CPU runs, in a string such as "avx2". 32 bytes are room enough.
///
/// They are counted from 0, fastest first. An `index` past the last is an invalid argument.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_backend_name(
    index: u64,
    dst: *mut c_char,
    dst_cap: usize,
) -> c_int {
    status_of(|| {
        let name = backend(index)?.name().as_bytes();
        // SAFETY: the caller vouches for `dst` if it is not null.
        let dst = unsafe { output(dst.cast(), dst_cap) }?;
        let mut terminated = [0; 32];
        terminated[..name.len()].copy_from_slice(name);
        dst.put(&terminated[..=name.len()]).map(drop)
    })
}

/// A coder that has options.
pub(super) trait Configure: Default {
    /// After an error, the coder is as it was.
    fn set(&mut self, option: c_int, value: u64) -> Result<(), Failure>;

    /// Calls one of the coder's `with_*` methods in place.
    fn update<T>(&mut self, with: fn(Self, T) -> Self, value: T) {
        *self = with(std::mem::take(self), value);
    }
}

impl Configure for frame::Encoder {
    fn set(&mut self, option: c_int, value: u64) -> Result<(), Failure> {
        match option {
            HUFFKRAFT_OPTION_CHECKSUMS => self.update(Self::with_checksums, flag(value)?),
            HUFFKRAFT_OPTION_CHANNELS => self.update(Self::with_channels, count(value)),
            HUFFKRAFT_OPTION_WIDTH => self.update(Self::with_width, width(value)?),
            HUFFKRAFT_OPTION_COMPATIBILITY => {
                self.update(Self::with_compatibility, compatibility(value)?)
            }
            HUFFKRAFT_OPTION_GOAL => self.update(Self::with_goal, goal(value)?),
            HUFFKRAFT_OPTION_LAYOUT => self.update(Self::with_layout, layout(value)?),
            HUFFKRAFT_OPTION_BACKEND => self.update(Self::with_backend, backend(value)?),
            HUFFKRAFT_OPTION_THREADS => {
                #[cfg(feature = "threads")]
                self.update(Self::with_threads, count(value));
            }
            _ => return Err(INVALID),
        }
        Ok(())
    }
}

impl Configure for frame::Decoder {
    fn set(&mut self, option: c_int, value: u64) -> Result<(), Failure> {
        match option {
            HUFFKRAFT_OPTION_LIMIT => self.update(Self::with_limit, value),
            HUFFKRAFT_OPTION_ZERO_PADDING => self.update(Self::with_zero_padding, flag(value)?),
            HUFFKRAFT_OPTION_SINGLE_FRAME => self.update(Self::with_single_frame, flag(value)?),
            HUFFKRAFT_OPTION_BACKEND => self.update(Self::with_backend, backend(value)?),
            HUFFKRAFT_OPTION_THREADS => {
                #[cfg(feature = "threads")]
                self.update(Self::with_threads, count(value));
            }
            _ => return Err(INVALID),
        }
        Ok(())
    }
}

impl Configure for block::Encoder {
    fn set(&mut self, option: c_int, value: u64) -> Result<(), Failure> {
        match option {
            HUFFKRAFT_OPTION_COMPATIBILITY => {
                self.update(Self::with_compatibility, compatibility(value)?)
            }
            HUFFKRAFT_OPTION_GOAL => self.update(Self::with_goal, goal(value)?),
            HUFFKRAFT_OPTION_LAYOUT => self.update(Self::with_layout, layout(value)?),
            HUFFKRAFT_OPTION_BACKEND => self.update(Self::with_backend, backend(value)?),
            _ => return Err(INVALID),
        }
        Ok(())
    }
}

impl Configure for block::Decoder {
    fn set(&mut self, option: c_int, value: u64) -> Result<(), Failure> {
        match option {
            HUFFKRAFT_OPTION_BACKEND => self.update(Self::with_backend, backend(value)?),
            _ => return Err(INVALID),
        }
        Ok(())
    }
}

fn flag(value: u64) -> Result<bool, Failure> {
    if value <= 1 { Ok(value == 1) } else { Err(INVALID) }
}

fn count(value: u64) -> usize {
    value.try_into().unwrap_or(usize::MAX)
}

fn compatibility(value: u64) -> Result<Compatibility, Failure> {
    match value.try_into() {
        Ok(HUFFKRAFT_COMPATIBILITY_LATEST) => Ok(Compatibility::Latest),
        Ok(HUFFKRAFT_COMPATIBILITY_V0_1) => Ok(Compatibility::V0_1),
        Ok(HUFFKRAFT_COMPATIBILITY_V0_2) => Ok(Compatibility::V0_2),
        _ => Err(INVALID),
    }
}

fn width(value: u64) -> Result<Width, Failure> {
    match value {
        0 => Ok(Width::Auto),
        1 => Ok(Width::One),
        2 => Ok(Width::Two),
        4 => Ok(Width::Four),
        8 => Ok(Width::Eight),
        _ => Err(INVALID),
    }
}

pub(super) fn layout(value: impl TryInto<c_int>) -> Result<Layout, Failure> {
    match value.try_into() {
        Ok(HUFFKRAFT_LAYOUT_AUTO) => Ok(Layout::Auto),
        Ok(HUFFKRAFT_LAYOUT_STREAMS) => Ok(Layout::Streams),
        Ok(HUFFKRAFT_LAYOUT_PIVOT) => Ok(Layout::Pivot),
        _ => Err(INVALID),
    }
}

pub(super) fn goal(value: impl TryInto<c_int>) -> Result<Goal, Failure> {
    match value.try_into() {
        Ok(HUFFKRAFT_GOAL_SPEED) => Ok(Goal::Speed),
        Ok(HUFFKRAFT_GOAL_SIZE) => Ok(Goal::Size),
        _ => Err(INVALID),
    }
}

fn backend(index: u64) -> Result<Backend, Failure> {
    index.try_into().ok().and_then(|index| Backend::available().nth(index)).ok_or(INVALID)
}
