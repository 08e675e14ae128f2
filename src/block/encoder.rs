//! The public encoder.

use super::input::check_len;
use super::options::{Compatibility, Goal, Layout, Options};
use super::write::Writer;
use crate::{Backend, Error};
use core::fmt;

/// Encodes blocks. It owns its scratch space, under 768 KiB, so keep one for many blocks.
///
/// The output depends only on the input, the [`Layout`], the [`Goal`] and the [`Compatibility`].
///
/// ```
/// use huffkraft::block::Encoder;
///
/// let mut block = [0; 16];
/// assert_eq!(Encoder::new().encode(&[7; 1000], &mut block), Ok(2));
/// ```
#[derive(Clone, Default)]
pub struct Encoder {
    options: Options,
    writer: Writer,
}

impl Encoder {
    /// An encoder with the default layout, goal and backend.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the layout of coded blocks.
    #[must_use]
    pub fn with_layout(mut self, layout: Layout) -> Self {
        self.options.layout = layout;
        self
    }

    /// Sets what the choice of code favours.
    #[must_use]
    pub fn with_goal(mut self, goal: Goal) -> Self {
        self.options.goal = goal;
        self
    }

    /// Writes only the forms that an earlier release can read.
    #[must_use]
    pub fn with_compatibility(mut self, compatibility: Compatibility) -> Self {
        self.options.compatibility = compatibility;
        self
    }

    /// Forces a backend. The output stays the same.
    #[must_use]
    pub fn with_backend(mut self, backend: Backend) -> Self {
        self.options.backend = backend;
        self
    }

    pub(crate) fn set(&mut self, options: Options) {
        self.options = options;
    }

    /// Encodes `src` into the front of `dst`, and returns the block's length. The rest of `dst` may
    /// be overwritten too.
    ///
    /// # Errors
    ///
    /// [`Error::BlockTooLong`] if `src` is longer than [`MAX_LEN`](super::MAX_LEN), and
    /// [`Error::BufferTooSmall`] if the block does not fit, which it always does in
    /// [`max_encoded_len`](super::max_encoded_len) bytes. [`Error::OutOfMemory`] if the encoder is not yet
    /// warm, and cannot get its scratch space.
    pub fn encode(&mut self, src: &[u8], dst: &mut [u8]) -> Result<usize, Error> {
        check_len(src.len())?;
        self.writer.write(self.options, src, dst)
    }
}

impl fmt::Debug for Encoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder")
            .field("backend", &self.options.backend)
            .field("layout", &self.options.layout)
            .field("goal", &self.options.goal)
            .field("compatibility", &self.options.compatibility)
            .finish_non_exhaustive()
    }
}
