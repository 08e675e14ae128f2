//! What can go wrong with blocks, trained tables and frames.

use core::fmt;

/// Why a block, a trained table or a frame could not be written or read.
///
/// ```
/// use huffkraft::{Error, block::Decoder};
///
/// assert_eq!(Decoder::new().decode(&[], &mut [0; 8]), Err(Error::Truncated));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The original bytes of a block are more than [`block::MAX_LEN`](crate::block::MAX_LEN).
    BlockTooLong {
        /// The length that was given.
        len: usize,
    },
    /// The output does not fit in the buffer that was given for it.
    BufferTooSmall,
    /// The input ends before its data does.
    Truncated,
    /// Bytes are left over after the data.
    TrailingBytes,
    /// The code lengths ask for more codewords than exist.
    OversubscribedCode,
    /// The code lengths leave codewords unused.
    IncompleteCode,
    /// The table of code lengths breaks the format's rules in some other way.
    InvalidCodeTable,
    /// The coded bits do not fit together: a stream ends in the wrong place, or padding is not zero.
    CorruptBlock,
    /// The block has a form that this version does not know.
    UnknownBlockForm {
        /// The number of that form.
        form: u8,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BlockTooLong { len } => {
                write!(f, "a block of {len} bytes is above the limit of {}", crate::block::MAX_LEN)
            }
            Self::BufferTooSmall => f.write_str("the output buffer is too small"),
            Self::Truncated => f.write_str("cut short"),
            Self::TrailingBytes => f.write_str("bytes are left over after the data"),
            Self::OversubscribedCode => f.write_str("the code table is oversubscribed"),
            Self::IncompleteCode => f.write_str("the code table is incomplete"),
            Self::InvalidCodeTable => f.write_str("the code table is malformed"),
            Self::CorruptBlock => f.write_str("the coded bits are corrupt"),
            Self::UnknownBlockForm { form } => {
                write!(f, "unknown block form {form}: damaged, or written by a newer version")
            }
        }
    }
}

impl core::error::Error for Error {}
