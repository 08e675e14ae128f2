//! The pivot layout of a whole block, in scratch space that is kept.

use super::decode::Decoding;
use super::encode::Encoding;
use super::segments::SEGMENT_LEN;
use super::tree::Tree;
use crate::block::byte_code::ByteCode;
use crate::block::input::check_padding;
use crate::block::scratch::{SHORT_LEN, aligned, reserve, reserved_len};
use crate::{Backend, Error};
use alloc::vec::Vec;

/// Codes the bodies of blocks, in scratch space that it keeps.
#[derive(Clone, Default)]
pub(in crate::block) struct Coder {
    scratch: Vec<u8>,
}

impl Coder {
    /// Takes the memory to [`encode`](Self::encode) `len` bytes.
    pub(in crate::block) fn prepare(&mut self, len: usize) -> Result<(), Error> {
        reserve(&mut self.scratch, Encoding::scratch_len(reserved_len(len).min(SEGMENT_LEN)))
    }

    /// Writes `src` after bit `position`. Returns the block's length, unless `dst` is too short.
    pub(in crate::block) fn encode(
        &mut self,
        backend: Backend,
        code: &ByteCode,
        src: &[u8],
        dst: &mut [u8],
        position: usize,
    ) -> Option<usize> {
        let (encoding, len) = (Encoding::new(code, SEGMENT_LEN), src.len().min(SEGMENT_LEN));
        // Clearing all that any code could need would slow an encoder that is used only once.
        let needed = if len > SHORT_LEN {
            encoding.own_scratch_len(len)
        } else {
            Encoding::scratch_len(len)
        };
        let scratch = aligned(&mut self.scratch, needed, needed).ok()?;
        encoding.encode(backend, src, dst, position.div_ceil(8), scratch)
    }

    /// Fills `dst` from the bytes of `src` that follow the header, which ends at bit `position`.
    pub(in crate::block) fn decode(
        &mut self,
        backend: Backend,
        code: &ByteCode,
        src: &[u8],
        position: usize,
        dst: &mut [u8],
    ) -> Result<(), Error> {
        check_padding(src, position)?;
        let len = dst.len().min(SEGMENT_LEN);
        let [reserved, needed] =
            [reserved_len(len).min(SEGMENT_LEN), len].map(Decoding::scratch_len);
        let decoding = Decoding { code, tree: &Tree::new(code), segment_len: SEGMENT_LEN };
        let scratch = aligned(&mut self.scratch, reserved, needed)?;
        decoding.decode(backend, src, position.div_ceil(8), dst, scratch)
    }
}
