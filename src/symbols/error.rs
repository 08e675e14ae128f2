//! What can go wrong in coding symbols.

use core::fmt;

use super::limits::{MAX_LENGTH, MAX_SYMBOLS};
use crate::bits;

/// Why a code cannot be used, or a symbol could not be written or read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The code has a codeword longer than [`MAX_LENGTH`].
    TooLong {
        /// The length of the longest.
        length: u8,
    },
    /// The code has more than [`MAX_SYMBOLS`] codewords.
    TooManySymbols,
    /// The code leaves codewords unused, which only
    /// [`Decoder::new_incomplete`](super::Decoder::new_incomplete) allows.
    Incomplete,
    /// A symbol to be written has no codeword.
    UnknownSymbol {
        /// The symbol.
        symbol: u32,
    },
    /// The input ends before or inside a codeword.
    Truncated,
    /// The input starts with no codeword, however it might go on.
    InvalidCode,
    /// A symbol that was read does not fit in the type of the slice.
    SymbolTooLarge {
        /// The symbol.
        symbol: u32,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooLong { length } => {
                write!(f, "a codeword has {length} bits, above the limit of {MAX_LENGTH}")
            }
            Self::TooManySymbols => write!(f, "the limit is {MAX_SYMBOLS} codewords"),
            Self::Incomplete => f.write_str("the code is incomplete"),
            Self::UnknownSymbol { symbol } => write!(f, "symbol {symbol} has no codeword"),
            Self::Truncated => bits::Error::Truncated.fmt(f),
            Self::InvalidCode => f.write_str("invalid code: no codeword matches the input"),
            Self::SymbolTooLarge { symbol } => {
                write!(f, "symbol {symbol} is too large for the slice's type")
            }
        }
    }
}

impl core::error::Error for Error {}

impl From<bits::Error> for Error {
    fn from(bits::Error::Truncated: bits::Error) -> Self {
        Self::Truncated
    }
}
