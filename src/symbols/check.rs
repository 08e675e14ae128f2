//! Whether a code is within the limits.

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
