//! What a caller may ask of an encoder.

use crate::Backend;
pub use crate::version::Compatibility;

/// How a block's coded bits are arranged. A [`Decoder`](super::Decoder) reads every layout.
///
/// ```
/// use huffkraft::block::{Encoder, Layout};
///
/// let for_old_cpus = Encoder::new().with_layout(Layout::Streams);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// Chosen for each block from its bytes, never from the CPU. Only this gives codewords to
    /// *tuples* of neighbouring bytes, where that is smaller or quicker.
    #[default]
    Auto,
    /// Independent bit streams, decoded in lockstep by table. The fastest for short blocks, and on
    /// CPUs without byte shuffles.
    Streams,
    /// One bitmap for each node of the code's tree, decoded by byte shuffles. The fastest elsewhere.
    Pivot,
}

/// What an encoder favours when it chooses a code.
///
/// ```
/// use huffkraft::block::{Encoder, Goal};
///
/// let thrifty = Encoder::new().with_goal(Goal::Size);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Goal {
    /// Speed in both directions, for a few percent in size.
    #[default]
    Speed,
    /// The smallest output: exact counts, and the optimal lengths that the layout allows.
    /// [`Layout::Auto`] then chooses by size too, and looks harder for tuples. As those and streams are slower to
    /// decode, each must save a little.
    Size,
}

/// All that an encoder is told.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Options {
    pub(crate) backend: Backend,
    pub(crate) layout: Layout,
    pub(crate) goal: Goal,
    pub(crate) compatibility: Compatibility,
    /// Whether [`Goal::Speed`] takes even small savings, as it does for the planes of numbers.
    pub(crate) thrifty: bool,
}
