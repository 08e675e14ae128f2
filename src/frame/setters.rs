//! The public way to set an encoder's options.

use super::encoder::Encoder;
use super::options::Width;
use crate::Backend;
use crate::block::{Compatibility, Goal, Layout};
use crate::numbers::Hint;

impl Encoder {
    /// Sets whether each block gets a checksum. Without them, damage may decode to wrong bytes.
    #[must_use]
    pub fn with_checksums(mut self, checksums: bool) -> Self {
        self.options.checksums = checksums;
        self
    }

    /// Sets the width of the input's elements, in place of detecting it.
    #[must_use]
    pub fn with_width(mut self, width: Width) -> Self {
        self.options.width = width;
        self
    }

    /// Says how many channels are interleaved in the input, such as 2 for stereo or 3 for RGB, so that
    /// each element can be predicted from the one before it in its own channel.
    ///
    /// The default is 0, which detects them, up to 128, and more where they are plain to see. A number is a hint: a wrong one, or one
    /// above 32,768, costs only time.
    #[must_use]
    pub fn with_channels(mut self, channels: usize) -> Self {
        self.options.channels = channels;
        self
    }

    /// Says what is known of the input's items and shape. It is never an order: see [`Hint`].
    #[must_use]
    pub fn with_hint(mut self, hint: Hint) -> Self {
        self.options.hint = hint;
        self
    }

    /// Writes only what an earlier release can read.
    #[must_use]
    pub fn with_compatibility(mut self, compatibility: Compatibility) -> Self {
        self.options.compatibility = compatibility;
        self
    }

    /// Sets what to favour. [`Goal::Size`] counts every byte, and searches harder for passes and
    /// for the places where a new code pays.
    #[must_use]
    pub fn with_goal(mut self, goal: Goal) -> Self {
        self.options.goal = goal;
        self
    }

    /// Sets how the coded bits are arranged.
    #[must_use]
    pub fn with_layout(mut self, layout: Layout) -> Self {
        self.options.layout = layout;
        self
    }

    /// Sets the CPU instructions to use, in place of the fastest.
    #[must_use]
    pub fn with_backend(mut self, backend: Backend) -> Self {
        self.options.backend = backend;
        self
    }
}
