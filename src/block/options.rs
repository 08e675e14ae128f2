//! What a caller may ask of an encoder.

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
    /// Chosen for each block from its length and counts, never from the CPU.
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
    /// Speed in both directions, for about half a percent in size.
    #[default]
    Speed,
    /// The smallest output: exact counts, and the optimal lengths that the layout allows.
    /// [`Layout::Auto`] then chooses by size too.
    Size,
}
