//! What an encoder is told about the blocks that it writes.

use super::header::FrameHeader;
use crate::Backend;
use crate::block::{Compatibility, Goal, Layout};
use crate::numbers::{Effort, Hint, Request};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Options {
    pub checksums: bool,
    pub width: Width,
    pub goal: Goal,
    pub layout: Layout,
    pub compatibility: Compatibility,
    /// 0 if they are not known.
    pub channels: usize,
    pub hint: Hint,
    pub has_base: bool,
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
            hint: Hint::default(),
            has_base: false,
            backend: Backend::default(),
        }
    }
}

impl Options {
    /// The header of every frame that is written with these options.
    pub fn frame_header(&self) -> FrameHeader {
        FrameHeader {
            version: self.compatibility.version(),
            checksums: self.checksums,
            base: self.has_base,
        }
    }

    pub fn told_width(&self) -> Option<usize> {
        match self.width {
            Width::Auto => None,
            Width::One => Some(1),
            Width::Two => Some(2),
            Width::Four => Some(4),
            Width::Eight => Some(8),
        }
    }

    pub fn request<'a>(&'a self, effort: &'a Effort) -> Request<'a> {
        let &Self { backend, channels, .. } = self;
        let (version, width) = (self.compatibility.version(), self.told_width());
        Request { backend, version, effort, width, channels, hint: &self.hint }
    }
}

/// How many bytes each element of the input has.
///
/// In an array of numbers, each byte position has its own statistics: the byte that holds a float's
/// exponent is predictable, and the lowest is noise. With the right width, each position is coded apart,
/// after whichever passes suit the block: a mask for zeros, prediction, a scale for decimals and others.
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
    /// Detected from samples. Only this gives each field of a record a column of its own.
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
