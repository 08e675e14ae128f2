//! What can be wrong with coded slices.

use alloc::vec::Vec;
use core::fmt;

use crate::bits;

/// Why a slice could not be decoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The input is shorter than it says.
    EndedEarly,
    /// The input breaks the rule of the format that the text names.
    Corrupt(&'static str),
    /// The input has a version that this one does not know.
    UnknownVersion(u8),
    /// The input has a form that this version does not know.
    UnknownForm(u8),
    /// The input holds another type than the one asked for.
    WrongWidth {
        /// The bytes in each of the input's values.
        found: usize,
        /// The bytes in the type asked for.
        expected: usize,
    },
    /// The input holds more values than [`with_max_len`](super::Decoder::with_max_len) allows.
    TooLong {
        /// How many values the input says that it holds.
        len: u64,
        /// The limit.
        max_len: usize,
    },
    /// There is no memory for the output.
    OutOfMemory,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::EndedEarly => bits::Error::EndedEarly.fmt(f),
            Self::Corrupt(rule) => write!(f, "corrupt input: {rule}"),
            Self::UnknownVersion(version) => {
                write!(f, "unknown version {version}: written by a newer version, or other data")
            }
            Self::UnknownForm(form) => write!(f, "unknown form {form}: written by a newer version"),
            Self::WrongWidth { found, expected } => {
                write!(f, "the values are {found} bytes wide, not {expected}")
            }
            Self::TooLong { len, max_len } => {
                write!(f, "the input holds {len} values, above the limit of {max_len}")
            }
            Self::OutOfMemory => f.write_str("not enough memory for the decoded values"),
        }
    }
}

impl core::error::Error for Error {}

impl From<bits::Error> for Error {
    fn from(bits::Error::EndedEarly: bits::Error) -> Self {
        Self::EndedEarly
    }
}

/// Appends as many copies of `value` as the input asked for, with an error where a `Vec` would abort.
pub(super) fn grow<T: Copy>(values: &mut Vec<T>, copies: usize, value: T) -> Result<(), Error> {
    values.try_reserve(copies).map_err(|_| Error::OutOfMemory)?;
    values.resize(values.len() + copies, value);
    Ok(())
}
