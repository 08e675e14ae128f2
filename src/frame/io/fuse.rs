//! Makes an error last, so that no call can report success after bytes were lost.

use alloc::string::{String, ToString};
use std::io;

use crate::Error;

/// `io::Error` cannot be cloned, so this keeps enough to say it again.
#[derive(Debug, Default)]
pub(super) enum Fuse {
    #[default]
    Intact,
    Format(Error),
    Io(io::ErrorKind, String),
}

impl Fuse {
    /// Runs `call`, unless an earlier one has failed.
    pub fn guard<T>(&mut self, call: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
        match self {
            Self::Intact => call().inspect_err(|error| {
                *self = match error.get_ref().and_then(|inner| inner.downcast_ref::<Error>()) {
                    Some(error) => Self::Format(error.clone()),
                    None => Self::Io(error.kind(), error.to_string()),
                };
            }),
            Self::Format(error) => Err(error.clone().into()),
            Self::Io(kind, message) => Err(io::Error::new(*kind, message.clone())),
        }
    }
}

/// Repeats `call` while it is interrupted.
pub(super) fn retry<T>(mut call: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    loop {
        match call() {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}
