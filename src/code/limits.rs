//! The largest codes.

/// The length of the longest codeword. No Huffman code for up to 2<sup>24</sup> symbols reaches it.
pub const MAX_LENGTH: u8 = 127;

/// The most counts, lengths or codewords that make one code.
pub const MAX_SYMBOLS: usize = 1 << 28;
