//! What detection is told.

use crate::Backend;
use crate::block::Goal;

/// What the caller knows, and wants.
#[derive(Clone, Copy)]
pub(crate) struct Request {
    pub(crate) backend: Backend,
    pub(crate) goal: Goal,
    pub(crate) width: Option<usize>,
    /// 0 if they are not known.
    pub(crate) channels: usize,
    /// Whether no other pass may be used.
    pub(crate) only_planes: bool,
}
