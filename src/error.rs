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
    /// The bytes do not start as a saved [`TrainedTable`](crate::block::TrainedTable) does.
    NotATrainedTable,
    /// The saved table has a version that this one does not know.
    UnknownTableVersion {
        /// The number of that version.
        version: u8,
    },
    /// The input does not begin as a frame does.
    NotAFrame {
        /// The name of another format that begins this way, if one is known.
        looks_like: Option<&'static str>,
    },
    /// The frame has a version that this one does not know.
    UnknownFrameVersion {
        /// The number of that version.
        version: u8,
    },
    /// The frame has a flag or a kind of record that this version does not know.
    UnknownFrameFeature,
    /// The input ends inside a frame.
    TruncatedFrame {
        /// The block in which it ends, counted from 1, or `None` if it ends elsewhere.
        block: Option<u64>,
    },
    /// A frame's block is damaged, or is not where it was written.
    ChecksumMismatch {
        /// Which block, counted from 1.
        block: u64,
    },
    /// A frame's block cannot be decoded.
    CorruptFrame {
        /// Which block, counted from 1.
        block: u64,
    },
    /// A frame's index is missing, is damaged, or does not list the blocks that come before it.
    CorruptIndex,
    /// The original bytes are more than the caller allows.
    LimitExceeded {
        /// The most bytes that are allowed.
        limit: u64,
    },
    /// Memory could not be allocated.
    OutOfMemory,
    /// A block of tuples has more or fewer escaped bytes than its ranks call for.
    WrongEscapeCount,
    /// A block of tuples lies within others more deeply, or holds more there, than the format allows.
    NestedTooDeep,
    /// A frame's block names a numeric pass that this version does not know.
    UnknownPass {
        /// Which block, counted from 1.
        block: u64,
        /// The number of that pass.
        pass: u8,
    },
    /// A numeric pass of a frame's block has an impossible value, such as a lag of zero, or a mask that
    /// disagrees with its elements.
    InvalidPass {
        /// Which block, counted from 1.
        block: u64,
    },
    /// The caller's own check stopped the call.
    Cancelled,
    /// A frame's block was coded against a base, and the decoder has none.
    MissingBase {
        /// Which block, counted from 1.
        block: u64,
    },
    /// The decoder's base is not the one that a frame's block was coded against. Damage to the block can look
    /// the same.
    WrongBase {
        /// Which block, counted from 1.
        block: u64,
    },
    /// The base could not be read: it has shrunk, it is made of damaged frames, or its storage failed.
    UnreadableBase {
        /// The system's code for the failure, if it gave one.
        os_error: Option<i32>,
    },
    /// The base is made of frames that need a base themselves.
    BaseNeedsBase,
    /// An encoder has a base, and also no checksums or a compatibility from before there were bases.
    BaseNotAllowed,
    // New variants go last, so that released ones keep their discriminants.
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
            Self::WrongEscapeCount => f.write_str("the escaped bytes do not match the tuples"),
            Self::NestedTooDeep => f.write_str("blocks of tuples are nested too deeply"),
            Self::UnknownBlockForm { form } => {
                write!(f, "unknown block form {form}: damaged, or written by a newer version")
            }
            Self::NotATrainedTable => f.write_str("not a huffkraft trained table"),
            Self::UnknownTableVersion { version } => {
                write!(f, "unknown table version {version}: damaged, or written by a newer version")
            }
            Self::NotAFrame { looks_like: None } => f.write_str("not a huffkraft file"),
            Self::NotAFrame { looks_like: Some(format) } => {
                write!(f, "not a huffkraft file: it looks like {format}")
            }
            Self::UnknownFrameVersion { version } => {
                write!(f, "unknown frame version {version}: damaged, or written by a newer version")
            }
            Self::UnknownFrameFeature => {
                f.write_str("unknown frame feature: damaged, or written by a newer version")
            }
            Self::TruncatedFrame { block: None } => f.write_str("cut short before the frame's end"),
            Self::TruncatedFrame { block: Some(block) } => write!(f, "cut short in block {block}"),
            Self::ChecksumMismatch { block } => {
                write!(f, "wrong checksum in block {block}: it is damaged or out of place")
            }
            Self::CorruptFrame { block } => write!(f, "block {block} is corrupt"),
            Self::UnknownPass { block, pass } => {
                write!(
                    f,
                    "unknown pass {pass} in block {block}: damaged, or written by a newer version"
                )
            }
            Self::InvalidPass { block } => {
                write!(
                    f,
                    "block {block} has impossible passes: a field is out of bounds, or columns disagree"
                )
            }
            Self::CorruptIndex => f.write_str("cut short or damaged: no index matches the blocks"),
            Self::LimitExceeded { limit } => {
                write!(f, "the output is above the limit of {limit} bytes")
            }
            Self::OutOfMemory => f.write_str("out of memory"),
            Self::Cancelled => f.write_str("cancelled"),
            Self::MissingBase { block } => {
                write!(f, "block {block} was coded against a base, and none was given")
            }
            Self::WrongBase { block } => {
                write!(
                    f,
                    "the base is not the one that block {block} was coded against, or the block is damaged"
                )
            }
            #[cfg(feature = "std")]
            Self::UnreadableBase { os_error: Some(code) } => {
                write!(f, "the base cannot be read: {}", std::io::Error::from_raw_os_error(*code))
            }
            Self::UnreadableBase { .. } => {
                f.write_str("the base cannot be read: it is cut short or damaged")
            }
            Self::BaseNeedsBase => f.write_str("the base needs a base itself: decompress it first"),
            Self::BaseNotAllowed => {
                f.write_str("a base needs checksums, and the latest compatibility")
            }
        }
    }
}

impl core::error::Error for Error {}

/// The [`Error`] stays inside, where [`std::io::Error::downcast`] finds it.
#[cfg(feature = "std")]
impl From<Error> for std::io::Error {
    fn from(error: Error) -> Self {
        use std::io::ErrorKind;

        let kind = match error {
            Error::Truncated | Error::TruncatedFrame { .. } => ErrorKind::UnexpectedEof,
            Error::BlockTooLong { .. } | Error::BufferTooSmall | Error::BaseNotAllowed => {
                ErrorKind::InvalidInput
            }
            Error::LimitExceeded { .. } => ErrorKind::FileTooLarge,
            Error::OutOfMemory => ErrorKind::OutOfMemory,
            // Not `Interrupted`, which callers retry.
            Error::Cancelled => ErrorKind::Other,
            _ => ErrorKind::InvalidData,
        };
        Self::new(kind, error)
    }
}
