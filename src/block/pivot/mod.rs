//! The pivot layout, after Marcin Żukowski's "PivCo-Huffman" (arXiv 2606.05765).
//!
//! Each branch of the code's tree stores one bitmap, with a bit for every byte that passes through
//! it. Encoding partitions bytes down the tree and decoding merges them back up, 32 at a step, with
//! no table of codewords and no dependence of one symbol on the last.

mod decode;
mod encode;
mod search;
mod tree;

pub(super) use decode::Decoder;
pub(super) use encode::Encoder;
pub(super) use search::fast_profile;

/// A block goes through the tree this many bytes at a time, so that its levels stay in the cache.
const SEGMENT_LEN: usize = 32 * 1024;
