//! Whether a code can be used.

use super::error::Error;
use super::limits::{MAX_LENGTH, MAX_SYMBOLS};
use crate::code::Codebook;

pub(super) fn check_limits(codebook: &Codebook) -> Result<(), Error> {
    match codebook.max_length() {
        length if length > MAX_LENGTH => Err(Error::TooLong { length }),
        _ if codebook.len() > MAX_SYMBOLS => Err(Error::TooManySymbols),
        _ => Ok(()),
    }
}

/// A code of fewer than two symbols cannot be complete, and is excused.
pub(super) fn check_complete(codebook: &Codebook) -> Result<(), Error> {
    if codebook.len() > 1 && !codebook.is_complete() { Err(Error::Incomplete) } else { Ok(()) }
}
