//! The tree of a code: branches, down to leaves that each hold a power of two of equal-length symbols.

use crate::block::byte_code::{ByteCode, MAX_LENGTH};

/// 256 symbols in 15 lengths make fewer than 64 leaves: four to a length already take 225 symbols.
pub(super) const MAX_LEAVES: usize = 63;
const MAX_NODES: usize = 2 * (MAX_LEAVES + 1);

/// Leaves that are `1 << width` symbols of `length` bits, after the first `skip` of that length.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Leaf {
    pub(super) length: u8,
    skip: u8,
    pub(super) width: u8,
}

impl Leaf {
    /// A table that starts with this leaf's symbols.
    #[inline(always)]
    pub(super) fn symbols(self, code: &ByteCode) -> &[u8; 256] {
        code.table(self.length.into(), self.skip.into())
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Node {
    /// The index of a branch's child for ones; its child for zeros is the next node. Zero in a leaf.
    pub(super) ones: u8,
    /// How many symbols lie in the leaves before this node.
    pub(super) rank: u8,
    pub(super) leaf: Leaf,
}

impl Node {
    #[inline(always)]
    pub(super) fn is_leaf(self) -> bool {
        self.ones == 0
    }

    /// Whether this is a leaf of one symbol. Of two children, only that for zeros can be one.
    #[inline(always)]
    pub(super) fn is_constant(self) -> bool {
        self.is_leaf() && self.leaf.width == 0
    }

    /// Whether this is a leaf of two symbols.
    #[inline(always)]
    pub(super) fn is_pair(self) -> bool {
        self.leaf.width == 1
    }
}

/// The nodes in preorder. Leaves stand in order of depth, and then of width.
pub(in crate::block) struct Tree {
    nodes: [Node; MAX_NODES],
    len: usize,
}

impl Tree {
    /// `code` is complete.
    #[inline(always)]
    pub(in crate::block) fn new(code: &ByteCode) -> Self {
        // A length has one leaf for each bit of its count, the widest taking the first symbols.
        let (mut widths_at, mut counts) = ([0u16; MAX_LENGTH + 1], [0; 2 * MAX_LENGTH + 2]);
        counts[1..=MAX_LENGTH].copy_from_slice(&code.profile[1..]);
        for width in 0..=8 {
            widths_at
                .iter_mut()
                .zip(&counts[width..])
                .for_each(|(widths, count)| *widths |= count & 1 << width);
        }
        let mut tree = Self { nodes: [Node::default(); MAX_NODES], len: 0 };
        // The branches above the next node, and which of them still lack their child for ones.
        let (mut above, mut waiting) = ([0; MAX_LENGTH + 1], 0u32);
        let (mut depth, mut rank) = (0, 0);
        for index in 0..MAX_NODES {
            let node = &mut tree.nodes[index];
            node.rank = rank as u8;
            if widths_at[depth] == 0 {
                above[depth] = index;
                waiting |= 1 << depth;
                depth += 1;
                continue;
            }
            let width = widths_at[depth].trailing_zeros() as usize;
            widths_at[depth] ^= 1 << width;
            let skip = code.profile[depth + width] >> (width + 1) << (width + 1);
            node.leaf =
                Leaf { length: (depth + width) as u8, skip: skip as u8, width: width as u8 };
            rank += 1 << width;
            let Some(parent) = waiting.checked_ilog2() else {
                tree.len = index + 1;
                break;
            };
            waiting ^= 1 << parent;
            tree.nodes[above[parent as usize] % MAX_NODES].ones = index as u8 + 1;
            depth = parent as usize + 1;
        }
        tree
    }

    #[inline(always)]
    pub(super) fn node(&self, index: usize) -> Node {
        self.nodes[index % MAX_NODES]
    }

    #[inline(always)]
    pub(super) fn leaves(&self) -> impl Iterator<Item = Node> {
        self.nodes[..self.len].iter().copied().filter(|node| node.is_leaf())
    }
}
