//! What can go wrong in reading bits.

use core::fmt;

/// Why bits could not be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// Fewer bits are left than were asked for.
    Truncated,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Truncated => f.write_str("the input ended early"),
        }
    }
}

impl core::error::Error for Error {}
