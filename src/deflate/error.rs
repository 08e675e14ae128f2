//! What can be wrong with DEFLATE's code tables.

use core::fmt;

use crate::bits;

/// One of the three alphabets of a dynamic block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Alphabet {
    /// The bytes, the end of the block, and the lengths of matches.
    Literals,
    /// The distances of matches.
    Distances,
    /// The symbols in which the other two codes are stored.
    CodeLengths,
}

impl Alphabet {
    /// The most symbols that a dynamic block may list.
    pub(super) const fn size(self) -> usize {
        match self {
            Self::Literals => 286,
            Self::Distances => 30,
            Self::CodeLengths => 19,
        }
    }

    pub(super) const fn max_length(self) -> u8 {
        if matches!(self, Self::CodeLengths) { 7 } else { 15 }
    }
}

impl fmt::Display for Alphabet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Literals => "literal/length",
            Self::Distances => "distance",
            Self::CodeLengths => "code length",
        })
    }
}

/// Why code tables could not be read, built or written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The input ends inside the tables.
    Truncated,
    /// A code has more than 286 literal/length symbols, or more than 30 distance symbols.
    TooManySymbols(Alphabet),
    /// A codeword is longer than 15 bits.
    TooLong(Alphabet),
    /// A code has more codewords than fit.
    Oversubscribed(Alphabet),
    /// A code leaves codewords unused, in a way that DEFLATE does not allow.
    Incomplete(Alphabet),
    /// The first code length repeats the one before it.
    NothingToRepeat,
    /// A run of code lengths goes past the last symbol.
    RunTooLong,
    /// The end of the block has no codeword.
    NoEndOfBlock,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Truncated => f.write_str("the input ended early, inside a block's code tables"),
            Self::TooManySymbols(code) => {
                write!(f, "the {code} code has more than {} symbols", code.size())
            }
            Self::TooLong(code) => {
                write!(f, "the {code} code has a codeword of more than {} bits", code.max_length())
            }
            Self::Oversubscribed(code) => write!(f, "the {code} code has more codewords than fit"),
            Self::Incomplete(code) => write!(f, "the {code} code is incomplete"),
            Self::NothingToRepeat => f.write_str("the first code length repeats the one before it"),
            Self::RunTooLong => f.write_str("a run of code lengths goes past the last symbol"),
            Self::NoEndOfBlock => f.write_str("the end-of-block symbol has no codeword"),
        }
    }
}

impl core::error::Error for Error {}

impl From<bits::Error> for Error {
    fn from(bits::Error::Truncated: bits::Error) -> Self {
        Self::Truncated
    }
}
