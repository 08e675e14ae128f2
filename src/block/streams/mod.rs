//! The streams layout: the codewords in order, after a list of places where decoding can start.

mod decode;
mod encode;
pub(super) mod tables;

pub(super) use decode::{Decoder, Tables, read_streams};
pub(super) use encode::{Encoder, write_streams};

use crate::kernel::lockstep::TABLE_BITS;

/// The longest codeword: one lookup always finds a symbol.
pub(super) const MAX_LENGTH: usize = TABLE_BITS as usize;

/// As many streams as x86-64 has registers for.
const STREAMS: usize = 6;

/// How `len` bytes are shared among the streams.
#[derive(Clone, Copy)]
struct Runs {
    len: usize,
}

impl Runs {
    #[inline(always)]
    fn range(self, stream: usize) -> core::ops::Range<usize> {
        let start = |stream: usize| (stream * self.len.div_ceil(STREAMS)).min(self.len);
        start(stream)..start(stream + 1)
    }

    /// The width of the field that gives a stream's length in bits.
    #[inline(always)]
    fn size_bits(self) -> usize {
        (usize::BITS - (self.len.div_ceil(STREAMS) * MAX_LENGTH).leading_zeros()) as usize
    }
}
