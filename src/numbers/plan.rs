//! A plan: the passes of one block, and the columns that they make.

use alloc::vec::Vec;
use core::ops::Range;

use super::column::{Origin, Shape};
use super::passes::Pass;
use crate::Error;

/// The format's limit on the columns of a plan, the block's own among them.
pub(super) const MAX_COLUMNS: usize = 512;

/// The format's limit on the passes between a block and any of its planes.
pub(super) const MAX_DEPTH: usize = 8;

/// The format's limit on the bytes of all columns together, as a multiple of the block's.
const MAX_GROWTH: usize = 16;

/// A column, and what becomes of it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Node {
    pub(super) shape: Shape,
    /// With none, the column is split into planes.
    pub(super) pass: Option<Pass>,
    /// The number of columns that come of it, at any depth.
    pub(super) descendants: usize,
}

impl Node {
    pub(super) fn leaf(shape: Shape) -> Self {
        Self { shape, pass: None, descendants: 0 }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Plan {
    /// The bytes before the first whole element.
    pub(super) skip: usize,
    /// The block's own column first. Each is followed by all that come of it.
    pub(super) nodes: Vec<Node>,
}

impl Plan {
    /// Takes the memory for any plan, so that the data does not decide whether a call allocates.
    pub(crate) fn reserve(&mut self) -> Result<(), Error> {
        let missing = MAX_COLUMNS.saturating_sub(self.nodes.len());
        self.nodes.try_reserve_exact(missing).map_err(|_| Error::OutOfMemory)
    }

    /// Becomes the plan with no pass, for a block of `len` bytes.
    pub(crate) fn set_planes(&mut self, width: usize, len: usize) {
        let shape = Shape { origin: Origin::Block, width, count: len / width };
        self.skip = 0;
        self.nodes.clear();
        self.nodes.push(Node::leaf(shape));
    }

    /// Becomes `other`, in the memory that it has.
    pub(crate) fn set(&mut self, other: &Self) {
        self.set_later(other, 0);
    }

    /// Becomes `other`, for a block that begins `distance` bytes later in the same array.
    pub(crate) fn set_later(&mut self, other: &Self, distance: u64) {
        let width = other.width();
        self.skip = (other.skip + width - (distance % width as u64) as usize) % width;
        self.nodes.clone_from(&other.nodes);
    }

    /// Whether its columns keep to the format's limit, in a block of `len` bytes.
    pub(crate) fn is_in_proportion(&self, len: usize) -> bool {
        self.nodes.iter().map(|node| node.shape.len()).sum::<usize>() <= MAX_GROWTH * len
    }

    /// Those of the passes that carry the block's numbers on, which is through the first column of each.
    pub(super) fn lags(&self) -> impl Iterator<Item = usize> {
        let chain = self.nodes.iter().map_while(|node| node.pass.as_ref());
        chain.flat_map(|pass| pass.lags()).map(|&lag| lag.into())
    }

    /// Whether the search charges some pass more than the usual for its time.
    pub(super) fn is_slow(&self) -> bool {
        self.nodes.iter().any(|node| node.pass.is_some_and(|pass| pass.kind().margins > 1))
    }

    /// Whether a good part of the block is predicted. A palette's values are, but they are few.
    pub(super) fn has_lags(&self) -> bool {
        const FEW_SHARE: usize = 4;
        let few = self.nodes[0].shape.count / FEW_SHARE;
        let mut long = self.nodes.iter().filter(|node| node.shape.count > few);
        long.any(|node| node.pass.is_some_and(|pass| !pass.lags().is_empty()))
    }

    pub(crate) fn needs_base(&self) -> bool {
        self.nodes[0].pass.is_some_and(|pass| pass.kind().needs_base)
    }

    /// The width that the block's header gives.
    pub(crate) fn header_width(&self) -> usize {
        if self.nodes[0].shape.origin == Origin::Records { 1 } else { self.width() }
    }

    /// The bytes in one of the block's own elements.
    pub(crate) fn width(&self) -> usize {
        self.nodes[0].shape.width
    }

    /// Whether the block's bytes are coded as they are.
    pub(crate) fn is_plain(&self) -> bool {
        self.width() == 1 && self.nodes[0].pass.is_none()
    }

    /// Whether the block's own bytes are what is split into planes.
    pub(crate) fn only_maps(&self) -> bool {
        self.nodes.len() <= 2 && self.nodes[0].pass.is_none_or(|pass| pass.only_maps())
    }

    /// Where the whole elements lie in a block of `len` bytes.
    pub(crate) fn elements(&self, len: usize) -> Range<usize> {
        self.skip..len - (len - self.skip) % self.width()
    }
}
