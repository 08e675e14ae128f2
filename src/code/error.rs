//! What can be wrong with a code.

use core::fmt;

use super::limits::{MAX_LENGTH, MAX_SYMBOLS};

/// Why a code could not be built, stored, loaded or used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// There are more symbols than codewords of the greatest length allowed.
    LimitTooSmall {
        /// How many symbols need a codeword.
        symbols: usize,
        /// The limit.
        max_length: u8,
    },
    /// There are more than [`MAX_SYMBOLS`] symbols.
    TooManySymbols,
    /// A probability is negative, infinite or not a number.
    InvalidProbability {
        /// Whose it is.
        symbol: u32,
    },
    /// The radix is not from 2 to 256.
    InvalidRadix,
    /// A codeword would be longer than [`MAX_LENGTH`].
    TooLong {
        /// Whose it is.
        symbol: u32,
    },
    /// The lengths ask for more codewords than exist.
    Oversubscribed {
        /// The first symbol, shortest first, for which none is left.
        symbol: u32,
    },
    /// A symbol is listed twice.
    RepeatedSymbol {
        /// The symbol.
        symbol: u32,
    },
    /// One codeword starts with another, or equals it.
    NotPrefixFree {
        /// The symbol with the shorter codeword.
        prefix: u32,
        /// The symbol whose codeword starts with it.
        symbol: u32,
    },
    /// The counts per length do not add up to the number of symbols.
    CountMismatch {
        /// The sum of the counts.
        counted: u64,
        /// How many symbols are listed.
        listed: usize,
    },
    /// Bits or text do not make a [`Codeword`](super::Codeword).
    MalformedCodeword,
    /// Loading the stored form would give a symbol another codeword.
    NotCanonical {
        /// The symbol.
        symbol: u32,
    },
    /// A symbol to be coded has no codeword.
    UnknownSymbol {
        /// The symbol.
        symbol: u32,
    },
    /// The input ends inside a codeword or a stored codebook.
    Truncated,
    /// The input starts with no codeword of this code.
    InvalidCode,
    /// A stored codebook has a form that this version does not know.
    UnknownForm {
        /// Its first byte.
        form: u8,
    },
    /// A stored codebook breaks a rule of its form.
    Corrupt {
        /// Which, in words that may change.
        rule: &'static str,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::LimitTooSmall { symbols, max_length } => {
                write!(
                    f,
                    "{symbols} symbols cannot fit in codewords of length {max_length} or less"
                )
            }
            Self::TooManySymbols => write!(f, "the limit is {MAX_SYMBOLS} symbols"),
            Self::InvalidProbability { symbol } => {
                write!(f, "the probability of symbol {symbol} is negative or not finite")
            }
            Self::InvalidRadix => f.write_str("the radix must be from 2 to 256"),
            Self::TooLong { symbol } => {
                write!(f, "the length of symbol {symbol} is above the limit of {MAX_LENGTH}")
            }
            Self::Oversubscribed { symbol } => {
                write!(f, "the lengths are oversubscribed: no codeword is left for symbol {symbol}")
            }
            Self::RepeatedSymbol { symbol } => write!(f, "symbol {symbol} is listed twice"),
            Self::NotPrefixFree { prefix, symbol } => {
                write!(f, "the codeword of symbol {symbol} starts with that of symbol {prefix}")
            }
            Self::CountMismatch { counted, listed } => {
                write!(f, "the counts per length add up to {counted}, for {listed} symbols")
            }
            Self::MalformedCodeword => write!(f, "a codeword is 1 to {MAX_LENGTH} binary digits"),
            Self::NotCanonical { symbol } => {
                write!(f, "this form cannot store the codeword of symbol {symbol}: not canonical")
            }
            Self::UnknownSymbol { symbol } => write!(f, "symbol {symbol} has no codeword"),
            Self::Truncated => f.write_str("the input ended early"),
            Self::InvalidCode => f.write_str("invalid code: no codeword matches the input"),
            Self::UnknownForm { form } => {
                write!(f, "unknown codebook form {form}: damaged, or written by a newer version")
            }
            Self::Corrupt { rule } => write!(f, "corrupt codebook: {rule}"),
        }
    }
}

impl core::error::Error for Error {}

pub(super) fn check_alphabet(symbols: usize) -> Result<(), Error> {
    if symbols <= MAX_SYMBOLS { Ok(()) } else { Err(Error::TooManySymbols) }
}
