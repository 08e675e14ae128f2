//! What an encoder is told about the blocks that it writes.

use super::header::FrameHeader;
use crate::Backend;
use crate::block::{Compatibility, Goal, Layout};
use crate::numbers::Request;
use crate::version::Plans;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Options {
    pub checksums: bool,
    pub width: Width,
    pub goal: Goal,
    pub layout: Layout,
    pub compatibility: Compatibility,
    /// 0 if they are not known.
    pub channels: usize,
    pub backend: Backend,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            checksums: true,
            width: Width::Auto,
            goal: Goal::default(),
            layout: Layout::default(),
            compatibility: Compatibility::default(),
            channels: 0,
            backend: Backend::default(),
        }
    }
}

impl Options {
    /// The header of every frame that is written with these options.
    pub fn frame_header(&self) -> FrameHeader {
        FrameHeader { version: self.compatibility.version(), checksums: self.checksums }
    }

    pub fn request(&self) -> Request {
        let width = match self.width {
            Width::Auto => None,
            Width::One => Some(1),
            Width::Two => Some(2),
            Width::Four => Some(4),
            Width::Eight => Some(8),
        };
        let only_planes = self.compatibility.version().allows().plans == Plans::None;
        Request {
            backend: self.backend,
            goal: self.goal,
            width,
            channels: self.channels,
            only_planes,
        }
    }
}

/// How many bytes each element of the input has.
///
/// In an array of numbers, each byte position has its own statistics: the byte that holds a float's
/// exponent is predictable, and the lowest is noise. With the right width, each position is coded apart,
/// after whichever passes suit the block: a mask for zeros, rotation and prediction.
///
/// A new [`Encoder`](super::Encoder) has `Auto`, although `Width::default()` is `One`.
/// The input may have any length and alignment, and a decoder needs no option.
///
/// ```
/// use huffkraft::frame::{Encoder, Width};
///
/// let samples: Vec<u8> = (0..60_000u16).flat_map(|i| (0x4000 + i % 251).to_le_bytes()).collect();
/// let size = |width| Encoder::new().with_width(width).encode_to_vec(&samples).map(|f| f.len());
/// assert!(size(Width::Two)? < size(Width::One)?);
/// assert_eq!(size(Width::Auto)?, size(Width::Two)?);
/// # Ok::<(), huffkraft::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Width {
    /// Detected for each block, from a sample.
    Auto,
    /// Plain bytes, with no pass unless the encoder is also told the channels.
    #[default]
    One,
    /// Such as `u16`, `f16` or bfloat16.
    Two,
    /// Such as `u32` or `f32`.
    Four,
    /// Such as `u64` or `f64`.
    Eight,
}
