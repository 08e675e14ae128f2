//! Status codes and their messages. A code keeps its number and its meaning for good.

use std::ffi::{CStr, c_char, c_int};
use std::io;

use huffkraft::Error;

/// Success.
pub const HUFFKRAFT_OK: c_int = 0;

/// A pointer is null where data or a result is needed.
pub const HUFFKRAFT_ERROR_NULL_POINTER: c_int = 1;
/// An option, a value or an action is unknown, or a length or a position is impossible.
pub const HUFFKRAFT_ERROR_INVALID_ARGUMENT: c_int = 2;
/// `src` and `dst` overlap.
pub const HUFFKRAFT_ERROR_OVERLAP: c_int = 3;
/// The output does not fit in `dst_cap` bytes.
pub const HUFFKRAFT_ERROR_BUFFER_TOO_SMALL: c_int = 4;
/// The original length of a block or a record is above `HUFFKRAFT_BLOCK_MAX_LEN`.
pub const HUFFKRAFT_ERROR_BLOCK_TOO_LONG: c_int = 5;
/// An option is set while a stream is under way, or a stream that is ending is told to go on.
pub const HUFFKRAFT_ERROR_WRONG_STATE: c_int = 6;
/// The caller's `huffkraft_cancel_fn` stopped the call.
pub const HUFFKRAFT_ERROR_CANCELLED: c_int = 7;
/// An encoder has a base, and also no checksums or an earlier release's compatibility.
pub const HUFFKRAFT_ERROR_BASE_NOT_ALLOWED: c_int = 8;

/// The input breaks the format's rules, in a way that has no code of its own.
pub const HUFFKRAFT_ERROR_CORRUPT: c_int = 100;
/// The input ends before its data does.
pub const HUFFKRAFT_ERROR_TRUNCATED: c_int = 101;
/// Bytes are left over after the data.
pub const HUFFKRAFT_ERROR_TRAILING_BYTES: c_int = 102;
/// A block of a frame does not match its checksum.
pub const HUFFKRAFT_ERROR_CHECKSUM_MISMATCH: c_int = 103;
/// The input does not begin as a frame does.
pub const HUFFKRAFT_ERROR_NOT_A_FRAME: c_int = 104;
/// The input does not begin as a saved table does.
pub const HUFFKRAFT_ERROR_NOT_A_TABLE: c_int = 105;
/// The input has an unknown version or form: it is damaged, or was written by a newer version.
pub const HUFFKRAFT_ERROR_UNSUPPORTED: c_int = 106;
/// The input holds more than `HUFFKRAFT_OPTION_LIMIT` allows.
pub const HUFFKRAFT_ERROR_LIMIT_EXCEEDED: c_int = 107;
/// The input was coded against a base, and the decoder has none.
pub const HUFFKRAFT_ERROR_MISSING_BASE: c_int = 108;
/// The input was coded against another base than the decoder's, or is damaged.
pub const HUFFKRAFT_ERROR_WRONG_BASE: c_int = 109;
/// The bytes for a base are frames that need a base themselves.
pub const HUFFKRAFT_ERROR_BASE_NEEDS_BASE: c_int = 110;

/// Memory could not be allocated.
pub const HUFFKRAFT_ERROR_OUT_OF_MEMORY: c_int = 200;
/// The library has a bug, which it has described on standard error.
pub const HUFFKRAFT_ERROR_INTERNAL: c_int = 201;
/// The caller's `huffkraft_read_fn` failed, or a base is made of damaged frames.
pub const HUFFKRAFT_ERROR_READ_FAILED: c_int = 202;

/// Describes any status, known or not, in a static string.
#[unsafe(no_mangle)]
pub extern "C" fn huffkraft_error_message(status: c_int) -> *const c_char {
    let message: &CStr = match status {
        HUFFKRAFT_OK => c"success",
        HUFFKRAFT_ERROR_NULL_POINTER => c"a pointer is null",
        HUFFKRAFT_ERROR_INVALID_ARGUMENT => c"an option is unknown, or a length is impossible",
        HUFFKRAFT_ERROR_OVERLAP => c"the input and the output overlap",
        HUFFKRAFT_ERROR_BUFFER_TOO_SMALL => c"the output buffer is too small",
        HUFFKRAFT_ERROR_BLOCK_TOO_LONG => c"the block is above the limit of 131072 bytes",
        HUFFKRAFT_ERROR_WRONG_STATE => c"the call does not fit the stream that is under way",
        HUFFKRAFT_ERROR_CANCELLED => c"cancelled",
        HUFFKRAFT_ERROR_BASE_NOT_ALLOWED => c"a base needs checksums, and the latest compatibility",
        HUFFKRAFT_ERROR_CORRUPT => c"the input is corrupt",
        HUFFKRAFT_ERROR_TRUNCATED => c"the input is cut short",
        HUFFKRAFT_ERROR_TRAILING_BYTES => c"bytes are left over after the data",
        HUFFKRAFT_ERROR_CHECKSUM_MISMATCH => c"wrong checksum: a block is damaged or out of place",
        HUFFKRAFT_ERROR_NOT_A_FRAME => c"not a huffkraft frame",
        HUFFKRAFT_ERROR_NOT_A_TABLE => c"not a huffkraft trained table",
        HUFFKRAFT_ERROR_UNSUPPORTED => c"unknown format: damaged, or written by a newer version",
        HUFFKRAFT_ERROR_LIMIT_EXCEEDED => c"the output is above the limit",
        HUFFKRAFT_ERROR_MISSING_BASE => c"the input needs a base, and none was given",
        HUFFKRAFT_ERROR_WRONG_BASE => c"the base is the wrong one, or the input is damaged",
        HUFFKRAFT_ERROR_BASE_NEEDS_BASE => c"the base needs a base itself",
        HUFFKRAFT_ERROR_OUT_OF_MEMORY => c"out of memory",
        HUFFKRAFT_ERROR_INTERNAL => c"internal error: this is a bug in huffkraft",
        HUFFKRAFT_ERROR_READ_FAILED => c"the source could not be read",
        _ => c"unknown status",
    };
    message.as_ptr()
}

/// A status other than success.
#[derive(Debug)]
pub(crate) struct Failure(pub c_int);

impl From<Error> for Failure {
    // The compiler demands a last arm. Clippy fails if any variant would reach it.
    #[deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]
    fn from(error: Error) -> Self {
        Self(match error {
            Error::BufferTooSmall => HUFFKRAFT_ERROR_BUFFER_TOO_SMALL,
            Error::BlockTooLong { .. } => HUFFKRAFT_ERROR_BLOCK_TOO_LONG,
            Error::Truncated | Error::TruncatedFrame { .. } => HUFFKRAFT_ERROR_TRUNCATED,
            Error::TrailingBytes => HUFFKRAFT_ERROR_TRAILING_BYTES,
            Error::ChecksumMismatch { .. } => HUFFKRAFT_ERROR_CHECKSUM_MISMATCH,
            Error::NotAFrame { .. } => HUFFKRAFT_ERROR_NOT_A_FRAME,
            Error::NotATrainedTable => HUFFKRAFT_ERROR_NOT_A_TABLE,
            Error::UnknownBlockForm { .. }
            | Error::UnknownTableVersion { .. }
            | Error::UnknownFrameVersion { .. }
            | Error::UnknownPass { .. }
            | Error::UnknownFrameFeature => HUFFKRAFT_ERROR_UNSUPPORTED,
            Error::OutOfMemory => HUFFKRAFT_ERROR_OUT_OF_MEMORY,
            Error::LimitExceeded { .. } => HUFFKRAFT_ERROR_LIMIT_EXCEEDED,
            Error::Cancelled => HUFFKRAFT_ERROR_CANCELLED,
            Error::MissingBase { .. } => HUFFKRAFT_ERROR_MISSING_BASE,
            Error::WrongBase { .. } => HUFFKRAFT_ERROR_WRONG_BASE,
            Error::BaseNeedsBase => HUFFKRAFT_ERROR_BASE_NEEDS_BASE,
            Error::BaseNotAllowed => HUFFKRAFT_ERROR_BASE_NOT_ALLOWED,
            Error::UnreadableBase { .. } => HUFFKRAFT_ERROR_READ_FAILED,
            Error::OversubscribedCode
            | Error::IncompleteCode
            | Error::InvalidCodeTable
            | Error::CorruptBlock
            | Error::WrongEscapeCount
            | Error::NestedTooDeep
            | Error::CorruptFrame { .. }
            | Error::InvalidPass { .. }
            | Error::CorruptIndex => HUFFKRAFT_ERROR_CORRUPT,
            _ => HUFFKRAFT_ERROR_INTERNAL,
        })
    }
}

/// How a failed `huffkraft_read_fn` travels through Rust's readers.
pub(crate) const READ_FAILED: io::ErrorKind = io::ErrorKind::BrokenPipe;

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.downcast::<Error>() {
            Ok(error) => error.into(),
            Err(error) if error.kind() == READ_FAILED => Self(HUFFKRAFT_ERROR_READ_FAILED),
            Err(_) => Self(HUFFKRAFT_ERROR_INTERNAL),
        }
    }
}
