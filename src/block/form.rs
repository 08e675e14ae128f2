//! The forms of a block, which its first byte names.

use crate::Error;

/// What a block holds: the low four bits of its first byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Stored = 0,
    Repeated = 1,
    Streams = 2,
    Pivot = 3,
    Tuples = 4,
}

impl Form {
    pub(super) fn of(block: &[u8]) -> Result<Self, Error> {
        let &first_byte = block.first().ok_or(Error::Truncated)?;
        match (first_byte >> 4, first_byte & 15) {
            (0, 0) => Ok(Self::Stored),
            (0, 1) => Ok(Self::Repeated),
            (_, 2) => Ok(Self::Streams),
            (_, 3) => Ok(Self::Pivot),
            (1..=3, 4) => Ok(Self::Tuples),
            _ => Err(Error::UnknownBlockForm { form: first_byte }),
        }
    }
}
