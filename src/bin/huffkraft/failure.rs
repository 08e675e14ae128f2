//! What went wrong, with which file, and what follows for the exit status.

use std::fmt::Display;
use std::io;
use std::path::Path;

use crate::report::{self, Name};

#[derive(Debug)]
pub enum Failure {
    /// The arguments make no sense.
    Usage(String),
    /// One file failed.
    File(String),
    /// Standard output failed, so that nothing more can be added to it.
    Stdout(io::Error),
}

impl Failure {
    pub fn usage(message: impl Display) -> Self {
        Self::Usage(message.to_string())
    }

    pub fn at(path: &Path, cause: impl Display) -> Self {
        Self::File(format!("{}: {}", Name(path), without_code(cause)))
    }

    pub fn stdout(error: io::Error) -> Self {
        Self::Stdout(error)
    }

    pub fn ends_the_run(&self) -> bool {
        !matches!(self, Self::File(_))
    }

    /// Tells the user, and returns the exit status.
    pub fn report(&self) -> u8 {
        let (message, status) = match self {
            // The reader has all that it wanted.
            Self::Stdout(error) if error.kind() == io::ErrorKind::BrokenPipe => return 0,
            Self::Stdout(error) => (&format!("standard output: {}", without_code(error)), 1),
            Self::File(message) => (message, 1),
            Self::Usage(message) => (message, 2),
        };
        report::line(format_args!("huffkraft: {message}"));
        status
    }
}

/// The number of a system error tells a user nothing that its text does not.
pub fn without_code(cause: impl Display) -> String {
    let mut text = cause.to_string();
    text.truncate(text.rfind(" (os error ").unwrap_or(text.len()));
    text
}
