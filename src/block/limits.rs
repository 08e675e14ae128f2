//! How long a block may be.

/// The most bytes that one block holds.
pub const MAX_LEN: usize = 128 * 1024;

/// The most bytes that a block of `len` bytes takes once encoded.
///
/// ```
/// assert_eq!(huffkraft::block::max_encoded_len(4096), 4097);
/// ```
pub const fn max_encoded_len(len: usize) -> usize {
    len.saturating_add(1)
}
