//! Writing the streams layout.

use super::runs::{Runs, STREAMS};
use super::tables;
use crate::Backend;
use crate::block::byte_code::ByteCode;
use crate::kernel::streams::{Codewords, put_bits, put_codewords};
use alloc::boxed::Box;

#[derive(Clone, Default)]
pub(in crate::block) struct Encoder {
    codewords: Option<Box<Codewords>>,
}

impl Encoder {
    /// Writes `src` from bit `position` on. Returns the block's length, unless `dst` runs out.
    pub(in crate::block) fn encode(
        &mut self,
        backend: Backend,
        code: &ByteCode,
        src: &[u8],
        dst: &mut [u8],
        position: usize,
    ) -> Option<usize> {
        let codewords = self.codewords.get_or_insert_with(|| Box::new(Codewords::new()));
        backend.vectorize(
            #[inline(always)]
            || tables::fill_codewords(code, codewords),
        );
        write_streams::<STREAMS>(backend, codewords, src, dst, position)
            .map(|bits| bits.div_ceil(8))
    }
}

/// Writes the streams' sizes and then the streams, and returns the bit position after them.
pub(in crate::block) fn write_streams<const N: usize>(
    backend: Backend,
    codewords: &Codewords,
    src: &[u8],
    dst: &mut [u8],
    sizes_at: usize,
) -> Option<usize> {
    let runs = Runs::<N>::new(src.len());
    let mut position = sizes_at;
    for _ in 1..N {
        position = put_bits(dst, position, 0, runs.size_bits())?;
    }
    for stream in 0..N {
        let start = position;
        position = put_codewords(backend, codewords, &src[runs.range(stream)], dst, start)?;
        if stream < N - 1 {
            let field = sizes_at + stream * runs.size_bits();
            let bytes = (((position - start) as u32) << (field % 8)).to_le_bytes();
            dst[field / 8..].iter_mut().zip(bytes).for_each(|(to, byte)| *to |= byte);
        }
    }
    Some(position)
}
