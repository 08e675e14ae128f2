//! A trained table's code for long records, which use the pivot layout.

use crate::block::byte_code::{ByteCode, MAX_LENGTH};
use crate::block::pivot::{self, Decoding, Encoding, Prices, Tree};
use crate::block::ranking::Ranking;
use crate::code::Limiter;
use crate::kernel::with_scratch;
use crate::{Backend, Error};

/// Records from this length on repay the layout's cost for each node.
pub(super) const MIN_LEN: usize = 2048;

/// Shorter than a block's, so that the scratch space fits on the stack.
const SEGMENT_LEN: usize = 4096;

/// The least count, to which unseen bytes are raised. Counts are scaled so that it deserves the longest codeword.
const LEAST_COUNT: u128 = 8;

/// Training tries this many prices for speed, each half the last. It takes the first whose code is within
/// one part in [`ALLOWANCE`] of the smallest.
const PRICES_TRIED: u32 = 6;
const ALLOWANCE: usize = 256;

pub(super) struct LongCode {
    pub(super) lengths: [u8; 256],
    code: ByteCode,
    tree: Tree,
    encoding: Encoding,
}

impl LongCode {
    /// Lengths for all 256 bytes. Codewords can be so long here that unseen bytes cost little.
    pub(super) fn lengths_for(counts: &[u64; 256]) -> [u8; 256] {
        const SCALE: u128 = LEAST_COUNT << MAX_LENGTH;
        let total = counts.iter().map(|&count| u128::from(count)).sum::<u128>().max(1);
        let scaled =
            counts.map(|count| (u128::from(count) * SCALE / total).max(LEAST_COUNT) as u32);
        let ranking = Ranking::new(Backend::default(), &scaled);
        let smallest =
            ranking.lengths(&ranking.optimal_profile(MAX_LENGTH, &mut Limiter::default()));
        let mut quick = (0..PRICES_TRIED).map(|halvings| {
            let prices = Prices {
                branch_share: Prices::BLOCK.branch_share << halvings,
                segment_len: SEGMENT_LEN << halvings,
                ..Prices::BLOCK
            };
            ranking.lengths(&pivot::fast_profile(&ranking, prices))
        });
        quick.find(|&(_, bits)| bits <= smallest.1 + smallest.1 / ALLOWANCE).unwrap_or(smallest).0
    }

    /// `lengths` make a complete code.
    pub(super) fn new(lengths: [u8; 256]) -> Self {
        let code = ByteCode::from_lengths(&lengths);
        Self { lengths, tree: Tree::new(&code), encoding: Encoding::new(&code, SEGMENT_LEN), code }
    }

    /// The record's length, unless `dst` is too short.
    #[inline(never)]
    pub(super) fn encode(&self, backend: Backend, src: &[u8], dst: &mut [u8]) -> Option<usize> {
        with_scratch::<{ Encoding::scratch_len(SEGMENT_LEN) }, _>(|scratch| {
            self.encoding.encode(backend, src, dst, 0, scratch)
        })
    }

    #[inline(never)]
    pub(super) fn decode(&self, backend: Backend, src: &[u8], dst: &mut [u8]) -> Result<(), Error> {
        with_scratch::<{ Decoding::scratch_len(SEGMENT_LEN) }, _>(|scratch| {
            let decoding =
                Decoding { code: &self.code, tree: &self.tree, segment_len: SEGMENT_LEN };
            decoding.decode(backend, src, 0, dst, scratch)
        })
    }
}
