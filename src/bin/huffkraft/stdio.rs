//! Standard input and output, as files.

use std::fs::File;
use std::io;

/// The name that stands for standard input or output.
pub const STANDARD_STREAM: &str = "-";

/// A standard stream without the standard library's buffer, which looks through every byte for lines.
#[cfg(not(windows))]
pub fn unbuffered(stream: impl std::os::fd::AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

#[cfg(windows)]
pub fn unbuffered(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}
