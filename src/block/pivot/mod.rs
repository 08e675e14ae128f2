//! The pivot layout, after Marcin Żukowski's "PivCo-Huffman" (arXiv 2606.05765).
//!
//! Each branch of the code's tree stores one bitmap, with a bit for every byte that passes through
//! it. Encoding partitions bytes down the tree and decoding merges them back up, up to 64 at a step, with
//! no table of codewords and no dependence of one symbol on the last.

mod coder;
mod decode;
mod encode;
mod search;
mod segments;
mod tree;

pub(super) use coder::Coder;
pub(super) use decode::Decoding;
pub(super) use encode::Encoding;
pub(super) use search::{Prices, fast_profile};
pub(super) use segments::padding_bits;
pub(super) use tree::Tree;
