//! Reading the pivot layout.
//!
//! No node's length is stored: each is the number of zeros or ones in its parent's bitmap. So the
//! only way for a block to be wrong is to have too few bytes, too many, or padding that is not zero.

use super::tree::Tree;
use crate::block::byte_code::ByteCode;
use crate::block::{check_end, check_padding};
use crate::kernel::MAX_STEP;
use crate::kernel::flat::unpack;
use crate::kernel::merge::{MARGIN, Zeros, count_ones, merge};
use crate::{Backend, Error};
use core::ops::Range;

/// The scratch space for segments of `len` bytes: two levels, and a copy of one node.
pub(in crate::block) const fn decode_scratch_len(len: usize) -> usize {
    2 * level_len(len) + len + MARGIN
}

/// Twice a segment, as `merge` wants room for either child to be as long as its parent; the margins
/// on both sides; and up to a step at each depth, where children are aligned.
const fn level_len(len: usize) -> usize {
    2 * len.next_multiple_of(MAX_STEP) + 2 * MARGIN + 16 * MAX_STEP
}

/// Fills `dst` from the bytes of `src` that start at `at`, and end it.
pub(in crate::block) fn decode(
    backend: Backend,
    (code, tree): (&ByteCode, &Tree),
    (src, at): (&[u8], usize),
    (dst, segment_len): (&mut [u8], usize),
    scratch: &mut [u8],
) -> Result<(), Error> {
    let level_len = level_len(dst.len().min(segment_len));
    let (odd, rest) = scratch.split_at_mut(level_len);
    let (even, copy) = rest.split_at_mut(level_len);
    let mut walk = Walk { backend, code, tree, src, at, copy };
    for segment in dst.chunks_mut(segment_len) {
        walk.read(0, segment.len(), Some(segment), [even, odd], MARGIN)?;
    }
    check_end(src, 8 * walk.at)
}

struct Walk<'a> {
    backend: Backend,
    code: &'a ByteCode,
    tree: &'a Tree,
    src: &'a [u8],
    at: usize,
    /// Gives a margin to a node's bytes when `src` ends too soon after them.
    copy: &'a mut [u8],
}

impl Walk<'_> {
    /// Decodes the `len` bytes of the subtree at `index` to `root`, or else to `own` at `start`.
    ///
    /// A node's children lie side by side in `other`, from the same `start`. Kernels overrun only
    /// to the right, where nothing has been decoded yet.
    fn read(
        &mut self,
        index: usize,
        len: usize,
        root: Option<&mut [u8]>,
        [own, other]: [&mut [u8]; 2],
        start: usize,
    ) -> Result<(), Error> {
        if len == 0 {
            return Ok(());
        }
        let (backend, code, node) = (self.backend, self.code, self.tree.node(index));
        if node.is_leaf() {
            let width = node.leaf.width.into();
            let packed = self.take(len * width)?;
            let out = root.unwrap_or(&mut own[start..]);
            unpack(backend, self.with_margin(packed), width, node.leaf.symbols(code), out, len);
            return Ok(());
        }

        let bitmap = self.take(len)?;
        let ones = count_ones(backend, &self.src[bitmap.start..], bitmap.len());
        let first_child = self.tree.node(index + 1);
        let (zeros, ones_at) = if first_child.is_constant() {
            (Zeros::Constant(first_child.leaf.symbols(code)[0]), start)
        } else {
            self.read(index + 1, len - ones, None, [other, own], start)?;
            (Zeros::From(start), start + (len - ones).next_multiple_of(MAX_STEP))
        };
        self.read(node.ones.into(), ones, None, [other, own], ones_at)?;
        let out = root.unwrap_or(&mut own[start..]);
        merge(backend, self.with_margin(bitmap), other, (zeros, ones_at), out, len);
        Ok(())
    }

    /// The bytes of `src` that hold the next `bits` bits.
    #[inline(always)]
    fn take(&mut self, bits: usize) -> Result<Range<usize>, Error> {
        let bytes = self.at..self.at + bits.div_ceil(8);
        if bytes.end > self.src.len() {
            return Err(Error::Truncated);
        }
        check_padding(self.src, 8 * bytes.start + bits)?;
        self.at = bytes.end;
        Ok(bytes)
    }

    #[inline(always)]
    fn with_margin(&mut self, bytes: Range<usize>) -> &[u8] {
        if bytes.end + MARGIN <= self.src.len() {
            return &self.src[bytes.start..];
        }
        // Its bits steer loads, so memory checkers want them initialised.
        self.copy[bytes.len()..][..MARGIN].fill(0);
        self.copy[..bytes.len()].copy_from_slice(&self.src[bytes]);
        self.copy
    }
}
