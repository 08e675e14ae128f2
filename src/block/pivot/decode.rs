//! Reading the pivot layout.
//!
//! No node's length is stored: each is the number of zeros or ones in its parent's bitmap. So the
//! only way for a block to be wrong is to have too few bytes, too many, or padding that is not zero.

use super::tree::Tree;
use crate::block::byte_code::ByteCode;
use crate::block::input::{check_end, check_padding};
use crate::kernel::pivot::{
    Children, MARGIN, PAIR_LEAD, Zeros, count_ones, merge, merges_pairs, unpack,
};
use crate::kernel::{MAX_STEP, unaligned_head};
use crate::{Backend, Error};
use core::ops::Range;

/// The last nodes are many and short, so one copy of this many bytes gives them all a margin.
const TAIL_LEN: usize = 3 * MARGIN;

/// Twice a segment, as `merge` wants room for either child to be as long as its parent; the margins
/// on both sides; and up to a step at each depth, where children are aligned.
const fn level_len(len: usize) -> usize {
    2 * len.next_multiple_of(MAX_STEP) + 2 * MARGIN + 16 * MAX_STEP
}

/// A code, ready to decode with.
pub(in crate::block) struct Decoding<'a> {
    pub(in crate::block) code: &'a ByteCode,
    pub(in crate::block) tree: &'a Tree,
    pub(in crate::block) segment_len: usize,
}

impl Decoding<'_> {
    /// The scratch space for segments of `len` bytes: two levels, and a copy of one node.
    pub(in crate::block) const fn scratch_len(len: usize) -> usize {
        2 * level_len(len) + len + MARGIN
    }

    /// Fills `dst` from the bytes of `src` that start at `at`, and end it.
    pub(in crate::block) fn decode(
        &self,
        backend: Backend,
        src: &[u8],
        at: usize,
        dst: &mut [u8],
        scratch: &mut [u8],
    ) -> Result<(), Error> {
        let Self { code, tree, segment_len } = *self;
        let level_len = level_len(dst.len().min(segment_len));
        let (odd, rest) = scratch.split_at_mut(level_len);
        let (even, copy) = rest.split_at_mut(level_len);
        let mut tail = [0; TAIL_LEN + MARGIN];
        match src.last_chunk::<TAIL_LEN>() {
            Some(last) => tail[..TAIL_LEN].copy_from_slice(last),
            None => tail[TAIL_LEN - src.len()..TAIL_LEN].copy_from_slice(src),
        }
        let merges_pairs = merges_pairs(backend);
        let mut nodes =
            NodeReader { backend, merges_pairs, code, tree, src, at, tail: &tail, copy };
        for segment in dst.chunks_mut(segment_len) {
            nodes.read(0, segment.len(), Some(segment), [even, odd], MARGIN).map_err(|fault| {
                match fault {
                    Fault::Truncated => Error::Truncated,
                    Fault::Padding => Error::CorruptBlock,
                }
            })?;
        }
        check_end(src, 8 * nodes.at)
    }
}

/// What can be wrong with a node. Unlike an [`Error`], it is returned in a register.
enum Fault {
    Truncated,
    Padding,
}

struct NodeReader<'a> {
    backend: Backend,
    merges_pairs: bool,
    code: &'a ByteCode,
    tree: &'a Tree,
    src: &'a [u8],
    at: usize,
    /// The end of `src`, and a margin.
    tail: &'a [u8; TAIL_LEN + MARGIN],
    /// Gives a margin to a node that starts before the tail and ends late in it.
    copy: &'a mut [u8],
}

impl<'a> NodeReader<'a> {
    /// Decodes the `len` bytes of the subtree at `index` to `root`, or else to `own` at `start`.
    ///
    /// A node's children lie side by side in `other`, from the same `start`. Kernels overrun only
    /// to the right, where nothing has been decoded yet.
    #[inline(always)]
    fn read(
        &mut self,
        index: usize,
        len: usize,
        root: Option<&mut [u8]>,
        [own, other]: [&mut [u8]; 2],
        start: usize,
    ) -> Result<(), Fault> {
        let node = self.tree.node(index);
        if len == 0 {
            Ok(())
        } else if node.is_leaf() {
            let (backend, width, symbols) =
                (self.backend, node.leaf.width.into(), node.leaf.symbols(self.code));
            let packed = self.take(len * width)?;
            unpack(
                backend,
                self.with_margin(packed),
                width,
                symbols,
                root.unwrap_or(&mut own[start..]),
                len,
            );
            Ok(())
        } else {
            self.read_branch(index, len, root, [own, other], start)
        }
    }

    /// As [`read`](Self::read), for a branch with some bytes.
    fn read_branch(
        &mut self,
        index: usize,
        len: usize,
        root: Option<&mut [u8]>,
        [own, other]: [&mut [u8]; 2],
        start: usize,
    ) -> Result<(), Fault> {
        let (backend, code, node) = (self.backend, self.code, self.tree.node(index));
        let bitmap = self.take(len)?;
        let ones = count_ones(backend, &self.src[bitmap.clone()]);
        let first_child = self.tree.node(index + 1);
        let (zeros, ones_at) = if first_child.is_constant() {
            (Zeros::Constant(first_child.leaf.symbols(code)[0]), start)
        } else if self.merges_pairs
            && first_child.is_pair()
            && let Some(choices) = self.at.checked_sub(PAIR_LEAD).map(|at| self.bytes_from(at))
            && choices.len() >= PAIR_LEAD + len / 8 + MARGIN
        {
            self.take(len - ones)?;
            let symbols = first_child.leaf.symbols(code);
            (Zeros::Pair([symbols[0], symbols[1]], choices), start)
        } else {
            self.read(index + 1, len - ones, None, [other, own], start)?;
            (Zeros::From(start), start + (len - ones).next_multiple_of(MAX_STEP))
        };
        self.read(node.ones.into(), ones, None, [other, own], ones_at)?;
        let head = root.as_deref().map_or(0, unaligned_head);
        let (out, bitmap) = (root.unwrap_or(&mut own[start..]), self.with_margin(bitmap));
        let children = Children { buffer: other, zeros, ones_at };
        match (head != 0).then(|| children.after(&bitmap[..head / 8])).flatten() {
            Some(later) => {
                merge(backend, bitmap, children, out, head);
                merge(backend, &bitmap[head / 8..], later, &mut out[head..], len - head);
            }
            None => merge(backend, bitmap, children, out, len),
        }
        Ok(())
    }

    /// The bytes of `src` that hold the next `bits` bits.
    #[inline(always)]
    fn take(&mut self, bits: usize) -> Result<Range<usize>, Fault> {
        let bytes = self.at..self.at + bits.div_ceil(8);
        if bytes.end > self.src.len() {
            return Err(Fault::Truncated);
        }
        check_padding(self.src, 8 * bytes.start + bits).map_err(|_| Fault::Padding)?;
        self.at = bytes.end;
        Ok(bytes)
    }

    /// The rest of `src`, with a margin if it is short.
    #[inline(always)]
    fn bytes_from(&self, start: usize) -> &'a [u8] {
        match (start + TAIL_LEN).checked_sub(self.src.len()) {
            Some(in_tail) => &self.tail[in_tail..],
            None => &self.src[start..],
        }
    }

    #[inline(always)]
    fn with_margin(&mut self, bytes: Range<usize>) -> &[u8] {
        let rest = self.bytes_from(bytes.start);
        if bytes.len() + MARGIN <= rest.len() {
            return rest;
        }
        // Its bits steer loads, so memory checkers want them initialised.
        self.copy[bytes.len()..][..MARGIN].fill(0);
        self.copy[..bytes.len()].copy_from_slice(&self.src[bytes]);
        self.copy
    }
}
