//! Writing the pivot layout.

use super::tree::{MAX_LEAVES, Tree};
use crate::Backend;
use crate::block::byte_code::ByteCode;
use crate::kernel::MAX_STEP;
use crate::kernel::pivot::{RankTable, Ranks, pack, partition, translate};

/// Ranks are stored with their top bit flipped, because CPUs compare bytes as signed.
const BIAS: u8 = 0x80;

/// A code, ready to encode with.
pub(in crate::block) struct Encoding {
    tree: Tree,
    /// A symbol's rank is its place among the leaves, so one comparison routes it at a branch.
    ranks: RankTable,
    segment_len: usize,
}

impl Encoding {
    #[inline]
    pub(in crate::block) fn new(code: &ByteCode, segment_len: usize) -> Self {
        let tree = Tree::new(code);
        let shortest = code.profile.iter().skip(1).take_while(|&&count| count == 0).count() + 1;
        let mut ranks = RankTable::around(code.table(shortest, 0)[0]);
        for node in tree.leaves() {
            let symbols = &node.leaf.symbols(code)[..1 << node.leaf.width];
            ranks.set(symbols, node.leaf.length.into(), node.rank ^ BIAS);
        }
        Self { tree, ranks, segment_len }
    }

    /// The scratch space for segments of `len` bytes.
    ///
    /// A branch keeps its ones in place and sets its zeros aside in a new list. Their child has at
    /// most half its leaves, which bounds the lists in use at once. One more is for the output.
    pub(in crate::block) const fn scratch_len(len: usize) -> usize {
        (MAX_LEAVES.ilog2() as usize + 2) * list_room(len)
    }

    /// As [`scratch_len`](Self::scratch_len), for this code alone. It is usually half as much.
    pub(super) fn own_scratch_len(&self, len: usize) -> usize {
        (self.lists(0) + 1) * list_room(len)
    }

    /// The most lists that the subtree at `index` has in use at once.
    fn lists(&self, index: usize) -> usize {
        match self.tree.node(index) {
            node if node.is_leaf() => usize::from(!node.is_constant()),
            node => (1 + self.lists(index + 1)).max(self.lists(node.ones.into())),
        }
    }

    /// Writes `src` from byte `at` of `dst` on. Returns where it ends, unless `dst` is too short.
    pub(in crate::block) fn encode(
        &self,
        backend: Backend,
        src: &[u8],
        dst: &mut [u8],
        at: usize,
        scratch: &mut [u8],
    ) -> Option<usize> {
        let (copy, lists) = scratch.split_at_mut(list_room(src.len().min(self.segment_len)));
        let mut nodes = NodeWriter { backend, tree: &self.tree, dst, at, copy };
        for segment in src.chunks(self.segment_len) {
            nodes.write(0, lists, Ranks::Of(segment, &self.ranks))?;
        }
        Some(nodes.at)
    }
}

const fn list_room(len: usize) -> usize {
    (len + MAX_STEP).next_multiple_of(MAX_STEP)
}

struct NodeWriter<'a> {
    backend: Backend,
    tree: &'a Tree,
    dst: &'a mut [u8],
    at: usize,
    /// Takes a node's bytes when `dst` ends too soon after them.
    copy: &'a mut [u8],
}

impl NodeWriter<'_> {
    /// Writes the subtree at `index` for `ranks`, which have room at the front of `lists`.
    fn write(&mut self, mut index: usize, lists: &mut [u8], mut ranks: Ranks<'_>) -> Option<()> {
        let backend = self.backend;
        while let len @ 1.. = ranks.len() {
            let node = self.tree.node(index);
            if node.is_leaf() {
                if let Ranks::Of(bytes, table) = ranks {
                    translate(backend, table, bytes, lists);
                }
                let (base, width) = (node.rank ^ BIAS, node.leaf.width.into());
                // Zero fields make the padding, and keep stale bytes out of the output.
                lists[len..][..MAX_STEP].fill(base);
                return self.emit(len * width, |out| pack(backend, lists, len, base, width, out));
            }
            let bound = (self.tree.node(node.ones.into()).rank - 1) ^ BIAS;
            let (list, above) = lists.split_at_mut(list_room(len));
            let zeros = (!self.tree.node(index + 1).is_constant()).then_some(&mut *above);
            let descend = zeros.is_some();
            let ones = self.emit(len, |out| partition(backend, ranks, list, bound, zeros, out))?;
            if descend {
                self.write(index + 1, above, Ranks::Listed(len - ones))?;
            }
            (index, ranks) = (node.ones.into(), Ranks::Listed(ones));
        }
        Some(())
    }

    /// Has `kernel` write the next `bits` of the output, with a step of room after them.
    #[inline(always)]
    fn emit<R>(&mut self, bits: usize, kernel: impl FnOnce(&mut [u8]) -> R) -> Option<R> {
        let (out, len) = (self.dst.get_mut(self.at..)?, bits.div_ceil(8));
        let cramped = out.len() < len + MAX_STEP;
        let result = kernel(if cramped { self.copy } else { out });
        if cramped {
            out.get_mut(..len)?.copy_from_slice(&self.copy[..len]);
        }
        self.at += len;
        Some(result)
    }
}
