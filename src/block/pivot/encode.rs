//! Writing the pivot layout.

use super::SEGMENT_LEN;
use super::tree::Tree;
use crate::Backend;
use crate::block::byte_code::ByteCode;
use crate::block::grown;
use crate::kernel::STEP;
use crate::kernel::flat::pack;
use crate::kernel::partition::{partition, translate};
use alloc::vec::Vec;

/// The most lists of ranks that are alive at once. A branch keeps its ones in place and sets its
/// zeros aside. Those go to the child with fewer leaves, of which a tree has under 64.
const LISTS: usize = 7;

/// Ranks are stored with their top bit flipped, because CPUs compare bytes as signed.
const BIAS: u8 = 0x80;

#[derive(Clone, Default)]
pub(in crate::block) struct Encoder {
    lists: Vec<u8>,
}

impl Encoder {
    /// Writes `src` after bit `position`. Returns the block's length, unless `dst` runs out.
    pub(in crate::block) fn encode(
        &mut self,
        backend: Backend,
        code: &ByteCode,
        src: &[u8],
        dst: &mut [u8],
        position: usize,
    ) -> Option<usize> {
        let tree = Tree::new(code);
        // A symbol's rank is its place among the leaves, so one comparison routes it at a branch.
        let mut ranks = [0; 256];
        for node in tree.leaves() {
            for (nth, &symbol) in node.leaf.symbols(code)[..1 << node.leaf.width].iter().enumerate()
            {
                ranks[usize::from(symbol)] = (node.rank ^ BIAS).wrapping_add(nth as u8);
            }
        }
        let lists = grown(&mut self.lists, (LISTS + 1) * list_room(src.len().min(SEGMENT_LEN)));
        let lists = crate::block::aligned(lists);
        let mut walk = Walk { backend, tree: &tree, dst, at: position.div_ceil(8) };
        for segment in src.chunks(SEGMENT_LEN) {
            translate(backend, &ranks, segment, lists);
            walk.write(0, lists, segment.len())?;
        }
        Some(walk.at)
    }
}

fn list_room(len: usize) -> usize {
    (len + STEP).next_multiple_of(STEP)
}

struct Walk<'a> {
    backend: Backend,
    tree: &'a Tree,
    dst: &'a mut [u8],
    at: usize,
}

impl Walk<'_> {
    /// Writes the subtree at `index` for the `len` ranks at the front of `lists`.
    fn write(&mut self, mut index: usize, lists: &mut [u8], mut len: usize) -> Option<()> {
        let backend = self.backend;
        while len != 0 {
            let node = self.tree.node(index);
            if node.is_leaf() {
                let width = node.leaf.width.into();
                pack(backend, (lists, len), node.rank ^ BIAS, width, self.claim(len * width)?);
                break;
            }
            let bound = (self.tree.node(node.ones.into()).rank - 1) ^ BIAS;
            let (ranks, above) = lists.split_at_mut(list_room(len));
            let zeros = (!self.tree.node(index + 1).is_constant()).then_some(&mut *above);
            let descend = zeros.is_some();
            let ones = partition(backend, (ranks, len), bound, zeros, self.claim(len)?);
            if descend {
                self.write(index + 1, above, len - ones)?;
            }
            (index, len) = (node.ones.into(), ones);
        }
        Some(())
    }

    /// The next `bits` of the output, and the step after them that a kernel may overwrite.
    fn claim(&mut self, bits: usize) -> Option<&mut [u8]> {
        let start = self.at;
        self.at += bits.div_ceil(8);
        self.dst.get_mut(start..self.at + STEP)
    }
}
