//! What can be wrong with coded slices.

use alloc::vec::Vec;
use core::fmt;

use crate::bits;

/// Why a slice could not be decoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The input is shorter than it says.
    Truncated,
    /// The input breaks a rule of the format.
    Corrupt {
        /// Which, in words that may change.
        rule: &'static str,
    },
    /// The input has a version that this one does not know.
    UnknownVersion {
        /// The number of that version.
        version: u8,
    },
    /// The input has a form that this version does not know.
    UnknownForm {
        /// The number of that form.
        form: u8,
    },
    /// The input holds another type than the one asked for.
    WrongWidth {
        /// The bytes in each of the input's values.
        found: usize,
        /// The bytes in the type asked for.
        expected: usize,
    },
    /// The input holds more values than [`with_limit`](super::Decoder::with_limit) allows.
    LimitExceeded {
        /// The most values that are allowed.
        limit: usize,
    },
    /// There is no memory for the output.
    OutOfMemory,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Truncated => bits::Error::Truncated.fmt(f),
            Self::Corrupt { rule } => write!(f, "corrupt input: {rule}"),
            Self::UnknownVersion { version } => {
                write!(f, "unknown version {version}: damaged, or written by a newer version")
            }
            Self::UnknownForm { form } => {
                write!(f, "unknown form {form}: damaged, or written by a newer version")
            }
            Self::WrongWidth { found, expected } => {
                write!(f, "the values are {found} bytes wide, not {expected}")
            }
            Self::LimitExceeded { limit } => {
                write!(f, "the output is above the limit of {limit} values")
            }
            Self::OutOfMemory => f.write_str("out of memory"),
        }
    }
}

impl core::error::Error for Error {}

impl From<bits::Error> for Error {
    fn from(bits::Error::Truncated: bits::Error) -> Self {
        Self::Truncated
    }
}

/// Appends as many copies of `value` as the input asked for, with an error where a `Vec` would abort.
pub(super) fn grow<T: Copy>(values: &mut Vec<T>, copies: usize, value: T) -> Result<(), Error> {
    values.try_reserve(copies).map_err(|_| Error::OutOfMemory)?;
    values.resize(values.len() + copies, value);
    Ok(())
}
