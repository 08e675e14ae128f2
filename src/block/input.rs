//! Reading and checking what a caller gives a coder.

use super::limits::MAX_LEN;
use crate::Error;

pub(super) fn check_len(len: usize) -> Result<(), Error> {
    if len > MAX_LEN { Err(Error::BlockTooLong { len }) } else { Ok(()) }
}

/// At least 57 bits of `src` from bit `position` on, with zeros past its end.
#[inline(always)]
pub(super) fn peek(src: &[u8], position: usize) -> u64 {
    let rest = src.get(position / 8..).unwrap_or_default();
    let word = match (rest.first_chunk(), src.last_chunk()) {
        (Some(&word), _) => u64::from_le_bytes(word),
        (None, Some(&last)) => u64::from_le_bytes(last) >> 8 >> (56 - 8 * rest.len()),
        (None, None) => rest.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte)),
    };
    word >> (position % 8)
}

/// Checks that the bits from `position` to the end of its byte are zero.
#[inline(always)]
pub(super) fn check_padding(src: &[u8], position: usize) -> Result<(), Error> {
    match src.get(position.wrapping_sub(1) / 8) {
        Some(&last) if u32::from(last) >> ((position - 1) % 8) > 1 => Err(Error::CorruptBlock),
        _ => Ok(()),
    }
}

/// Checks that `src` ends with the byte that holds the last of its first `bits` bits.
#[inline(always)]
pub(super) fn check_end(src: &[u8], bits: usize) -> Result<(), Error> {
    match bits.div_ceil(8).cmp(&src.len()) {
        core::cmp::Ordering::Greater => Err(Error::Truncated),
        core::cmp::Ordering::Less => Err(Error::TrailingBytes),
        core::cmp::Ordering::Equal => check_padding(src, bits),
    }
}
