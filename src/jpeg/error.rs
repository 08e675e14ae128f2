//! What can be wrong with a JPEG table.

use core::fmt;

use crate::code;

/// Why a table could not be built, read or written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The bytes do not start with the marker `FF C4`.
    NotDht,
    /// The bytes end before the segment does.
    Truncated,
    /// The segment's length is not that of whole tables.
    WrongLength,
    /// The tables need more than the 65,535 bytes of one segment.
    SegmentTooLong,
    /// A table's class is neither 0 nor 1.
    InvalidClass {
        /// The class.
        class: u8,
    },
    /// A table's slot is above 3.
    InvalidSlot {
        /// The slot.
        slot: u8,
    },
    /// A DC table has a symbol above 16, the size of the widest difference.
    InvalidDcSymbol {
        /// The symbol.
        symbol: u8,
    },
    /// The counts and symbols make no prefix code.
    Code(code::Error),
    /// A table to be written has a codeword of all ones, which the standard reserves.
    AllOnes {
        /// The symbol that has it.
        symbol: u8,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::NotDht => f.write_str("not a DHT segment: it does not start with FF C4"),
            Self::Truncated => f.write_str("the DHT segment ended early"),
            Self::WrongLength => f.write_str("the DHT segment's length does not match its tables"),
            Self::SegmentTooLong => f.write_str("the limit for a DHT segment is 65535 bytes"),
            Self::InvalidClass { class } => write!(f, "table class {class} is neither DC nor AC"),
            Self::InvalidSlot { slot } => write!(f, "table slot {slot} is above 3"),
            Self::InvalidDcSymbol { symbol } => write!(f, "DC symbol {symbol} is above 16"),
            Self::Code(error) => write!(f, "invalid JPEG table: {error}"),
            Self::AllOnes { symbol } => {
                write!(f, "symbol {symbol} has a codeword of all ones, which JPEG reserves")
            }
        }
    }
}

impl core::error::Error for Error {}

impl From<code::Error> for Error {
    fn from(error: code::Error) -> Self {
        Self::Code(error)
    }
}
