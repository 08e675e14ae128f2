//! The largest codes that can be used.

/// The length of the longest codeword that an [`Encoder`](super::Encoder) or a
/// [`Decoder`](super::Decoder) takes.
pub const MAX_LENGTH: u8 = crate::bits::MAX_COUNT as u8;

/// The most codewords that an [`Encoder`](super::Encoder) or a
/// [`Decoder`](super::Decoder) takes.
pub const MAX_SYMBOLS: usize = 1 << 25;
