//! How a block's bytes are shared among its streams.

use crate::Error;
use crate::block::input::peek;
use crate::kernel::streams::TABLE_BITS;

/// The longest codeword: one lookup always finds a symbol.
pub(in crate::block) const MAX_LENGTH: usize = TABLE_BITS as usize;

/// As many streams as x86-64 has registers for.
pub(super) const STREAMS: usize = 6;

/// What the streams' sizes add to a block of `len` bytes.
pub(in crate::block) fn sizes_bits(len: usize) -> usize {
    (STREAMS - 1) * Runs::<STREAMS>::new(len).size_bits()
}

/// How bytes are shared among `N` streams.
#[derive(Clone, Copy)]
pub(in crate::block) struct Runs<const N: usize> {
    len: usize,
}

impl<const N: usize> Runs<N> {
    #[inline(always)]
    pub(in crate::block) fn new(len: usize) -> Self {
        Self { len }
    }

    #[inline(always)]
    pub(in crate::block) fn run_len(self) -> usize {
        self.len.div_ceil(N)
    }

    #[inline(always)]
    pub(in crate::block) fn range(self, stream: usize) -> core::ops::Range<usize> {
        let start = |stream: usize| (stream * self.run_len()).min(self.len);
        start(stream)..start(stream + 1)
    }

    /// The width of the field that gives a stream's length in bits.
    #[inline(always)]
    pub(in crate::block) fn size_bits(self) -> usize {
        (usize::BITS - (self.run_len() * MAX_LENGTH).leading_zeros()) as usize
    }

    /// The bit at which each stream starts, from the sizes at bit `sizes_at`.
    #[inline(always)]
    pub(in crate::block) fn read_starts(
        self,
        src: &[u8],
        sizes_at: usize,
    ) -> Result<[usize; N], Error> {
        let width = self.size_bits();
        let mut starts = [sizes_at + (N - 1) * width; N];
        for stream in 1..N {
            let size = peek(src, sizes_at + (stream - 1) * width) & ((1 << width) - 1);
            starts[stream] = starts[stream - 1] + size as usize;
        }
        if starts[N - 1].div_ceil(8) > src.len() { Err(Error::Truncated) } else { Ok(starts) }
    }
}
