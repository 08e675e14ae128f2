//! The pivot layout, after Marcin Żukowski's "PivCo-Huffman" (arXiv 2606.05765).
//!
//! Each branch of the code's tree stores one bitmap, with a bit for every byte that passes through
//! it. Encoding partitions bytes down the tree and decoding merges them back up, up to 64 at a step, with
//! no table of codewords and no dependence of one symbol on the last.

mod decode;
mod encode;
mod search;
mod tree;

pub(super) use decode::{decode, decode_scratch_len};
pub(super) use encode::Encoding;
pub(super) use search::{Prices, fast_profile};
pub(super) use tree::Tree;

use super::byte_code::{ByteCode, Profile};
use super::{check_padding, grown};
use crate::{Backend, Error};
use alloc::vec::Vec;

/// A block goes through the tree this many bytes at a time, so that its levels stay in the cache.
/// Half as many would decode 5% slower, as each node has a fixed cost. More would pass 512 KiB of scratch.
const SEGMENT_LEN: usize = 64 * 1024;

/// A coder that meets no longer blocks keeps only a little scratch space.
const SHORT_LEN: usize = 4096;

/// Memory is taken at most twice: for short blocks, and then for all.
fn reserved_len(len: usize) -> usize {
    if len <= SHORT_LEN { SHORT_LEN } else { SEGMENT_LEN }
}

/// What padding adds to `len` bytes in a code with this profile: about three bits for each
/// node, and there are two nodes for each leaf.
pub(super) fn padding_bits(profile: &Profile, len: usize) -> usize {
    let leaves: u32 = profile[1..].iter().map(|count| count.count_ones()).sum();
    6 * leaves as usize * len.div_ceil(SEGMENT_LEN)
}

/// Codes the bodies of blocks, in scratch space that it keeps.
#[derive(Clone, Default)]
pub(super) struct Coder {
    scratch: Vec<u8>,
}

impl Coder {
    /// Writes `src` after bit `position`. Returns the block's length, unless `dst` is too short.
    pub(super) fn encode(
        &mut self,
        backend: Backend,
        code: &ByteCode,
        src: &[u8],
        dst: &mut [u8],
        position: usize,
    ) -> Option<usize> {
        let (encoding, len) = (Encoding::new(code), src.len().min(SEGMENT_LEN));
        // Clearing all that any code could need would slow an encoder that is used only once.
        let needed = if len > SHORT_LEN {
            encoding.own_scratch_len(len)
        } else {
            Encoding::scratch_len(len)
        };
        let scratch = self.scratch(Encoding::scratch_len(reserved_len(len)), needed);
        encoding.encode(backend, (src, SEGMENT_LEN), (dst, position.div_ceil(8)), scratch)
    }

    /// Fills `dst` from the bytes of `src` that follow the header, which ends at bit `position`.
    pub(super) fn decode(
        &mut self,
        backend: Backend,
        code: &ByteCode,
        src: &[u8],
        position: usize,
        dst: &mut [u8],
    ) -> Result<(), Error> {
        check_padding(src, position)?;
        let len = dst.len().min(SEGMENT_LEN);
        let scratch = self.scratch(decode_scratch_len(reserved_len(len)), decode_scratch_len(len));
        decode(
            backend,
            (code, &Tree::new(code)),
            (src, position.div_ceil(8)),
            (dst, SEGMENT_LEN),
            scratch,
        )
    }

    /// Starts on a cache line, so that whole steps do not straddle lines.
    fn scratch(&mut self, reserved: usize, needed: usize) -> &mut [u8] {
        self.scratch.reserve_exact((reserved + 64).saturating_sub(self.scratch.len()));
        let buffer = grown(&mut self.scratch, needed + 64);
        let skip = buffer.as_ptr().addr().wrapping_neg() % 64;
        &mut buffer[skip..]
    }
}
